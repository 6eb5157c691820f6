// Cued trials: which targets to cue, keeping their EEG, and repeating those that were not followed.

import type { Epoch } from "../../decoding/arrays.js";
import type { DecoderWorker, WorkerSelector } from "../decoder/decoder.js";
import type { TrialLoop } from "../trials/trial-loop.js";
import { fitTo, type Flickers, learnsInUse } from "./fitting.js";
import { type Learner, lessonOf } from "./learner.js";
import type { CueReason, GazeNotice } from "./notice.js";
import type { ProfileKeeper } from "./profile.js";

/** A cue shows where to look, so it needs only this share of the time in which to find a target. */
const CUE_PAUSE = 0.7;
/** How often a cue that was not followed is given again. */
const MOST_REPEATS = 2;
/** Longer cues are added until the response is known this well, or there have been this many. */
const [ENOUGH_CERTAINTY, MOST_LONG_CUES] = [0.5, 12];
/** With less certainty than this, no response has been seen at all. */
const LEAST_CERTAINTY = 0.15;
/** In seconds. */
const LONG_CUE = 4;

export interface CueingParts {
  trials: TrialLoop;
  keeper: ProfileKeeper;
  decoder: DecoderWorker;
  flickers: Flickers;
  notify: (notice: GazeNotice) => void;
}

/** At most `count` of `labels`, evenly spread from the slowest flicker to the fastest. */
export function spread(labels: readonly number[], count: number, frequencies: readonly number[]): number[] {
  const sorted = labels.toSorted((a, b) => (frequencies[a] ?? 0) - (frequencies[b] ?? 0));
  const step = (sorted.length - 1) / Math.max(count - 1, 1);
  const ranks = new Set(Array.from({ length: count }, (_, index) => Math.round(index * step)));
  return sorted.filter((_, rank) => ranks.has(rank));
}

export const hasSeenNothing = ({ response }: WorkerSelector): boolean =>
  response !== undefined && response.certainty < LEAST_CERTAINTY;

function shuffled(labels: readonly number[]): number[] {
  const lots = labels.map((label) => ({ label, lot: Math.random() }));
  return lots.sort((a, b) => a.lot - b.lot).map(({ label }) => label);
}

export class Cueing {
  readonly #parts: CueingParts;

  constructor(parts: CueingParts) {
    this.#parts = parts;
  }

  /** Those of `labels` that the profile's present block lacks. */
  lacking(labels: readonly number[]): number[] {
    const done = this.#parts.keeper.profile.trials.filter(({ block }) => block === this.block);
    return labels.filter((label) => !done.some((trial) => trial.label === label));
  }

  /** How many blocks are finished, which is the number of the present one. */
  get block(): number {
    const { keeper, flickers } = this.#parts;
    return Math.floor(keeper.profile.trials.length / flickers.frequencies.length);
  }

  /** Adds a trial of each label to the present block. */
  async addTrials(labels: readonly number[], reason: CueReason): Promise<void> {
    const { keeper } = this.#parts;
    const { block } = this;
    let due = labels;
    for (let repeats = 0; due.length > 0; repeats++) {
      for await (const { label, epoch } of this.#cue(shuffled(due), repeats > 0 ? "not-followed" : reason)) {
        const { trials } = keeper.profile;
        const trial = { label, block, data: Float32Array.from(epoch.data) };
        const earlier = trials.findIndex((other) => other.label === label && other.block === block);
        keeper.revise({
          trials: earlier < 0 ? [...trials, trial] : trials.with(earlier, trial),
          model: undefined,
        });
      }
      due = repeats < MOST_REPEATS ? await this.#doubtedIn(block, repeats === 0 ? due : []) : [];
    }
  }

  /** Teaches the learner a trial of each label, and again those that it doubts. */
  async addLessons(learner: Learner, labels: readonly number[]): Promise<void> {
    let due = labels;
    for (let repeats = 0; due.length > 0 && repeats <= MOST_REPEATS; repeats++) {
      const doubted = [];
      for await (const { label, epoch } of this.#cue(
        shuffled(due),
        repeats > 0 ? "not-followed" : "adaptation",
      )) {
        await this.#teach(learner, label, epoch);
        if (learner.selector.doubtedCues.length > 0) doubted.push(label);
      }
      due = doubted;
    }
  }

  /** Teaches the learner `fewest` longer trials of these labels, and more while it is unsure of the response. */
  async addLongLessons(learner: Learner, labels: readonly number[], fewest: number): Promise<void> {
    const isEnough = (given: number): boolean =>
      given >= fewest && (learner.selector.response?.certainty ?? 1) >= ENOUGH_CERTAINTY;
    if (labels.length === 0 || isEnough(0)) return;
    await learner.lookFor(LONG_CUE);
    const order = shuffled(labels);
    const due = Array.from({ length: MOST_LONG_CUES }, (_, index) => order[index % order.length] ?? 0);
    let given = 0;
    for await (const { label, epoch } of this.#cue(due, "weak", LONG_CUE)) {
      await this.#teach(learner, label, epoch);
      if (isEnough(++given)) return;
    }
  }

  async #teach(learner: Learner, label: number, epoch: Epoch): Promise<void> {
    const { keeper } = this.#parts;
    const { profile } = keeper;
    keeper.revise({ lessons: [...profile.lessons, lessonOf(profile, label, epoch)], model: undefined });
    await learner.catchUp();
  }

  async *#cue(
    labels: readonly number[],
    reason: CueReason,
    atLeast = 0,
  ): AsyncGenerator<{ label: number; epoch: Epoch }> {
    const { trials, keeper, notify } = this.#parts;
    for (const [done, label] of labels.entries()) {
      if (trials.signal.aborted) return;
      const { pause, latency, window } = keeper.profile.settings;
      // The first cue comes with words to read.
      trials.pause = done === 0 || reason === "calibration" ? pause : CUE_PAUSE * pause;
      notify({ kind: "cue", label, reason, left: labels.length - done });
      yield* trials.record([label], latency + Math.max(window, atLeast));
    }
  }

  /**
   * The labels of a block's trials in which the person seems to have looked elsewhere. With no response in
   * any, there is nothing to tell them apart by, and it gives `suspects`.
   */
  async #doubtedIn(block: number, suspects: readonly number[]): Promise<readonly number[]> {
    const { trials, keeper, decoder, flickers, notify } = this.#parts;
    const { profile } = keeper;
    if (trials.signal.aborted || !learnsInUse(profile)) return [];
    notify({ kind: "fitting" });
    const selector = await fitTo(decoder, profile, flickers);
    const model = await selector.save();
    selector.free();
    if (keeper.profile === profile && profile.lessons.length === 0) keeper.revise({ model });
    if (hasSeenNothing(selector)) return suspects;
    const doubted = selector.doubtedCues.flatMap((index) => profile.trials[index] ?? []);
    return doubted.filter((trial) => trial.block === block).map(({ label }) => label);
  }
}
