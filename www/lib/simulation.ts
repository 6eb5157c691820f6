import * as wasm from "../wasm/decoders.js";
import type { Shaped } from "./arrays.js";
import { decoders } from "./decoders-module.js";
import type { Numbers } from "./options.js";
import { Handle } from "./runtime.js";

/** Who is simulated, and how they are recorded. The same values give the same samples. */
export interface SimulatorOptions {
  /** Default: 250. */
  sampleRate?: number | undefined;
  /** Default: 9. */
  channels?: number | undefined;
  /** A whole number that picks the noise and the order of trials. Default: 0. */
  seed?: number | undefined;
  /** A whole number that picks the scalp patterns, the latency and the harmonics. Default: 0. */
  person?: number | undefined;
  /** The background's amplitude, relative to an ordinary recording. Default: 1. */
  noise?: number | undefined;
  /** The response's amplitude, likewise. 0 switches it off. Default: 1. */
  response?: number | undefined;
}

export interface SessionOptions extends SimulatorOptions {
  /** Each target's flicker, in Hz. Default: those of {@link benchmarkTargets}, with their phases. */
  frequencies?: Numbers | undefined;
  /** Each target's phase, in radians. Default: zeros. */
  phases?: Numbers | undefined;
  /** Each block shows every target once, in random order. Default: 6. */
  blocks?: number | undefined;
  /** Seconds of flicker in a trial, and so of an epoch. Default: 1.14. */
  duration?: number | undefined;
}

export interface SimulatedTrials extends Shaped<[trials: number, channels: number, samples: number]> {
  labels: number[];
  blocks: number[];
}

/** Simulated trials in microvolts, ready for `fit` and `evaluate`. */
export function simulate(options?: SessionOptions): SimulatedTrials {
  const { frequencies, phases, blocks, duration, ...setup } = options ?? {};
  return decoders.call(
    () => wasm.simulate(setup, { frequencies, phases, blocks, duration }) as SimulatedTrials,
  );
}

/** The 40 keys of the Benchmark speller, in rows of eight: 8 to 15.8 Hz, in four phases. */
export function benchmarkTargets(): { frequencies: number[]; phases: number[] } {
  return decoders.call(() => wasm.benchmarkTargets() as { frequencies: number[]; phases: number[] });
}

/** A continuous stream of simulated EEG. Its times are seconds from its first sample. */
export class Simulator {
  readonly #handle: Handle<wasm.RawSimulator>;

  constructor(options?: SimulatorOptions) {
    this.#handle = new Handle(decoders, "simulator", () => new wasm.RawSimulator(options));
  }

  /** Turns the gaze to a target from its onset on, and so away from the one before. */
  lookAt(flicker: { frequency: number; phase?: number | undefined; onset: number }): void {
    this.#handle.use((raw) => {
      raw.lookAt(flicker);
    });
  }

  lookAway(time: number): void {
    this.#handle.use((raw) => {
      raw.lookAway(time);
    });
  }

  setNoise(level: number): void {
    this.#handle.use((raw) => {
      raw.setNoise(level);
    });
  }

  /** The next samples in microvolts, with all channels of a sample together. */
  read(samples: number): Float64Array<ArrayBuffer> {
    return this.#handle.use((raw) => raw.read(samples) as Float64Array<ArrayBuffer>);
  }

  free(): void {
    this.#handle.free();
  }
}
