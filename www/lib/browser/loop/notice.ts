import type { Spoilage } from "../trials/trial-loop.js";

/**
 * Why targets are being cued.
 * - `start`: the profile is new.
 * - `calibration`: a whole block was asked for.
 * - `not-followed`: the person seemed to look elsewhere the first time.
 * - `weak`: the response is too weak to be known from so few.
 * - `adaptation`: the day, the display or the connection is new.
 */
export type CueReason = "start" | "calibration" | "not-followed" | "weak" | "adaptation";

/** Something to tell the person. Later releases may add kinds. */
export type GazeNotice =
  /** Resting EEG is being measured. */
  | { kind: "rest"; secondsLeft: number }
  /** The person is to look at `label`, after which `left - 1` cues follow. */
  | { kind: "cue"; label: number; reason: CueReason; left: number }
  /** No target is cued any more, and the decoder is being fitted or loaded. */
  | { kind: "fitting" }
  /** A trial was thrown away, as `count` have been, and is repeated. */
  | { kind: "spoiled"; reason: Spoilage; count: number }
  /** No samples arrive. Nothing flickers until they do. */
  | { kind: "source-lost" }
  | { kind: "source-back" }
  /** A look may now take as many seconds as `window`. */
  | { kind: "weak-response"; window: number }
  /** The gaze has stayed where it last chose, so `label` was not selected. */
  | { kind: "lingering"; label: number }
  /** Selecting goes on with what was learned before. */
  | { kind: "learning-failed"; error: unknown };
