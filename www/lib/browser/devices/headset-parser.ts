// A headset's notifications, turned into chunks. The parsers are in the readers' wasm, to spare pages
// that never use them the download, so `BluetoothLink` imports this file on demand.

import * as wasm from "../../../wasm/readers.js";
import { readers } from "../../runtime/readers-module.js";
import { Handle } from "../../runtime/runtime.js";
import type { Chunk } from "../../live/stream.js";
import type { SourceInfo } from "../source/types.js";

const names: Record<wasm.Headset, string> = {
  muse: "Muse",
  "muse-athena": "Muse S Athena",
  ganglion: "OpenBCI Ganglion",
};

/** The parser of one connection. */
export class HeadsetParser {
  readonly #name: string;
  readonly #handle: Handle<wasm.RawHeadsetParser>;

  /** Await it before making one. */
  static load(): Promise<void> {
    return readers.load();
  }

  constructor(headset: wasm.Headset) {
    this.#name = names[headset];
    this.#handle = new Handle(readers, "parser", () => new wasm.RawHeadsetParser(headset));
  }

  /** Known from the first chunk on. */
  get info(): SourceInfo | undefined {
    const layout = this.#handle.use((raw) => raw.layout());
    return layout && { name: this.#name, content: "samples", simulated: false, ...layout };
  }

  push(characteristic: number, bytes: Uint8Array, arrivalTime: number): Chunk[] {
    return this.#handle.use((raw) => raw.push(characteristic, bytes, arrivalTime));
  }

  free(): void {
    this.#handle.free();
  }
}
