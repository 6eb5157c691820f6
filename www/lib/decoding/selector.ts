import * as wasm from "../../wasm/decoders.js";
import type { Epoch, Trials } from "./arrays.js";
import { decoders } from "../runtime/decoders-module.js";
import type { Input } from "../input.js";
import type { Options } from "./options.js";
import { Handle } from "../runtime/runtime.js";

export type { Decision, LearnedResponse } from "../../wasm/decoders.js";

/** When to select. */
export interface Policy extends Input<wasm.Policy> {
  /**
   * A continuous stretch of 10 s or more (30 s is better) in which the person attended to no
   * flicker. It makes idleness easier to tell. Every method but `auto` needs either it or trials.
   */
  rest?: Epoch | undefined;
}

/** A decoder that selects as soon as the evidence suffices, and never if there is none. */
export class Selector {
  readonly #handle: Handle<wasm.RawSelector>;

  /** @internal */
  constructor(create: () => wasm.RawSelector) {
    this.#handle = new Handle(decoders, "selector", create);
  }

  /** Judges the EEG from stimulus onset so far, by the longest window that it covers. */
  decide(epoch: Epoch, expectation?: Input<wasm.Expectation>): wasm.Decision {
    return this.#handle.use((raw) => raw.decide(epoch, expectation));
  }

  /**
   * Decides, then learns from the epoch. Call it once for each selection, if it {@link learns}. An epoch
   * without a label that could pass for rest is not learned from, and a doubted cue counts for little.
   */
  learn(epoch: Epoch, known?: Input<wasm.KnownTrial>): wasm.Decision {
    return this.#handle.use((raw) => raw.learn(epoch, known));
  }

  /** Changes the last of its {@link windows}, if it {@link learns}. What it has learned is kept. */
  setMaxWindow(seconds: number): void {
    this.#handle.use((raw) => {
      raw.setMaxWindow(seconds);
    });
  }

  /** How strong the response is, how well it is known and how long a look it needs, if it {@link learns}. */
  get response(): wasm.LearnedResponse | undefined {
    return this.#handle.use((raw) => raw.response());
  }

  /**
   * Those of the cues given last in which the person seems not to have looked at the cued target. After
   * {@link fitSelector} they are indices into its trials, and were left out. After {@link learn} with a
   * label it is `[0]` or `[]`. Only a selector that {@link learns} doubts any.
   */
  get doubtedCues(): number[] {
    return this.#handle.use((raw) => raw.doubtedCues());
  }

  /** Whether it can {@link learn}. Those of `auto` can, unless release 0.1.0 saved them. */
  get learns(): boolean {
    return this.#handle.use((raw) => raw.learns());
  }

  /** How much later the response now comes than it did at first, in seconds. */
  get onsetShift(): number {
    return this.#handle.use((raw) => raw.onsetShift());
  }

  /** In seconds, ascending. Call {@link decide} once `latency` plus each of them has arrived. */
  get windows(): number[] {
    return this.#handle.use((raw) => raw.windows());
  }

  /** Seconds from stimulus onset to the start of every window, as a whole number of samples. */
  get latency(): number {
    return this.#handle.use((raw) => raw.latency());
  }

  /** Bytes for {@link loadSelector}, in this and every later release. */
  save(): Uint8Array<ArrayBuffer> {
    return this.#handle.use((raw) => raw.save());
  }

  free(): void {
    this.#handle.free();
  }
}

/** Fits a selector. With `auto`, the trials may cover only some targets, or be left out. */
export function fitSelector(options: Options, trials?: Trials | null, policy?: Policy): Selector {
  const { rest, ...settings } = policy ?? {};
  return new Selector(() => wasm.RawSelector.fit(options, trials, rest, settings));
}

/** Restores a selector from the bytes of {@link Selector.save}. */
export function loadSelector(bytes: Uint8Array): Selector {
  return new Selector(() => wasm.RawSelector.load(bytes));
}
