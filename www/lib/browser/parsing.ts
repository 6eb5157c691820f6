// In the worker: what the window reads from a serial port or a headset, turned into a stream.

import { type Headset, RawHeadsetParser } from "../../wasm/decoders.js";
import { decoders } from "../decoders-module.js";
import { type DeviceLayout, type DeviceOptions, DeviceParser } from "../devices.js";
import { Handle } from "../runtime.js";
import type { Chunk } from "../stream.js";
import type { Receiver } from "./receiver.js";

const names: Record<DeviceOptions["device"] | Headset, string> = {
  cyton: "OpenBCI Cyton",
  "cyton-daisy": "OpenBCI Cyton+Daisy",
  unicorn: "g.tec Unicorn",
  text: "Serial text lines",
  muse: "Muse",
  "muse-athena": "Muse S Athena",
  ganglion: "OpenBCI Ganglion",
};

/** The parser of one connection. The stream begins, or begins afresh, with its first sample. */
export interface Feed {
  /** `undefined` stands for bytes that were lost. */
  parse(bytes: Uint8Array | undefined, arrivalTime: number, characteristic: number): void;
  free(): void;
}

/** `layout` is known by the time of the first chunk. */
function deliverTo(
  receiver: Receiver,
  name: string,
  layout: () => DeviceLayout | undefined,
): (chunks: Chunk[]) => void {
  let begun = false;
  return (chunks) => {
    for (const chunk of chunks) {
      const header = !begun && layout();
      if (header) receiver.receive({ type: "header", name, content: "samples", simulated: false, ...header });
      begun = true;
      receiver.push(chunk);
    }
  };
}

export function serialFeed(options: DeviceOptions, receiver: Receiver): Feed {
  const parser = new DeviceParser(options);
  const deliver = deliverTo(receiver, names[options.device], () => parser.layout);
  return {
    parse(bytes, arrivalTime) {
      if (bytes) deliver(parser.push(bytes, arrivalTime));
      else parser.interrupt();
    },
    free() {
      parser.free();
    },
  };
}

export function headsetFeed(headset: Headset, receiver: Receiver): Feed {
  const parser = new Handle(decoders, "parser", () => new RawHeadsetParser(headset));
  const deliver = deliverTo(receiver, names[headset], () => parser.use((raw) => raw.layout()));
  return {
    parse(bytes, arrivalTime, characteristic) {
      deliver(parser.use((raw) => raw.push(characteristic, bytes, arrivalTime)));
    },
    free() {
      parser.free();
    },
  };
}
