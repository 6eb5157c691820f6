import * as wasm from "../../wasm/decoders.js";
import type { Borrowing, Trials } from "./arrays.js";
import { decoders } from "../runtime/decoders-module.js";
import type { Input } from "../input.js";
import type { Numbers, Options } from "./options.js";

export type { BlockOutcome, Outcome, Spectra } from "../../wasm/decoders.js";

/** What {@link evaluate} measures, beyond the options' own window with all other blocks as calibration. */
export interface Protocol extends Input<wasm.Protocol>, Borrowing {
  /** Called after each held-out block. Throwing from it ends the evaluation with that error. */
  onProgress?: ((progress: { done: number; total: number }) => void) | undefined;
}

/** A 95% confidence interval by Student's t, or `undefined` for a single value. It is not clipped. */
export type Interval = wasm.Estimate["interval"];

/** The outcome of the options as given, calibrating on all other blocks. */
export interface Evaluation extends wasm.Outcome {
  /** One for each of `windows` and, within it, each of `calibrationBlocks`. Empty without either. */
  sweep: wasm.Outcome[];
}

/**
 * Leaves one block out at a time, so that no model has seen the trials that it is tested on. Each window
 * is filtered afresh, so none borrows from later samples. `oacca` learns from the calibration blocks
 * without their labels, and not from the test block.
 */
export function evaluate(options: Options, trials: Trials, protocol?: Protocol): Evaluation {
  const { others, onProgress, ...rest } = protocol ?? {};
  const thrown: unknown[] = [];
  const report = (done: number, total: number): void => {
    try {
      onProgress?.({ done, total });
    } catch (error) {
      thrown.push(error);
      throw error;
    }
  };
  try {
    const { overall, sweep } = decoders.call(() => wasm.evaluate(options, trials, others, rest, report));
    return { ...overall, sweep };
  } catch (error) {
    throw thrown.length > 0 ? thrown[0] : error;
  }
}

/** Wolpaw's information transfer rate in bits per minute: 0 at or below chance. `accuracy` is a fraction. */
export function itr(targets: number, accuracy: number, secondsPerSelection: number): number {
  return decoders.call(() => wasm.itr(targets, accuracy, secondsPerSelection));
}

/** The mean of independent measurements, such as one for each person, and its confidence interval. */
export function meanInterval(values: Numbers): wasm.Estimate {
  return decoders.call(() => wasm.meanInterval(values));
}

/** The spectrum of each target's windows, unfiltered but for the notch, under a Hann taper. */
export function spectra(options: Options, trials: Trials): wasm.Spectra {
  return decoders.call(() => wasm.spectra(options, trials));
}
