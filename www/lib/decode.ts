// `ssvep-wasm/decode`: everything but the file readers, for a smaller download.

import { decoders } from "./runtime/decoders-module.js";
import { sourcesIn, type WasmSource } from "./runtime/wasm-source.js";

export type * from "./decoding/arrays.js";
export * from "./live/checks.js";
export * from "./live/devices.js";
export * from "./live/stream.js";
export { type ErrorCode, type Facts, type Refusal, SsvepError } from "./error.js";
export * from "./decoding/evaluation.js";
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
} from "./decoding/model.js";
export type * from "./decoding/options.js";
export {
  type Decision,
  fitSelector,
  type LearnedResponse,
  loadSelector,
  type Policy,
  type Selector,
} from "./decoding/selector.js";
export * from "./decoding/simulation.js";
export * from "./decoding/targets.js";
export * from "./decoding/stacking.js";
export type { WasmSource, WasmSources } from "./runtime/wasm-source.js";

/**
 * Loads the decoders, from the package or from `source`. Await it once before any other call; calling
 * it again is harmless.
 */
export async function init(source?: WasmSource): Promise<void> {
  await decoders.load(sourcesIn(source).decoders);
}
