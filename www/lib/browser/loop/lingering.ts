// Whether a gaze has stayed where it last chose.

import type { Decision } from "../../decoding/selector.js";

/** A target with a score under this is very probably not being looked at. It is a log likelihood ratio. */
const ABSENT = -3;

export class Lingering {
  /** When the last selection was made, unless the gaze has left that place since. */
  #since: number | undefined;

  noteSelection(now: number): void {
    this.#since = now;
  }

  /**
   * Takes in a look at the EEG, and tells whether it selects only because the gaze has not moved.
   * `labels` are the targets that now lie where the last one was chosen, and `delay` is in seconds.
   */
  explains(decision: Decision, labels: readonly number[], delay: number, now: number): boolean {
    if (this.#since === undefined) return false;
    if (labels.every((label) => hasLeft(decision, label)) || now - this.#since >= 1000 * delay) {
      this.#since = undefined;
      return false;
    }
    return decision.state === "selected" && labels.includes(decision.label);
  }
}

function hasLeft({ state, label, scores, presence }: Decision, target: number): boolean {
  // Only a method that gives a presence has scores that can be read as evidence.
  if (presence === undefined) return state === "none";
  if (state === "none" && (presence < 0.5 || label !== target)) return true;
  return (scores[target] ?? 0) < ABSENT;
}
