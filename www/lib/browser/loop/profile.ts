// What is kept of one person at one set of flickers. A profile is never changed, only replaced.

import type { Method } from "../../decoding/options.js";

/** How a {@link GazeLoop} decodes. Times are in seconds. */
export interface GazeSettings {
  method: Method;
  latency: number;
  /** What a calibration trial holds after the latency. */
  window: number;
  /** The mains frequency to remove, or 0. */
  notch: number;
  confidence: number;
  /** Whether to select nothing when nobody seems to be looking. */
  idle: boolean;
  /** Between trials. */
  pause: number;
  /** How long `auto` looks before it gives up, unless the response is weak. Default 3. */
  maxWindow?: number | undefined;
  /** How long nothing is selected before the loop is {@link GazeLoop.idle}, or 0 for never. Default 30. */
  pauseAfter?: number | undefined;
  /** That of the display which the model is fitted for, in Hz. It places the flicker's aliases. */
  refreshRate?: number | undefined;
}

/** How a profile's EEG was recorded. */
export interface Montage {
  sampleRate: number;
  channels: readonly string[];
  simulated: boolean;
}

/** A cued trial that the decoder is fitted to. A block holds each target once. */
export interface CalibrationTrial {
  label: number;
  block: number;
  /** Microvolts from the onset on, as `[channels, samples]`. */
  data: Float32Array;
}

/** A later trial, of any length, that the decoder has learned from. */
export interface Lesson {
  /** In milliseconds since 1970. No two lessons of a profile share it. */
  time: number;
  label: number;
  /** Microvolts from the onset on, as `[channels, samples]`. */
  data: Float32Array;
}

/** What the response's timing depends on, as far as a page can tell. */
export interface Conditions {
  day: string;
  /** Its size in CSS pixels, such as `1920x1080`. */
  screen: string;
  refreshRate: number;
  /** The source's name. */
  route: string;
}

/** What a {@link GazeLoop} knows of a person. Add any fields of your own. */
export interface GazeProfile {
  id: string;
  /** In milliseconds since 1970. */
  updated: number;
  settings: GazeSettings;
  /** Absent until some EEG has been recorded. */
  montage: Montage | undefined;
  /** Those that the decoder last calibrated in or adapted to. */
  conditions?: Conditions | undefined;
  /** In the order recorded. The last block may be unfinished. */
  trials: readonly CalibrationTrial[];
  /** The latest 200, oldest first. */
  lessons: readonly Lesson[];
  /** EEG without flicker, as `[channels, samples]`. */
  rest: Float32Array | undefined;
  /** For `loadSelector`, having learned every lesson. It can be fitted again from the other parts. */
  model: Uint8Array | undefined;
}

/** Holds the profile in use. A {@link GazeLoop} reads and changes it only through this. */
export interface ProfileKeeper {
  readonly profile: GazeProfile;
  /** Replaces the profile by one with this change. */
  revise(change: Partial<GazeProfile>): void;
}

export const isTrained = ({ trials, lessons }: GazeProfile): boolean => trials.length + lessons.length > 0;

export const usualWindowOf = ({ maxWindow = 3, window }: GazeSettings): number => Math.max(maxWindow, window);
