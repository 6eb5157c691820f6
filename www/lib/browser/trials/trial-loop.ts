import type { Epoch } from "../../decoding/arrays.js";
import { type ErrorCode, SsvepError } from "../../error.js";
import type { Decision } from "../../decoding/selector.js";
import type { StreamEpoch } from "../../live/stream.js";
import { refuseUnknown } from "../../input.js";
import { SimulatedGaze } from "./gaze.js";
import { takeRest } from "./rest.js";
import { Source } from "../source/source.js";
import { Stimulus } from "../stimulus/stimulus.js";
import { sleep, unlessAborted, untilReady } from "../source/waiting.js";

/** Why a trial was thrown away. Later releases may add reasons. */
export type Spoilage =
  "dropped-frame" | "hidden-tab" | "slow-display" | "lost-samples" | "interrupted" | "no-signal";

/** What a {@link TrialLoop} works with. */
export interface TrialLoopOptions {
  source: Source;
  stimulus: Stimulus;
  /** Seconds without flicker before each trial, in which to find the next target. Default: 1. */
  pause?: number | undefined;
  /** Called at the start of the pause before each trial of `record`. Show where to look. */
  onCue?: ((label: number) => void) | undefined;
  /** Called for each trial that is thrown away. It is then repeated. */
  onSpoiled?: ((reason: Spoilage) => void) | undefined;
}

/** A `Selector`, a `WorkerSelector`, or your own rule of the same shape. */
export interface Decider {
  readonly latency: number;
  readonly windows: readonly number[];
  decide(epoch: Epoch): Decision | Promise<Decision>;
}

/** Gets so many seconds of the running trial's EEG. */
type Read = (seconds: number) => Promise<StreamEpoch>;

/** The share of a trial's flicker that missed frames may cost. The response is that much weaker. */
const MOST_LOST_FLICKER = 0.15;

class Spoiled extends Error {
  constructor(readonly reason: Spoilage) {
    super(reason);
  }
}

const spoilingRefusals: Partial<Record<ErrorCode, Spoilage>> = {
  "display-too-slow": "slow-display",
  "samples-gone": "interrupted",
  disconnected: "interrupted",
  "flat-epoch": "no-signal",
};

function spoilageOf(thrown: unknown): Spoilage | undefined {
  if (thrown instanceof Spoiled) return thrown.reason;
  return thrown instanceof SsvepError ? spoilingRefusals[thrown.code] : undefined;
}

/** Runs trials: pause, flicker, EEG. Escape or `stop` ends it for good, so make one for each start. */
export class TrialLoop {
  /** @internal Seconds before the next trial. */
  pause: number;
  readonly #options: TrialLoopOptions;
  readonly #stopped = new AbortController();
  readonly #gaze: SimulatedGaze | undefined;
  #busy = false;

  constructor(options: TrialLoopOptions) {
    refuseUnknown(options, ["source", "stimulus", "pause", "onCue", "onSpoiled"]);
    const { source, stimulus, pause = 1 } = { ...options };
    if (!(source instanceof Source && stimulus instanceof Stimulus)) {
      const message = "source and stimulus must be the awaited results of connect and createStimulus";
      throw new SsvepError("invalid-option", message);
    }
    if (source.info.content !== "samples")
      throw new SsvepError(
        "unsupported",
        "this sender cuts epochs itself, but trials need continuous samples",
      );
    if (!(Number.isFinite(pause) && pause >= 0))
      throw new SsvepError("invalid-option", `pause is ${pause}, but must be 0 or more seconds`, {
        option: "pause",
        value: pause,
        least: 0,
      });

    this.#options = { ...options };
    this.pause = pause;
    this.#gaze = source.info.simulated ? new SimulatedGaze(source, stimulus, this.signal) : undefined;
    const onKey = ({ key }: KeyboardEvent): void => {
      if (key === "Escape") this.stop();
    };
    addEventListener("keydown", onKey, { capture: true, signal: this.signal });
  }

  /** Aborts when the loop is stopped. */
  get signal(): AbortSignal {
    return this.#stopped.signal;
  }

  /** Ends the flicker at once. `record` and `select` then finish without their current trial. */
  stop(): void {
    if (this.#busy) this.#options.stimulus.stop();
    this.#stopped.abort();
  }

  /** Turns a simulated person's gaze, as pointing at a target's element or focusing it does. */
  lookAt(target: number | Element | undefined): void {
    if (target !== undefined && !(target instanceof Element)) this.#checkTarget(target);
    this.#gaze?.lookAt(target);
  }

  /**
   * The `rest` for `fitSelector`: the latest 10 to 30 seconds of EEG in which nothing flickered. It waits
   * if there are not yet that many, and gives `undefined` if the loop is stopped meanwhile.
   */
  rest(onWait?: (secondsLeft: number) => void): Promise<StreamEpoch | undefined> {
    return this.restUnless(this.signal, onWait);
  }

  /** @internal `rest`, which `cancelled` also ends. */
  restUnless(
    cancelled: AbortSignal,
    onWait?: (secondsLeft: number) => void,
  ): Promise<StreamEpoch | undefined> {
    return this.#repeatIfSpoiled(cancelled, (ended) => takeRest(this.#options.source, ended, onWait));
  }

  /** Calibration: cues each of `labels` in turn, and yields `seconds` of EEG from its onset. */
  async *record(
    labels: Iterable<number>,
    seconds: number,
  ): AsyncGenerator<{ label: number; epoch: StreamEpoch }> {
    for (const label of labels) {
      this.#checkTarget(label);
      const epoch = await this.#repeatIfSpoiled(this.signal, (ended) =>
        this.#trial(ended, label, seconds, (read) => read(seconds)),
      );
      if (!epoch) return;
      yield { label, epoch };
    }
  }

  /** Yields a decision for each trial, `selected` or `none`, ending the flicker as soon as it is made. */
  async *select(decider: Decider): AsyncGenerator<Decision> {
    for (let decision; (decision = await this.selectUnless(this.signal, decider));) yield decision;
  }

  /** @internal One trial of `select`, which `cancelled` also ends. */
  async selectUnless(cancelled: AbortSignal, decider: Decider): Promise<Decision | undefined> {
    // The latency and the window become samples separately, which may take one more than their sum.
    const { source, stimulus } = this.#options;
    const lengthOf = (window: number): number => decider.latency + window + 1 / source.info.sampleRate;
    const decide = async (read: Read): Promise<Decision> => {
      for (const seconds of decider.windows.map(lengthOf)) {
        const epoch = await read(seconds);
        const [decision] = await Promise.all([decider.decide(epoch), stimulus.nextFrame()]);
        // A gap that is too much for a short window may matter little in a longer one.
        if (decision.state !== "waiting" && !this.#lostTooMuch(seconds)) return decision;
      }
      throw new SsvepError("invalid-argument", 'the last window must give "selected" or "none"');
    };
    const longest = lengthOf(Math.max(...decider.windows));
    const decision = await this.#repeatIfSpoiled(cancelled, (ended) =>
      this.#trial(ended, undefined, longest, decide),
    );
    // A trial ends inside a frame, which must reach the screen before the caller does its work.
    await new Promise((resolve) => setTimeout(resolve));
    if (!decision || this.signal.aborted || cancelled.aborted) return undefined;
    if (decision.state === "selected") {
      source.mark({ label: `selected ${decision.label}` });
      this.#gaze?.noteSelection();
    }
    return decision;
  }

  async #repeatIfSpoiled<T>(
    cancelled: AbortSignal,
    attempt: (ended: AbortSignal) => Promise<T>,
  ): Promise<T | undefined> {
    if (this.#busy) throw new SsvepError("unsupported", "this loop is running a trial; await one at a time");
    const ended = AbortSignal.any([this.signal, cancelled]);
    const stopped = (): boolean => ended.aborted;
    this.#busy = true;
    try {
      while (!stopped()) {
        try {
          return await attempt(ended);
        } catch (thrown) {
          if (stopped()) break;
          const reason = spoilageOf(thrown);
          if (!reason) throw thrown;
          this.#options.source.mark({ label: `spoiled ${reason}` });
          this.#options.onSpoiled?.(reason);
        }
      }
      return undefined;
    } finally {
      this.#busy = false;
    }
  }

  #lostTooMuch(seconds: number): boolean {
    return this.#options.stimulus.lostShare(seconds) > MOST_LOST_FLICKER;
  }

  /** One pause and one flicker, of which `use` reads at most `longest` seconds. */
  async #trial<T>(
    ended: AbortSignal,
    cue: number | undefined,
    longest: number,
    use: (read: Read) => Promise<T>,
  ): Promise<T> {
    const { source, stimulus, onCue } = this.#options;
    if (cue !== undefined) {
      onCue?.(cue);
      source.recorder?.mark({ label: `cue ${cue}` });
    }
    do {
      await untilReady(source, ended);
      await sleep(1000 * this.pause, ended);
    } while (source.state !== "streaming");

    const spoiled = new AbortController();
    const signal = AbortSignal.any([ended, spoiled.signal]);
    const stopListening = source.on("state", () => {
      spoiled.abort(new Spoiled("interrupted"));
    });
    try {
      const onset = await stimulus.start((interruption) => {
        if (interruption === "escape") this.stop();
        else if (interruption === "hidden-tab" || this.#lostTooMuch(longest))
          spoiled.abort(new Spoiled(interruption));
      });
      signal.throwIfAborted();
      if (onset === undefined) throw new Spoiled("interrupted");
      source.mark({ time: onset, label: cue === undefined ? "onset" : `onset ${cue}` });
      source.recorder?.addLayout(stimulus);
      this.#gaze?.begin(onset, cue);

      const result = await unlessAborted(
        use((seconds) => this.#read(onset, seconds, signal)),
        signal,
      );
      // After a freeze the EEG may be handled before the frame that reveals it.
      await unlessAborted(Promise.all([this.#checkSignal(), stimulus.nextFrame()]), signal);
      if (!stimulus.flickering) throw new Spoiled("interrupted");
      if (cue !== undefined) source.recorder?.addTrial(onset, stimulus, cue, longest);
      return result;
    } finally {
      if (!this.signal.aborted) stimulus.stop();
      this.#gaze?.end();
      stopListening();
    }
  }

  async #read(onset: number, seconds: number, signal: AbortSignal): Promise<StreamEpoch> {
    const epoch = await this.#options.source.epoch(onset, seconds, { signal });
    if (epoch.lost > 0) throw new Spoiled("lost-samples");
    return epoch;
  }

  async #checkSignal(): Promise<void> {
    const { source } = this.#options;
    const quality = await source.quality();
    const statuses = source.picked.map((name) => quality[source.info.channels.indexOf(name)]?.status);
    if (statuses.every((status) => status === "flat" || status === "railed")) throw new Spoiled("no-signal");
  }

  #checkTarget(target: number): void {
    const count = this.#options.stimulus.frequencies.length;
    if (!(Number.isInteger(target) && target >= 0 && target < count))
      throw new SsvepError(
        "invalid-argument",
        `there is no target ${target}; choose from 0 to ${count - 1}`,
        { value: target, least: 0, most: count - 1 },
      );
  }
}
