// A serial device, kept streaming if `reconnect` asks for that. It is read in the window, because a port
// cannot be handed to a worker, and a worker cannot tell two like dongles apart.

import { SsvepError } from "../../error.js";
import { ignore } from "../../ignore.js";
import { type Receive, SerialConnection } from "./serial-connection.js";
import type { SerialPortLike, SerialSourceOptions } from "../source/types.js";
import { sleep } from "../source/waiting.js";

// Seconds.
/** What a device gets to start, which covers a board that reboots on opening. */
export const START_TIMEOUT = 15;
const LONGEST_SILENCE = 4;
const RETRY = 1;

/** Whether this browser, on this page, can open serial ports. */
export function hasWebSerial(): boolean {
  return "serial" in navigator;
}

async function choose(): Promise<SerialPortLike> {
  if (!hasWebSerial()) {
    throw new SsvepError(
      "unsupported",
      "there is no Web Serial here. Use desktop Chrome or Edge on an https or localhost page, " +
        "or run the bridge (bridge/ in the ssvep-wasm repository) and connect to it by WebSocket",
    );
  }
  try {
    // Unfiltered, because a USB filter would hide Bluetooth devices.
    return await navigator.serial.requestPort();
  } catch (cause) {
    const problem =
      cause instanceof Error && cause.name === "NotFoundError"
        ? "no serial port was chosen"
        : `the browser would not ask for a serial port (${String(cause)}); connect from a click`;
    throw new SsvepError("connection-failed", problem, { cause });
  }
}

interface Listener {
  /** The bytes to come have nothing to do with any before. */
  begin(): Promise<void>;
  receive: Receive;
  interrupt(reason: SsvepError): void;
  fail(reason: SsvepError): void;
}

export class SerialLink {
  readonly #options: SerialSourceOptions;
  readonly #closed = new AbortController();
  #port: SerialPortLike;
  #connection: SerialConnection | undefined;
  #reads = 0;

  /** Asks the user for a port, unless the options hold one. */
  static async to(options: SerialSourceOptions): Promise<SerialLink> {
    if (typeof (options.reconnect ?? false) !== "boolean")
      throw new SsvepError("invalid-option", "reconnect must be true or false", { option: "reconnect" });
    return new SerialLink(options.port ?? (await choose()), options);
  }

  private constructor(port: SerialPortLike, options: SerialSourceOptions) {
    this.#port = port;
    this.#options = options;
  }

  /** Resolves once the device has been told to stream to `listener`. */
  async start(listener: Listener): Promise<void> {
    const connection = await this.#connect(listener);
    if (this.#options.reconnect) void this.#keepStreaming(connection, listener);
    else
      void connection.ended().then((failure) => {
        if (failure) listener.fail(failure);
      });
  }

  /** Stops the device and gives up the port, whatever state it is in. */
  async close(): Promise<void> {
    this.#closed.abort();
    await this.#connection?.close();
  }

  async #connect(listener: Listener): Promise<SerialConnection> {
    await listener.begin();
    this.#closed.signal.throwIfAborted();
    const connection = (this.#connection = new SerialConnection(this.#port, this.#options));
    await connection.start((bytes, arrivalTime) => {
      this.#reads++;
      listener.receive(bytes, arrivalTime);
    });
    return connection;
  }

  async #keepStreaming(first: SerialConnection, listener: Listener): Promise<void> {
    const { signal } = this.#closed;
    if (hasWebSerial()) this.#followReplugging();
    let connection: SerialConnection | undefined = first;
    while (!signal.aborted) {
      if (connection) listener.interrupt(await this.#untilLost(connection));
      await this.#connection?.close();
      await sleep(1000 * RETRY, signal).catch(ignore);
      connection = await this.#connect(listener).catch(ignore);
    }
  }

  /** A board that was switched off and on leaves its dongle's port open, and waits to be started again. */
  #untilLost(connection: SerialConnection): Promise<SsvepError> {
    // Silence is counted in timer ticks, so that a frozen page is not taken for a silent device.
    let [reads, secondsLeft] = [this.#reads, START_TIMEOUT + LONGEST_SILENCE];
    return new Promise((resolve) => {
      const lose = (problem: string): void => {
        clearInterval(timer);
        resolve(new SsvepError("disconnected", problem));
      };
      const timer = setInterval(() => {
        secondsLeft = this.#reads > reads ? LONGEST_SILENCE : secondsLeft - 1;
        reads = this.#reads;
        if (secondsLeft === 0) lose("the device has fallen silent; check that it is switched on");
      }, 1000);
      void connection.ended().then(() => {
        lose("the device is gone; plug it in again");
      });
    });
  }

  /** A USB device that is plugged in again is a new port, which can be known only by its model. */
  #followReplugging(): void {
    const { signal } = this.#closed;
    const { usbVendorId, usbProductId } = this.#port.getInfo?.() ?? {};
    let isUnplugged = false;
    const onDisconnect = ({ target }: Event): void => {
      isUnplugged ||= Object.is(target, this.#port);
    };
    const onConnect = ({ target }: Event): void => {
      const port = target as SerialPort;
      const model = port.getInfo();
      if (isUnplugged && model.usbVendorId === usbVendorId && model.usbProductId === usbProductId)
        [this.#port, isUnplugged] = [port, false];
    };
    if (usbVendorId === undefined) return;
    navigator.serial.addEventListener("disconnect", onDisconnect, { signal });
    navigator.serial.addEventListener("connect", onConnect, { signal });
  }
}
