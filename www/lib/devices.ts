import { RawDeviceParser } from "../wasm/decoders.js";
import { decoders } from "./decoders-module.js";
import { Handle } from "./runtime.js";
import type { Chunk } from "./stream.js";

export type DeviceOptions =
  | {
      device: "cyton" | "cyton-daisy";
      /** Adds the pins as auxiliary channels: A5, A6 and A7, or D11, D12, D13, D17 and D18. */
      pins?: "analog" | "digital";
    }
  | { device: "unicorn" }
  | {
      /** A board that prints one sample on each line. */
      device: "text";
      /** Lines per second. */
      sampleRate: number;
      /** Numbers on a line. */
      channels: number;
      /** Microvolts per printed unit. Default 1. */
      scale?: number;
    };

export interface DeviceLayout {
  sampleRate: number;
  /** The name of every value in a sample. EEG comes first, in microvolts. */
  channels: string[];
  /** Those of the channels that are not EEG. */
  auxiliary: string[];
}

/** Turns the bytes of a serial amplifier, split anywhere, into chunks for an `EegStream`. */
export class DeviceParser {
  readonly layout: DeviceLayout;
  readonly #handle: Handle<RawDeviceParser>;

  constructor(options: DeviceOptions) {
    this.#handle = new Handle(decoders, "DeviceParser", () => new RawDeviceParser(options));
    this.layout = this.#handle.use((raw) => raw.layout() as DeviceLayout);
  }

  /** The samples that `bytes` complete, with a new chunk after every loss. */
  push(bytes: Uint8Array, arrivalTime: number): Chunk[] {
    return this.#handle.use((raw) => raw.push(bytes, arrivalTime) as Chunk[]);
  }

  /** Says that bytes went missing here, so that those before are not joined to those after. */
  interrupt(): void {
    this.#handle.use((raw) => {
      raw.interrupt();
    });
  }

  /** Releases the parser's memory. */
  free(): void {
    this.#handle.free();
  }
}
