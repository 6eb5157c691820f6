// What the file readers take and give. docs/formats.md describes each format.

import type * as wasm from "../../wasm/readers.js";
import type { Input } from "../input.js";

export type {
  Axis,
  Epochs,
  Event as RecordingEvent,
  Format as FileFormat,
  Recording,
  Warning as FileWarning,
  WarningCode,
} from "../../wasm/readers.js";

/** What a file does not say. A refusal with the code `missing-hint` has the one that it needs as `hint`. */
export interface FileHints extends Input<wasm.Hints, ArrayLike<number>> {
  /** The encoding of a text file, as `TextDecoder` names it, such as "gbk" or "windows-1251". */
  encoding?: string;
}

/** What a file turned out to hold, which `kind` tells. */
export type FileContents =
  | Exclude<wasm.Contents, { kind: "hints" }>
  /** A file without EEG that describes another, such as a `.json` with labels. */
  | { kind: "hints"; hints: FileHints };

/** A recording from `readRecording`, or one of your own. */
export interface RecordingToCut {
  sampleRate: number;
  data: Float32Array | Float64Array;
  shape: readonly number[];
  events: readonly wasm.Event[];
  channels?: readonly string[];
  gaps?: readonly number[];
}

/** Which events start a trial, and how long a trial is. @interface */
export type CutOptions = Input<wasm.CutOptions>;

export interface CutEpochs extends wasm.Epochs {
  /** Each trial's first sample in the recording. */
  starts: number[];
  /** Events that gave no trial. */
  skipped: wasm.Skipped;
}

/** Labelled trials, with all that is needed to decode them later. */
export interface EpochsToWrite {
  data: Float32Array | Float64Array;
  /** `[trials, channels, samples]`. */
  shape: readonly number[];
  labels: ArrayLike<number>;
  blocks: ArrayLike<number>;
  sampleRate: number;
  frequencies: ArrayLike<number>;
  /** Radians. Default: zeros. */
  phases?: ArrayLike<number>;
  /** Default: "Channel 1", "Channel 2" and so on. */
  channels?: readonly string[];
  /** Each target's name, such as the letter on its key. */
  names?: readonly string[];
  /** The visual latency that suits these epochs, in seconds. */
  latency?: number;
}
