// What to ask before decoding: whether a recording is sound, and whether it holds a response.

import * as wasm from "../../wasm/readers.js";
import type { Trials } from "../decoding/arrays.js";
import type { Input, Numbers } from "../input.js";
import type { RecordingToCut } from "./types.js";
import { readers } from "../runtime/readers-module.js";

export type {
  Chance,
  CodeFinding,
  Finding,
  FoundResponse,
  PairedTest,
  Verdict,
  ScalpMap,
  ScreenedChannel,
  Screening,
  SignalToNoise,
} from "../../wasm/readers.js";

/** A continuous recording, or trials. */
export interface Eeg {
  data: Float32Array | Float64Array;
  /** `[channels, samples]` or `[trials, channels, samples]`. */
  shape: readonly number[];
  sampleRate: number;
}

/** The stimuli, and the part of each trial to measure. @interface */
export type SnrOptions = Input<wasm.SnrOptions>;

/** Each channel's trace and spectrum, and whether it stands out from the others. */
export function screenChannels(eeg: Eeg): wasm.Screening {
  return readers.call(() => wasm.screenChannels(eeg));
}

/** The indices of the trials in which a channel has over 3 times its median amplitude, or next to none. */
export function outlyingTrials(trials: Trials & { sampleRate: number }): number[] {
  return readers.call(() => [...wasm.outlyingTrials(trials)]);
}

/** The power at each harmonic of each target in its own trials, over the mean power beside it. */
export function signalToNoise(options: SnrOptions, trials: Trials): wasm.SignalToNoise {
  return readers.call(() => wasm.signalToNoise(options, trials));
}

/**
 * Finds which flicker follows each event label of a recording, or each label of some trials, and when
 * its response begins and ends. It needs no frequencies, and takes some seconds.
 */
export function findResponses(
  eeg: RecordingToCut | (Eeg & { labels: Numbers; channels?: readonly string[] }),
): wasm.CodeFinding[] {
  return readers.call(() => wasm.findResponses(eeg));
}

/** Where a channel's 10-10 site lies: x to the right and y to the nose, with Cz at 0 and the inion at -1. */
export function scalpPosition(name: string): [x: number, y: number] | undefined {
  return readers.call(() => wasm.scalpPosition(name));
}

/** Interpolates one value for each channel over the head. Channels without a 10-10 site are passed over. */
export function scalpMap(channels: readonly string[], values: Numbers): wasm.ScalpMap {
  return readers.call(() => wasm.scalpMap(channels, values));
}

/** The chance level of one person's accuracy, or of the mean of several, from each one's labels. */
export function chanceLevel(...labels: Numbers[]): wasm.Chance {
  return readers.call(() => wasm.chanceLevel(labels));
}

/**
 * The mean accuracy of people who each count once. Its interval is Student's over the people, within 0
 * and 1, and is never narrower than Wilson's over their trials.
 */
export function meanAccuracy(people: readonly { correct: number; trials: number }[]): wasm.Estimate {
  return readers.call(() => wasm.meanAccuracy(people.map(({ correct, trials }) => [correct, trials])));
}

/** Compares two methods by their predictions of the same trials, for one person or several. */
export function pairedTest(people: readonly Input<wasm.Pairing>[]): wasm.PairedTest {
  return readers.call(() => wasm.pairedTest(people));
}
