// How long to look, and when to conclude that nobody is there. Times are in seconds.

import type { Decision } from "../../decoding/selector.js";

/** No look is longer, however weak the response. */
const LONGEST = 10;
/** Trials vary, so a look may take this many times what one is expected to need. */
const HEADROOM = 2.5;
/** A trial with the first presence is a reason to look longer, and one with the second shows that somebody looks. */
const [SUSPECTED, ATTENDED] = [0.1, 0.9];
/** A signal that has worsened can hide every sign of a look, so one in so many fruitless trials is longer. */
const PROBE_EVERY = 4;
/** What is left of a lengthening after a trial that did not need it. */
const FADING = 0.75;
/** The response counts as weak from so many more slow trials than quick ones. No more are remembered than twice that. */
const SLOW_TRIALS = 2;

export class Patience {
  readonly #usual: number;
  /** What the learned response calls for, or 0 while none has been learned. */
  #learned = 0;
  /** What the latest trials call for, which follows a change sooner than learning does. */
  #recent = 0;
  #slowTrials = 0;
  #fruitlessTrials = 0;
  #unattended = 0;

  constructor(usual: number) {
    this.#usual = usual;
  }

  /** How long the next trial may look. It moves in whole seconds, so that it seldom changes. */
  get window(): number {
    return Math.max(Math.min(Math.round(Math.max(this.#learned, this.#recent)), LONGEST), this.#usual);
  }

  /** Whether selections take longer than the usual window allows. */
  get isWeak(): boolean {
    return Math.round(this.#learned) > this.#usual || this.hasWorsened;
  }

  /** Whether they do although the learned response promises better. */
  get hasWorsened(): boolean {
    return Math.round(this.#learned) <= this.#usual && this.#slowTrials >= SLOW_TRIALS;
  }

  /** The time that trials have taken since somebody last seemed to choose. */
  get unattended(): number {
    return this.#unattended;
  }

  /** Takes in the window that the selector expects a look to need. */
  expect(window: number): void {
    this.#learned = HEADROOM * window;
  }

  /** Takes in the end of a trial, which had `overhead` of pause and latency besides its window. */
  note({ state, presence = 0, window }: Decision, overhead: number): void {
    const isSelected = state === "selected";
    const isAttended = isSelected || presence > ATTENDED;
    this.#fruitlessTrials = isSelected ? 0 : this.#fruitlessTrials + 1;
    // Before any response is known, rest passes for a faint one too easily.
    const isSuspected = presence > (this.#learned > 0 ? SUSPECTED : ATTENDED);
    const looksLonger = isSelected
      ? window > this.#usual
      : isSuspected || (this.#fruitlessTrials % PROBE_EVERY === 0 && window === this.#usual);
    this.#recent = looksLonger ? Math.min(2 * window, LONGEST) : FADING * this.#recent;

    if (isAttended && looksLonger) this.#slowTrials = Math.min(this.#slowTrials + 1, 2 * SLOW_TRIALS);
    else if (isSelected && window <= this.#usual / 2) this.#slowTrials = Math.max(this.#slowTrials - 1, 0);
    // Somebody with a weak response gets as many tries before a pause as anybody.
    if (isAttended) this.#unattended = 0;
    else this.noteIdle(overhead + (this.isWeak ? Math.min(window, this.#usual) : window));
  }

  noteIdle(seconds: number): void {
    this.#unattended += seconds;
  }

  noteWaking(): void {
    this.#unattended = 0;
  }
}
