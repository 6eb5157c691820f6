import type { Source } from "../source/source.js";
import type { SourceOptions } from "../source/types.js";
import type { Look } from "../stimulus/overlay.js";
import type { GazeWords } from "./words.js";

/** The options of `createGazeControl`. Only `source` is required. */
export interface GazeControlOptions {
  /** Options for `connect`, or a connected source, which `close` then leaves open. */
  source: SourceOptions | Source;
  /** A CSS selector. Elements that match, are visible and are not disabled are the targets. Default `[data-ssvep]`. */
  targets?: string | undefined;
  /** The look to propose. The built-in warning lets the person choose the other. Default `gentle`. */
  look?: Look | undefined;
  /** Replaces the built-in warning, and resolves to whether the person agreed to flicker of that `look`. */
  consent?: (() => boolean | Promise<boolean>) | undefined;
  /** A name under which what is learned is kept in this browser. Default: nothing is kept. */
  profile?: string | undefined;
  /** Seconds with no selection after which only a Wake button flickers, or 0 for never. Default 60. */
  pauseAfter?: number | undefined;
  /** Seconds after which a gaze that has not moved selects again. It may be `Infinity`. Default 5. */
  repeatAfter?: number | undefined;
  /** Replaces any of the control's words, as for another language. */
  words?: Partial<GazeWords> | undefined;
}

/**
 * - `stopped`: not started, declined, stopped or failed. `start` can be called.
 * - `asking`: for consent.
 * - `starting`: measuring the display, or fitting the decoder.
 * - `cueing`: the person is shown where to look.
 * - `running`: it selects.
 * - `paused`: only the Wake button flickers.
 * - `waiting`: the source is lost, or there is no target, or there are too many.
 * - `closed`: `close` was called.
 */
export type GazeControlState =
  "stopped" | "asking" | "starting" | "cueing" | "running" | "paused" | "waiting" | "closed";

/** Later releases may add kinds. */
export type GazeControlNotice =
  | "source-lost"
  | "source-back"
  | "weak-response"
  | "cues-not-followed"
  | "lingering"
  | "trials-spoiled"
  | "learning-failed"
  | "not-kept";

/** The `detail` of each event of a gaze control. */
export interface GazeControlEvents {
  /** A target was chosen. It is clicked unless this event is cancelled. */
  select: { element: Element; confidence: number };
  /**
   * A look at the EEG during a trial. Each target has the probability that it is the one looked at, and what
   * these lack of 1 is the probability that none is.
   */
  progress: { elements: Element[]; probabilities: number[] };
  state: { state: GazeControlState };
  /** The control has told the person this. */
  notice: { kind: GazeControlNotice; message: string };
  /** Something went wrong after `start` had resolved. */
  error: { error: unknown };
}
