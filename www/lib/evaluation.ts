import * as wasm from "../wasm/decoders.js";
import type { Borrowing, Shaped, Trials } from "./arrays.js";
import { decoders } from "./decoders-module.js";
import type { Numbers, Options } from "./options.js";

export interface Protocol extends Borrowing {
  /** Window lengths to sweep, in seconds. */
  windows?: Numbers | undefined;
  /** Numbers of calibration blocks to sweep. They follow the test block, wrapping round. */
  calibrationBlocks?: Numbers | undefined;
  /** Seconds added to the window for the ITR. Default: 0.5. The latency is not added. */
  gazeShift?: number | undefined;
  /** Called after each held-out block. Throwing from it ends the evaluation with that error. */
  onProgress?: ((progress: { done: number; total: number }) => void) | undefined;
}

/** A 95% confidence interval by Student's t, or `undefined` for a single value. It is not clipped. */
export type Interval = [low: number, high: number] | undefined;

export interface BlockOutcome {
  block: number;
  trials: number;
  correct: number;
  accuracy: number;
  itr: number;
}

/** How well one setting decodes. */
export interface Outcome {
  /** In seconds. */
  window: number;
  /** Blocks that each model was fitted on. */
  calibrationBlocks: number;
  /** The window plus the gaze shift. */
  secondsPerSelection: number;
  /** The fraction of all trials that were decoded rightly. */
  accuracy: number;
  /** Of the mean of the blocks' accuracies. */
  accuracyInterval: Interval;
  /** The mean of the blocks' ITRs, in bits per minute. */
  itr: number;
  itrInterval: Interval;
  blocks: BlockOutcome[];
  /** Counts of trials, as `confusion[label][decoded]`. */
  confusion: number[][];
  /** The decoded target of each trial. */
  predictions: number[];
}

/** The outcome of the options as given, calibrating on all other blocks. */
export interface Evaluation extends Outcome {
  /** One for each of `windows` and, within it, each of `calibrationBlocks`. Empty without either. */
  sweep: Outcome[];
}

/** Leaves one block out at a time, so that no model has seen the trials that it is tested on. */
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
    const { overall, sweep } = decoders.call(
      () => wasm.evaluate(options, trials, others, rest, report) as { overall: Outcome; sweep: Outcome[] },
    );
    return { ...overall, sweep };
  } catch (error) {
    throw thrown.length > 0 ? thrown[0] : error;
  }
}

/** The information transfer rate in bits per minute. `accuracy` is a fraction. It is 0 below chance. */
export function itr(targets: number, accuracy: number, secondsPerSelection: number): number {
  return decoders.call(() => wasm.itr(targets, accuracy, secondsPerSelection));
}

/** The mean of independent measurements, such as one for each person, and its confidence interval. */
export function meanInterval(values: Numbers): { mean: number; interval: Interval } {
  return decoders.call(() => wasm.meanInterval(values) as { mean: number; interval: Interval });
}

/** Amplitudes in the EEG's unit: the root mean square over a target's trials and channels. */
export interface Spectra extends Shaped<[targets: number, frequencies: number]> {
  /** In Hz, from 0 to at most 100. */
  frequencies: Float64Array<ArrayBuffer>;
}

/** The spectrum of each target's windows, unfiltered but for the notch, under a Hann taper. */
export function spectra(options: Options, trials: Trials): Spectra {
  return decoders.call(() => wasm.spectra(options, trials) as Spectra);
}
