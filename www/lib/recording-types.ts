// What the file readers take and give. docs/formats.md describes each format.

export type FileFormat =
  | "openbci-gui"
  | "brainflow"
  | "muse-lsl"
  | "csv"
  | "edf"
  | "bdf"
  | "xdf"
  | "mat"
  | "npy"
  | "npz"
  | "gdf"
  | "eeglab"
  | "brainvision"
  | "fif"
  | "bci2000"
  | "openbci-sd";

/** What one axis of an array runs over. */
export type Axis = "trial" | "target" | "block" | "channel" | "sample";

export interface RecordingEvent {
  /** The 0-based sample nearest to the event. */
  sample: number;
  /** The file's text or code for it. A code is an id, never a frequency. */
  label: string;
}

/** What a file does not say. A refusal with the code `missing-hint` names the hint that it needs. */
export interface FileHints {
  /** Hz. It overrules what the file states, with a warning. */
  sampleRate?: number;
  /** The unit of channels that state none. Default: microvolts. */
  unit?: "V" | "mV" | "uV" | "nV";
  /** The names of all channels, for a file that has none. */
  channels?: readonly string[];
  /** The channels to return, by name and in this order, instead of those taken for EEG. */
  pick?: readonly string[];
  /** The column or signal that holds the triggers. */
  eventChannel?: string;
  /** Events to add to a recording's own. */
  events?: readonly RecordingEvent[];
  /** The encoding of a text file, as `TextDecoder` names it, such as "gbk" or "windows-1251". */
  encoding?: string;
  /** The decimal mark of a table. */
  decimal?: "." | ",";
  /** The name or the id of the XDF stream that holds the EEG. */
  stream?: string;
  /** The MAT or NumPy variable that holds the EEG, such as "data.EEG". */
  variable?: string;
  /** What each axis of that variable runs over. */
  axes?: readonly Axis[];
  /** Each trial's target, as a 0-based index into `frequencies`. */
  labels?: ArrayLike<number>;
  /** Each trial's block. */
  blocks?: ArrayLike<number>;
  /** The number of blocks to deal each target's trials into, instead of the file's own blocks. */
  blockCount?: number;
  /** Each target's frequency in Hz. */
  frequencies?: ArrayLike<number>;
  /** Each target's phase in radians. */
  phases?: ArrayLike<number>;
  /** Each target's name. */
  names?: readonly string[];
  /** The 0-based sample of each epoch at which the stimulus starts. Earlier ones are dropped. */
  onset?: number;
  /** The most of each epoch to keep from the onset on, which saves memory. */
  seconds?: number;
  /** The visual latency that suits these epochs, in seconds. */
  latency?: number;
}

/** Continuous EEG with its events. */
export interface Recording {
  sampleRate: number;
  /** The names of the EEG channels. */
  channels: string[];
  /** Microvolts, in row-major order of `shape`. A sample that the file marks as missing is NaN. */
  data: Float64Array<ArrayBuffer>;
  shape: [channels: number, samples: number];
  /** In order of time. */
  events: RecordingEvent[];
  /** The samples before which the recording was interrupted. */
  gaps: number[];
  format: FileFormat;
  /** The file's other channels, which the hints `pick` and `eventChannel` can name. */
  omitted: string[];
  /** What was assumed, mended or left out. Show these to the user. */
  warnings: string[];
}

/** Labelled trials from stimulus onset on, ready for `fit` and `evaluate`. */
export interface Epochs {
  data: Float64Array<ArrayBuffer>;
  shape: [trials: number, channels: number, samples: number];
  labels: number[];
  blocks: number[];
  sampleRate: number;
  frequencies: number[];
  phases: number[];
  channels: string[];
  /** Each target's name, if they have names. */
  names?: string[];
  /** The visual latency in seconds that is usual for these data, if that is known. */
  latency?: number;
  /** Absent for epochs that were cut from a recording. */
  format?: FileFormat;
  /** The public data set whose layout the array has. */
  layout?: "benchmark" | "beta" | "ucsd" | "trca-tutorial";
  /** The file's other channels, which the hint `pick` can name. */
  omitted: string[];
  /** What was assumed, mended or left out. Show these to the user. */
  warnings: string[];
}

export type FileContents =
  | { kind: "recording"; recording: Recording }
  | { kind: "epochs"; epochs: Epochs }
  /** A file without EEG that describes another, such as a `.json` with labels. */
  | { kind: "hints"; hints: FileHints };

/** A recording from `readRecording`, or one of your own. */
export interface RecordingToCut {
  sampleRate: number;
  data: Float32Array | Float64Array;
  shape: readonly number[];
  events: readonly RecordingEvent[];
  channels?: readonly string[];
  gaps?: readonly number[];
}

export interface CutOptions {
  /** The frequency in Hz that each event label stands for. Other events start no trial. */
  frequencies: Readonly<Record<string, number>>;
  /** The phase in radians of each label, where it is not zero. */
  phases?: Readonly<Record<string, number>>;
  /** The length of a trial from its event on, which must cover the latency and the window. */
  seconds: number;
  /** Blocks to deal each target's trials into. Default: the rarest target's trials, from 2 to 20. */
  blockCount?: number;
}

export interface CutEpochs extends Epochs {
  /** Each trial's first sample in the recording. */
  starts: number[];
  /** Events that gave no trial. */
  skipped: {
    /** Their label has no frequency. */
    unmapped: number;
    /** The trial runs past the end of the recording. */
    pastEnd: number;
    /** The trial spans a gap, or has missing samples. */
    interrupted: number;
  };
}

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
