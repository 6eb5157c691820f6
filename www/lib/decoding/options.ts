import type * as wasm from "../../wasm/decoders.js";
import type { Input } from "../input.js";

export type { Method } from "../../wasm/decoders.js";
export type { Numbers } from "../input.js";

/** One sub-band, in Hz: `stop[0] < pass[0] < pass[1] < stop[1]`. */
export type Band = Input<wasm.Band>;

/** How to decode. A method ignores the options of other methods, so one object serves a comparison. */
export type Options = Input<wasm.Options>;

/** The options that a model used, with its defaults filled in. They can be passed to `fit` again. */
export interface Settings extends Options {
  method: wasm.Method;
  frequencies: number[];
  phases: number[];
  latency: number;
  /** Empty if filtering is off. */
  bands: Band[];
  harmonics: number;
  fusion: wasm.Fusion;
  padding: wasm.Padding;
}
