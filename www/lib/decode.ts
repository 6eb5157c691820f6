// `ssvep-wasm/decode`: everything but the file readers, for a smaller download.

import { decoders } from "./decoders-module.js";
import { sourcesIn, type WasmSource } from "./wasm-source.js";

export type * from "./arrays.js";
export * from "./checks.js";
export * from "./devices.js";
export * from "./stream.js";
export { type ErrorCode, SsvepError } from "./error.js";
export * from "./evaluation.js";
export {
  fit,
  type Inspection,
  load,
  type MethodInfo,
  methods,
  type Model,
  type Prediction,
  samplesIn,
  type Tuning,
} from "./model.js";
export type * from "./options.js";
export { type Decision, fitSelector, loadSelector, type Policy, type Selector } from "./selector.js";
export * from "./simulation.js";
export type { WasmSource, WasmSources } from "./wasm-source.js";

/**
 * Loads the decoders, from the package or from `source`. Await it once before any other call; calling
 * it again is harmless.
 */
export async function init(source?: WasmSource): Promise<void> {
  await decoders.load(sourcesIn(source).decoders);
}
