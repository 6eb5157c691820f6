// A Bluetooth headset, kept streaming until it is closed. Workers have no Web Bluetooth, so
// notifications are timed and parsed in the window.

import { SsvepError } from "../../error.js";
import { awaitAdvertisement, isForgotten } from "./advertisements.js";
import { GattConnection } from "./gatt.js";
import type { HeadsetParser } from "./headset-parser.js";
import { type HeadsetFamily, headsetFamilies, type HeadsetProtocol } from "./headsets.js";
import type { SenderMessage } from "../source/protocol.js";
import { toError, toRefusal } from "../workers/rpc.js";
import type { BluetoothDeviceLike, BluetoothSourceOptions, SourceInfo } from "../source/types.js";
import { sleep } from "../source/waiting.js";

// Milliseconds.
const FIRST_RETRY = 250;
const SLOWEST_RETRY = 4000;
const STOP_TIMEOUT = 1000;
// Seconds.
const LONGEST_SILENCE = 4;
const KEEP_ALIVE = 10;
/** Attempts before a headset that has never sent anything is given up. The first often fails. */
const FIRST_ATTEMPTS = 3;
/** Searches in a row for a forgotten headset, each of which found it and yet did not help. */
const MOST_SEARCHES = 3;

interface Bluetooth {
  requestDevice(options: {
    filters: { namePrefix: string }[];
    optionalServices: number[];
  }): Promise<BluetoothDeviceLike>;
}

const webBluetooth = (): Bluetooth | undefined => (navigator as { bluetooth?: Bluetooth }).bluetooth;
const messageOf = (thrown: unknown): string => (thrown instanceof Error ? thrown.message : String(thrown));

/** Whether this browser, on this page, can connect to Bluetooth headsets. */
export function hasWebBluetooth(): boolean {
  return webBluetooth() !== undefined;
}

async function choose({ namePrefixes, service }: HeadsetFamily): Promise<BluetoothDeviceLike> {
  const bluetooth = webBluetooth();
  if (!bluetooth) {
    throw new SsvepError(
      "unsupported",
      "there is no Web Bluetooth here. Use Chrome or Edge on an https or localhost page, " +
        "or run the bridge (bridge/ in the ssvep-wasm repository) and connect to it by WebSocket",
    );
  }
  try {
    const filters = namePrefixes.map((namePrefix) => ({ namePrefix }));
    return await bluetooth.requestDevice({ filters, optionalServices: [service] });
  } catch (cause) {
    // Both a dismissed chooser and a missing adapter give NotFoundError, and its text tells which.
    const problem =
      cause instanceof Error && cause.name === "NotFoundError"
        ? `no headset was chosen (${cause.message})`
        : `the browser would not ask for a headset (${String(cause)}); connect from a click`;
    throw new SsvepError("connection-failed", problem, { cause });
  }
}

type Parse = (characteristic: string, bytes: Uint8Array) => void;

interface Listener {
  receive(message: SenderMessage): void;
  interrupt(reason: SsvepError): void;
  fail(reason: SsvepError): void;
}

export class BluetoothLink {
  readonly #peripheral: BluetoothDeviceLike;
  readonly #family: HeadsetFamily;
  readonly #closed = new AbortController();
  #closing: Promise<void> | undefined;
  #connection: GattConnection | undefined;
  /** That of the present connection, once it has been told to stream. */
  #protocol: HeadsetProtocol | undefined;
  #notifications = 0;

  /** Asks the user for a headset, unless the options hold one. */
  static async to({ device, peripheral }: BluetoothSourceOptions): Promise<BluetoothLink> {
    if (!Object.hasOwn(headsetFamilies, device)) {
      const known = Object.keys(headsetFamilies).join(", ");
      throw new SsvepError("invalid-option", `device is "${device}"; choose from ${known}`, {
        option: "device",
        text: device,
      });
    }
    if (peripheral !== undefined && !(peripheral instanceof EventTarget))
      throw new SsvepError(
        "invalid-option",
        "peripheral must be a BluetoothDevice; leave it out to be asked",
        { option: "peripheral" },
      );
    const family = headsetFamilies[device];
    return new BluetoothLink(peripheral ?? (await choose(family)), family);
  }

  private constructor(peripheral: BluetoothDeviceLike, family: HeadsetFamily) {
    this.#peripheral = peripheral;
    this.#family = family;
  }

  /** Streams to `listener`, connecting again whenever the link drops. Resolves once closed or failed. */
  async run(listener: Listener): Promise<void> {
    const { HeadsetParser } = await import("./headset-parser.js");
    await HeadsetParser.load();
    const { signal } = this.#closed;
    const isClosed = (): boolean => signal.aborted;
    for (let failures = 0, searches = 0; !isClosed();) {
      const before = this.#notifications;
      const cause = await this.#stream(listener, HeadsetParser).catch((thrown: unknown) => thrown);
      if (isClosed()) return;
      this.#connection?.end("it failed");
      failures = this.#notifications > before ? 0 : failures + 1;
      searches = isForgotten(cause) ? searches + 1 : 0;

      if (this.#notifications > 0) {
        listener.interrupt(
          new SsvepError("disconnected", `the headset is out of reach (${messageOf(cause)})`),
        );
        if (searches > 0) {
          if (searches <= MOST_SEARCHES && (await awaitAdvertisement(this.#peripheral, signal))) continue;
          const message = "the link dropped, and the browser has forgotten the headset; choose it again";
          if (!isClosed()) listener.fail(new SsvepError("device-forgotten", message, { cause }));
          return;
        }
      } else if (cause instanceof SsvepError || failures === FIRST_ATTEMPTS) {
        const advice = "check that it is on and near, and that no other app is connected to it";
        const problem = `cannot start the headset (${messageOf(cause)}); ${advice}`;
        listener.fail(cause instanceof SsvepError ? cause : new SsvepError("connection-failed", problem));
        return;
      }
      await sleep(Math.min(FIRST_RETRY * 2 ** failures, SLOWEST_RETRY), signal).catch(() => undefined);
    }
  }

  /** Stops the headset and disconnects, whatever state it is in. */
  close(): Promise<void> {
    return (this.#closing ??= this.#close());
  }

  /** Streams over one connection, and rejects with what ended it. */
  async #stream(listener: Listener, Parser: typeof HeadsetParser): Promise<never> {
    this.#protocol = undefined;
    let parse: Parse | undefined = undefined;
    const connection = new GattConnection(this.#peripheral, (uuid, bytes) => parse?.(uuid, bytes));
    this.#connection = connection;
    await connection.open(this.#family.service, () => this.#connection?.signal.aborted ?? true);
    const protocol = this.#family.identify(connection);
    await protocol.prepare(connection);

    // What came before now is left over from another preset.
    connection.signal.throwIfAborted();
    const parser = new Parser(protocol.headset);
    connection.signal.addEventListener("abort", () => {
      parser.free();
    });
    parse = this.#parseTo(listener, parser, protocol);
    this.#protocol = protocol;
    await protocol.start(connection);

    // Silence is counted in timer ticks, so that a frozen page is not taken for a silent headset.
    for (let second = 1, silence = 0; silence < LONGEST_SILENCE; second++) {
      const before = this.#notifications;
      await connection.pause(1000);
      silence = this.#notifications > before ? 0 : silence + 1;
      if (second % KEEP_ALIVE === 0) await protocol.keepAlive?.(connection);
    }
    throw new Error(`it sent nothing for ${LONGEST_SILENCE} s`);
  }

  /** The stream begins, or begins afresh, with a connection's first sample. */
  #parseTo(listener: Listener, parser: HeadsetParser, { eeg }: HeadsetProtocol): Parse {
    let info: SourceInfo | undefined;
    return (uuid, bytes) => {
      if (!eeg.includes(uuid)) return;
      this.#notifications++;
      try {
        for (const chunk of parser.push(eeg.indexOf(uuid), bytes, performance.now())) {
          if (!info && (info = parser.info)) listener.receive({ type: "header", ...info });
          listener.receive({ type: "samples", ...chunk });
        }
      } catch (thrown) {
        listener.fail(toError(toRefusal(thrown)));
      }
    };
  }

  async #close(): Promise<void> {
    this.#closed.abort();
    const connection = this.#connection;
    if (!connection) return;
    const stopped = Promise.race([this.#protocol?.stop(connection), connection.pause(STOP_TIMEOUT)]);
    await stopped.catch(() => undefined);
    connection.end("it was closed");
  }
}
