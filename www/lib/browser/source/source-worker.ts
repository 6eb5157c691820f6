// The worker behind a `Source`. Every time that it takes or gives is on the window's clock.

import { type DeviceOptions, DeviceParser } from "../../live/devices.js";
import type { SenderMessage, Transport } from "./protocol.js";
import { type Notice, Receiver } from "./receiver.js";
import { replay } from "./senders/replay.js";
import { type Refusal, serve, tell, toError } from "../workers/rpc.js";
import { SessionFile } from "./session-files.js";
import { simulateAmplifier } from "./senders/simulated-amplifier.js";
import { SocketTransport } from "./senders/socket.js";
import type { Marker, SimulatorSettings, SourceOptions } from "./types.js";

const deviceNames: Record<DeviceOptions["device"], string> = {
  cyton: "OpenBCI Cyton",
  "cyton-daisy": "OpenBCI Cyton+Daisy",
  unicorn: "g.tec Unicorn",
  text: "Serial text lines",
};

let receiver: Receiver;
let transport: Transport | undefined;
/** The window reads a serial port, and passes its bytes on. */
let serial: { parser: DeviceParser; name: string; hasBegun: boolean } | undefined;
/** The window encodes a recording, but only a worker can append to a file. */
let file: SessionFile | undefined;

function notify(notice: Notice): void {
  if (notice.type === "state" && (notice.state === "ended" || notice.state === "failed")) {
    // A sender may finish before it has been stored.
    queueMicrotask(() => transport?.close());
  }
  tell(notice);
}

function emit(message: SenderMessage): void {
  receiver.guard(() => {
    receiver.receive(message);
  });
}

const calls = {
  clock: () => ({ now: performance.now(), origin: performance.timeOrigin }),

  /** `offset` turns the worker's time into the window's. */
  prepare({ cut, bufferSeconds }: Pick<SourceOptions, "cut" | "bufferSeconds">, offset: number): void {
    receiver = new Receiver({ cut, bufferSeconds }, () => performance.now() + offset, notify);
  },

  open(options: Exclude<SourceOptions, { kind: "serial" | "bluetooth" }>): void {
    if (options.kind === "websocket") transport = new SocketTransport(options.url, receiver);
    else if (options.kind === "replay") transport = replay(options, emit);
    else transport = simulateAmplifier(options, emit);
  },

  openParser(options: DeviceOptions): void {
    const parser = new DeviceParser(options);
    serial?.parser.free();
    serial = { parser, name: deviceNames[options.device], hasBegun: false };
  },

  /** `undefined` stands for bytes that were lost. The stream begins afresh with a parser's first sample. */
  parse(bytes: Uint8Array | undefined, arrivalTime: number): void {
    receiver.guard(() => {
      if (!serial) return;
      const { parser, name } = serial;
      if (!bytes) parser.interrupt();
      for (const chunk of bytes ? parser.push(bytes, arrivalTime) : []) {
        if (!serial.hasBegun)
          receiver.receive({ type: "header", name, content: "samples", simulated: false, ...parser.layout });
        serial.hasBegun = true;
        receiver.push(chunk);
      }
    });
  },

  /** From a headset, whose notifications the window parses. */
  receive: emit,

  interrupt(refusal: Refusal): void {
    receiver.guard(() => {
      receiver.interrupt(toError(refusal));
    });
  },

  fail(refusal: Refusal): void {
    receiver.guard(() => {
      throw toError(refusal);
    });
  },

  epoch: (id: number, onsetTime: number, seconds: number) => receiver.epoch(id, onsetTime, seconds),
  cancelEpoch(id: number): void {
    receiver.cancelEpoch(id);
  },
  recent: (seconds: number) => receiver.stream?.recent(seconds),
  quality: () => receiver.stream?.quality() ?? [],
  statistics: () => receiver.stream?.statistics(),
  timing: () => receiver.stream?.timing(),

  mark({ time, label, gaze }: Marker & { time: number }): void {
    transport?.send({ type: "marker", sample: receiver.stream?.sampleAt(time), label, gaze });
  },
  configure({ noise, eyesClosed }: SimulatorSettings): void {
    transport?.send({ type: "settings", noise, eyesClosed });
  },

  sampleAt: (time: number) => receiver.stream?.sampleAt(time),
  tap(isOn: boolean): void {
    receiver.isTapped = isOn;
  },
  async createFile(name: string): Promise<void> {
    file = await SessionFile.create(name);
  },
  appendToFile: (bytes: Uint8Array) => file?.append(bytes),
  closeFile(): void {
    file?.close();
    file = undefined;
  },
};

export type SourceCalls = typeof calls;

serve(calls);
