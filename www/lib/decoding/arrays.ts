import type { Numbers } from "../input.js";

export type { Shaped } from "../../wasm/decoders.js";

/** EEG from stimulus onset on. The arrays that you pass are never changed. */
export interface Epoch {
  /** In row-major order of `shape`, in any unit. */
  data: Float32Array | Float64Array;
  /** `[channels, samples]`. */
  shape: readonly number[];
}

/** Labelled epochs. */
export interface Trials {
  /** In row-major order of `shape`, in any unit. */
  data: Float32Array | Float64Array;
  /** `[trials, channels, samples]`. */
  shape: readonly number[];
  /** Each trial's target, as a 0-based index into `frequencies`. */
  labels: Numbers;
  /** Each trial's block, for cross-validation. Default: a target's nth trial is in block n. */
  blocks?: Numbers | undefined;
}

/** Other people's recordings, for the methods that borrow from them: `cssft`, `gtrca` and `lst`. */
export interface Borrowing {
  /** Each person's trials, of the same targets at the same sample rate. */
  others?: readonly Trials[] | undefined;
}
