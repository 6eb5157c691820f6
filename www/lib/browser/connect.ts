import { SsvepError } from "../error.js";
import { refuseUnknown } from "../input.js";
import { ignore } from "../ignore.js";
import { BluetoothLink } from "./devices/bluetooth.js";
import { checkBrowser } from "./oldest-browsers.js";
import type { Notice } from "./source/receiver.js";
import { Remote, toError, toRefusal } from "./workers/rpc.js";
import { SerialLink, START_TIMEOUT } from "./devices/serial.js";
import { Source } from "./source/source.js";
import type { SerialSourceOptions, SourceOptions } from "./source/types.js";
import type { SourceCalls } from "./source/source-worker.js";

type SourceWorker = Remote<SourceCalls, Notice>;

const optionNames: Record<SourceOptions["kind"], string[]> = {
  websocket: ["url"],
  simulator: ["noise", "eyesClosed", "response", "person", "seed", "sampleRate", "content", "speed"],
  replay: ["recording", "speed"],
  serial: ["device", "port", "baudRate", "reconnect", "pins", "sampleRate", "channels", "scale"],
  bluetooth: ["device", "peripheral"],
};

/** For the calls that pass on a device's news, which reject only once the source has been closed. */

/** Connects to a source of EEG, and resolves once it has described its stream. Needs no `init()`. */
export async function connect(
  options: SourceOptions,
  { signal }: { signal?: AbortSignal } = {},
): Promise<Source> {
  checkBrowser();
  checkNames(options);
  // First of all, while the user's click still counts.
  const link = await chooseDevice(options);
  signal?.throwIfAborted();

  const remote: SourceWorker = new Remote(
    "source-worker",
    () => new URL("./source/source-worker.js", import.meta.url),
  );
  const release = (): Promise<void> => (link ? link.close() : Promise.resolve());
  const settled = new AbortController();
  try {
    return await new Promise<Source>((resolve, reject) => {
      const abort = (): void => {
        reject(signal?.reason as Error);
      };
      signal?.addEventListener("abort", abort, { signal: settled.signal });
      remote.onDeath = reject;
      remote.onNotice = (notice) => {
        if (notice.type === "state" && notice.refusal) reject(toError(notice.refusal));
        if (notice.type !== "info") return;
        const { channels, auxiliary } = notice.info;
        const eeg = channels.filter(
          (name) => !auxiliary.includes(name) && name !== options.cut?.trigger?.channel,
        );
        const isOnPageClock = options.kind !== "replay" || (options.speed ?? 1) === 1;
        resolve(new Source(remote, notice.info, eeg, release, isOnPageClock));
      };
      const start = async (): Promise<void> => {
        const { cut, bufferSeconds } = options;
        await remote.call("prepare", { cut, bufferSeconds }, await clockOffset(remote));
        if (options.kind !== "serial" && options.kind !== "bluetooth") await remote.call("open", options);
        else await link?.start(remote, settled.signal);
      };
      start().catch(reject);
    });
  } catch (thrown) {
    remote.stop(new SsvepError("closed", "connecting was given up"));
    await release();
    throw thrown;
  } finally {
    settled.abort();
  }
}

/** A device that the window reads for the worker. */
interface Link {
  /** `settled` aborts once `connect` has resolved or rejected. */
  start(remote: SourceWorker, settled: AbortSignal): Promise<void>;
  close(): Promise<void>;
}

async function chooseDevice(options: SourceOptions): Promise<Link | undefined> {
  if (options.kind === "serial") {
    const link = await SerialLink.to(options);
    return {
      start: (remote, settled) => startSerial(remote, link, options, settled),
      close: () => link.close(),
    };
  }
  if (options.kind !== "bluetooth") return undefined;
  const link = await BluetoothLink.to(options);
  return { start: (remote) => runBluetooth(remote, link), close: () => link.close() };
}

function checkNames(options: SourceOptions): void {
  const { kind } = { ...options };
  if (!Object.hasOwn(optionNames, kind))
    throw new SsvepError(
      "invalid-option",
      `kind is "${kind}"; choose from ${Object.keys(optionNames).join(", ")}`,
      { option: "kind", text: kind, choices: Object.keys(optionNames) },
    );
  refuseUnknown(options, ["kind", ...optionNames[kind], "cut", "bufferSeconds"]);
  refuseUnknown(options.cut ?? {}, ["seconds", "trigger"]);
  refuseUnknown(options.cut?.trigger ?? {}, ["channel", "threshold", "quiet"]);
}

/**
 * What to add to the worker's time to get the window's. The difference of their time origins is exact
 * unless the machine has slept, so it is held within what a few round trips prove.
 */
async function clockOffset(remote: SourceWorker): Promise<number> {
  let [least, most, claimed] = [-Infinity, Infinity, 0];
  for (let trip = 0; trip < 5; trip++) {
    const sent = performance.now();
    const { now, origin } = await remote.call("clock");
    least = Math.max(least, sent - now);
    most = Math.min(most, performance.now() - now);
    claimed = origin - performance.timeOrigin;
  }
  return Math.min(Math.max(claimed, least), most);
}

async function startSerial(
  remote: SourceWorker,
  link: SerialLink,
  options: SerialSourceOptions,
  settled: AbortSignal,
): Promise<void> {
  const others = {
    kind: undefined,
    port: undefined,
    baudRate: undefined,
    reconnect: undefined,
    cut: undefined,
    bufferSeconds: undefined,
  };
  const troubles = troublesFor(remote);
  await link.start({
    // Rust checks the device's options here, before the port is touched.
    begin: () => remote.call("openParser", { ...options, ...others }),
    receive: (bytes, time) => void remote.call("parse", bytes, time).catch(ignore),
    ...troubles,
  });
  setTimeout(() => {
    const advice = "check that it is switched on, and that the port, device and baudRate are right";
    if (!settled.aborted)
      troubles.fail(new SsvepError("connection-failed", `the device sent no samples; ${advice}`));
  }, 1000 * START_TIMEOUT);
}

function runBluetooth(remote: SourceWorker, link: BluetoothLink): Promise<void> {
  return link.run({
    receive: (message) => void remote.call("receive", message).catch(ignore),
    ...troublesFor(remote),
  });
}

function troublesFor(remote: SourceWorker): Record<"interrupt" | "fail", (reason: SsvepError) => void> {
  return {
    interrupt: (reason) => void remote.call("interrupt", toRefusal(reason)).catch(ignore),
    fail: (reason) => void remote.call("fail", toRefusal(reason)).catch(ignore),
  };
}
