// From a selector's verdicts on the latest EEG to looks, each with one beginning.

import type { Epoch } from "../../decoding/arrays.js";
import type { Decision } from "../../decoding/selector.js";
import type { Decider } from "../trials/trial-loop.js";

/** In seconds. Without an onset there is no phase to go by, and shorter windows show too little. */
const SHORTEST_WINDOW = 1;
/** A window that is nearly as long as the next tells little more, so each is at most this share of it. */
const THINNING = 0.7;
/** A look lasts while a window selects it that is at most this many times the one that found it. */
const HOLDING = 2.5;
/** It ends when none has for so many seconds. */
const RELEASE = 1;

export class LookFinder {
  /** The most seconds of EEG that {@link step} can use. */
  readonly seconds: number;
  readonly #decider: Decider;
  readonly #sampleRate: number;
  /** Ascending. They all end at the latest sample. */
  readonly #windows: number[] = [];
  /** When each target that has been looked at was last seen to be. */
  readonly #lastSeen = new Map<number, number>();
  #look: { label: number; longestWindow: number } | undefined;
  #candidate: number | undefined;

  constructor(decider: Decider, sampleRate: number) {
    this.#decider = decider;
    this.#sampleRate = sampleRate;
    for (const window of decider.windows.toReversed()) {
      const [next] = this.#windows;
      if (!next || (window >= SHORTEST_WINDOW && window <= THINNING * next)) this.#windows.unshift(window);
    }
    this.seconds = this.#samplesFor(Math.max(...this.#windows)) / sampleRate;
  }

  /** Takes the EEG that ends at `now`, in seconds, and gives the decision if a look begins with it. */
  async step(eeg: Epoch, now: number): Promise<Decision | undefined> {
    const [decision, candidate] = [await this.#select(eeg, now), this.#candidate];
    this.#candidate = decision?.label;
    // A selector's promise of silence is for one trial after another, and these overlap. So it must say it twice.
    const begins = decision && decision.label === candidate && candidate !== this.#look?.label;
    if (begins) this.#look = { label: candidate, longestWindow: HOLDING * decision.window };
    if (!this.#look) return undefined;
    const { label } = this.#look;
    if (decision?.label === label) this.#lastSeen.set(label, now);
    else if (now - (this.#lastSeen.get(label) ?? now) >= RELEASE) this.#look = undefined;
    return begins ? decision : undefined;
  }

  /** The selection of the shortest window that makes one, which knows best where the gaze is now. */
  async #select(eeg: Epoch, now: number): Promise<Decision | undefined> {
    for (const window of this.#windows) {
      const samples = this.#samplesFor(window);
      if (samples > (eeg.shape[1] ?? 0)) break;
      const decision = await this.#decider.decide(lastOf(eeg, samples));
      if (decision.state !== "selected") continue;
      // A long window still holds a look that is over, and must neither prolong it nor find it again.
      const counts =
        decision.label === this.#look?.label
          ? window <= this.#look.longestWindow
          : now - window >= (this.#lastSeen.get(decision.label) ?? -Infinity);
      if (counts) return decision;
    }
    return undefined;
  }

  /** The latency and the window become samples separately, which may take one more than their sum. */
  #samplesFor(window: number): number {
    return Math.round((this.#decider.latency + window) * this.#sampleRate) + 1;
  }
}

function lastOf({ data, shape: [channels = 0, length = 0] }: Epoch, samples: number): Epoch {
  const part = new Float64Array(channels * samples);
  for (let channel = 1; channel <= channels; channel++)
    part.set(data.subarray(channel * length - samples, channel * length), (channel - 1) * samples);
  return { data: part, shape: [channels, samples] };
}
