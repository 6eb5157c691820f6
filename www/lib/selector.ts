import * as wasm from "../wasm/decoders.js";
import type { Epoch, Trials } from "./arrays.js";
import { decoders } from "./decoders-module.js";
import type { Prediction } from "./model.js";
import type { Numbers, Options } from "./options.js";
import { Handle } from "./runtime.js";

/** When to select. */
export interface Policy {
  /**
   * The windows at which to look, in seconds and ascending. Default: several from 0.4 s to the
   * calibration's window, or from 1 to 4 s without calibration.
   */
  windows?: Numbers | undefined;
  /** The confidence that ends a trial before the last window. Default: 0.95. */
  confidence?: number | undefined;
  /** Whether to select nothing when nobody seems to be looking. Default: true. */
  idle?: boolean | undefined;
  /** Selections that are tolerated in a minute of trials at rest. Default: 0.1. */
  falseSelectionsPerMinute?: number | undefined;
  /**
   * A continuous stretch of 10 s or more (30 s is better) in which the person attended to no
   * flicker. It is needed without trials, and makes idleness easier to tell with them.
   */
  rest?: Epoch | undefined;
}

/** `label` is the best guess whatever the state. Without calibration, `scores` are relative to rest. */
export interface Decision extends Prediction {
  /** `selected`: act on `label`. `waiting`: ask again at the next window. `none`: nobody is looking. */
  state: "selected" | "waiting" | "none";
  /** The chance that `label` is right, if the person is looking at a target. */
  confidence: number;
  /** The window that was scored, in seconds. */
  window: number;
}

/** A decoder that selects as soon as the evidence suffices, and never if there is none. */
export class Selector {
  readonly #handle: Handle<wasm.RawSelector>;

  /** @internal */
  constructor(create: () => wasm.RawSelector) {
    this.#handle = new Handle(decoders, "selector", create);
  }

  /** Judges the EEG from stimulus onset so far, by the longest window that it covers. */
  decide(epoch: Epoch): Decision {
    return this.#handle.use((raw) => raw.decide(epoch) as Decision);
  }

  /** In seconds, ascending. Call {@link decide} once `latency` plus each of them has arrived. */
  get windows(): number[] {
    return this.#handle.use((raw) => raw.windows() as number[]);
  }

  /** Seconds from stimulus onset to the start of every window, as a whole number of samples. */
  get latency(): number {
    return this.#handle.use((raw) => raw.latency());
  }

  /** Bytes for {@link loadSelector}, in this and every later release. */
  save(): Uint8Array<ArrayBuffer> {
    return this.#handle.use((raw) => raw.save() as Uint8Array<ArrayBuffer>);
  }

  free(): void {
    this.#handle.free();
  }
}

/** Fits a model for each window, and measures how far its scores can be trusted. */
export function fitSelector(options: Options, trials?: Trials | null, policy?: Policy): Selector {
  const { rest, ...settings } = policy ?? {};
  return new Selector(() => wasm.RawSelector.fit(options, trials, rest, settings));
}

/** Restores a selector from the bytes of {@link Selector.save}. */
export function loadSelector(bytes: Uint8Array): Selector {
  return new Selector(() => wasm.RawSelector.load(bytes));
}
