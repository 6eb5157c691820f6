// `ssvep-wasm/decode`: everything but the file readers, for a smaller download.

import { decoders } from "./decoders-module.js";

export { type ErrorCode, SsvepError } from "./error.js";

/** Loads the decoders. Await it once before any other call; calling it again is harmless. */
export function init(): Promise<void> {
  return decoders.load();
}
