// `ssvep-wasm/decode`: everything but the file readers, for a smaller download.

import { decoders } from "./decoders-module.js";

export type * from "./arrays.js";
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

/** Loads the decoders. Await it once before any other call; calling it again is harmless. */
export function init(): Promise<void> {
  return decoders.load();
}
