import * as wasm from "../../wasm/decoders.js";
import { decoders } from "../runtime/decoders-module.js";
import type { Input } from "../input.js";
import { Handle } from "../runtime/runtime.js";
import type { Chunk } from "./stream.js";

export type { DeviceLayout } from "../../wasm/decoders.js";

/** A serial amplifier. A `text` device must also state its `sampleRate` and `channels`. */
export type DeviceOptions = Input<wasm.DeviceOptions> &
  ({ device: Exclude<wasm.Device, "text"> } | { device: "text"; sampleRate: number; channels: number });

/** Turns the bytes of a serial amplifier, split anywhere, into chunks for an `EegStream`. */
export class DeviceParser {
  readonly layout: wasm.DeviceLayout;
  readonly #handle: Handle<wasm.RawDeviceParser>;

  constructor(options: DeviceOptions) {
    this.#handle = new Handle(decoders, "DeviceParser", () => new wasm.RawDeviceParser(options));
    this.layout = this.#handle.use((raw) => raw.layout());
  }

  /** The samples that `bytes` complete, with a new chunk after every loss. */
  push(bytes: Uint8Array, arrivalTime: number): Chunk[] {
    return this.#handle.use((raw) => raw.push(bytes, arrivalTime));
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
