import type * as wasm from "../../wasm/decoders.js";
import type { Input } from "../input.js";

export type { Method } from "../../wasm/decoders.js";
export type { Numbers } from "../input.js";

/** One sub-band, in Hz: `stop[0] < pass[0] < pass[1] < stop[1]`. @interface */
export type Band = Input<wasm.Band>;

/**
 * How to decode. A method ignores the options of other methods, so one object serves a comparison.
 *
 * A default that does not fit the rate or the data adapts, and `model.settings` shows how. A value
 * that you give and that cannot work is refused.
 *
 * | Option | Value | Meaning |
 * |---|---|---|
 * | `fusion` | `linear` | Each band adds its score r. |
 * | | `squared` | It adds r². |
 * | | `signed-square` | It adds r² with the sign of r. |
 * | `padding` | `matlab` | Each end of an epoch is extended by 6 samples for each filter section. |
 * | | `scipy` | By 3 samples more |
 * | `scaling`, `componentScaling` | `variance` | The filters' outputs have equal variance. It is the default. |
 * | | `length` | The filters have equal length. |
 * | `projection` | `cross` | Pairs different trials |
 * | | `full` | Takes all pairs, and so works with one trial |
 * | `delayFill` | `zeros` | The delayed copies end in zeros. It is the default. |
 * | | `samples` | They end in the samples after the window, as far as the epochs go. |
 *
 * With `maxShift`, the calibration's epochs need that many seconds to spare after the window.
 * @interface
 */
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
