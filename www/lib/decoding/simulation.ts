import * as wasm from "../../wasm/decoders.js";
import { decoders } from "../runtime/decoders-module.js";
import type { Input } from "../input.js";
import { Handle } from "../runtime/runtime.js";

export type { SimulatedTrials } from "../../wasm/decoders.js";

/** Who is simulated, and how they are recorded. The same values give the same samples. @interface */
export type SimulatorOptions = Input<wasm.Setup>;

/** The options of {@link simulate}: who is simulated, and what they are shown. @interface */
export type SessionOptions = SimulatorOptions & Input<wasm.Session>;

/** Simulated trials in microvolts, ready for `fit` and `evaluate`. */
export function simulate(options?: SessionOptions): wasm.SimulatedTrials {
  const { frequencies, phases, blocks, duration, ...setup } = options ?? {};
  return decoders.call(() => wasm.simulate(setup, { frequencies, phases, blocks, duration }));
}

/** The 40 keys of the Benchmark speller, in rows of eight: 8 to 15.8 Hz, in four phases. */
export function benchmarkTargets(): wasm.Targets {
  return decoders.call(() => wasm.benchmarkTargets());
}

/** A continuous stream of simulated EEG. Its times are seconds from its first sample. */
export class Simulator {
  readonly #handle: Handle<wasm.RawSimulator>;

  constructor(options?: SimulatorOptions) {
    this.#handle = new Handle(decoders, "simulator", () => new wasm.RawSimulator(options));
  }

  /** Turns the gaze to a target from its onset on, and so away from the one before. */
  lookAt(flicker: Input<wasm.Flicker>): void {
    this.#handle.use((raw) => {
      raw.lookAt(flicker);
    });
  }

  /** Turns the gaze away from every target at `time`. */
  lookAway(time: number): void {
    this.#handle.use((raw) => {
      raw.lookAway(time);
    });
  }

  /** Changes the option `noise`. */
  setNoise(level: number): void {
    this.#handle.use((raw) => {
      raw.setNoise(level);
    });
  }

  /** Closes or opens the eyes, from the next sample on. */
  setEyesClosed(closed: boolean): void {
    this.#handle.use((raw) => {
      raw.setEyesClosed(closed);
    });
  }

  /** The next samples in microvolts, with all channels of a sample together. */
  read(samples: number): Float64Array<ArrayBuffer> {
    return this.#handle.use((raw) => raw.read(samples));
  }

  /** Releases its memory now, instead of at some garbage collection. */
  free(): void {
    this.#handle.free();
  }
}
