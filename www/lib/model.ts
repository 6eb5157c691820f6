import * as wasm from "../wasm/decoders.js";
import type { Borrowing, Epoch, Shaped, Trials } from "./arrays.js";
import { decoders } from "./decoders-module.js";
import { SsvepError } from "./error.js";
import type { Method, Options, Settings } from "./options.js";
import { Handle } from "./runtime.js";

export interface Prediction {
  /** The target with the highest score, as a 0-based index into `frequencies`. */
  label: number;
  /** The fused score of each target. */
  scores: Float64Array<ArrayBuffer>;
}

/** What a model has learned in one sub-band. A part is `undefined` if the method has no such thing. */
export interface Inspection {
  /** `taps` is 1 for a purely spatial filter. Taps run from earlier samples to later ones. */
  filters: Shaped<[filters: number, taps: number, channels: number]> | undefined;
  /** How strongly each filter's output shows in each channel. Unlike filters, these are scalp maps. */
  patterns: Shaped<[filters: number, channels: number]> | undefined;
  /** The mean of each target's calibration windows. */
  templates: Shaped<[targets: number, channels: number, samples: number]> | undefined;
}

/** What `auto` chose, from the calibration trials alone. */
export interface Tuning {
  /** Samples that are averaged into one, to work at about 250 Hz. */
  decimation: number;
  /** Past samples, after that, from which the background is predicted. */
  delays: number;
  /** The share of the harmonics' variance that neighbouring frequencies have in common. */
  sharing: number;
  /** The length scale of that sharing, in Hz. */
  reach: number;
  /** The delay from stimulus to response that lines the targets' phases up best, in seconds. */
  responseDelay: number;
  /** For each component, the share of the template beyond the harmonics that is kept. */
  remainder: number[];
}

/** A fitted decoder, from {@link fit} or {@link load}. */
export class Model {
  readonly #handle: Handle<wasm.RawModel>;

  /** @internal */
  constructor(create: () => wasm.RawModel) {
    this.#handle = new Handle(decoders, "model", create);
  }

  /** Names the target in an epoch, which may be longer than needed. It never changes the model. */
  predict(epoch: Epoch): Prediction {
    return this.#handle.use((raw) => raw.predict(epoch) as Prediction);
  }

  /** `oacca` only: predicts, then learns from that decision. Call it once for each selection. */
  learn(epoch: Epoch): Prediction {
    return this.#handle.use((raw) => raw.learn(epoch) as Prediction);
  }

  /** The options in force, with every default filled in. */
  get settings(): Settings {
    return this.#handle.use((raw) => raw.settings() as Settings);
  }

  /** What a calibrated `auto` chose for itself, and `undefined` for any other model. */
  get tuning(): Tuning | undefined {
    return this.#handle.use((raw) => raw.tuning() as Tuning | undefined);
  }

  /** The channels that an epoch must have, or `undefined` if any number will do. */
  get channels(): number | undefined {
    return this.#handle.use((raw) => raw.channels());
  }

  /** The filters, patterns and templates of one 0-based sub-band. */
  inspect(band = 0): Inspection {
    return this.#handle.use((raw) => raw.inspect(band) as Inspection);
  }

  /** Bytes that {@link load} turns into a model with identical scores, in this and every later release. */
  save(): Uint8Array<ArrayBuffer> {
    return this.#handle.use((raw) => raw.save() as Uint8Array<ArrayBuffer>);
  }

  /** Releases the model's memory now, instead of at some garbage collection. */
  free(): void {
    this.#handle.free();
  }
}

/** Fits a decoder. Methods without calibration take `options` alone, and ignore `trials`. */
export function fit(options: Options, trials?: Trials | null, borrowing?: Borrowing): Model {
  const { others, ...unknown } = borrowing ?? {};
  const [name] = Object.keys(unknown);
  if (name !== undefined) {
    throw new SsvepError(
      "unknown-option",
      `there is no option "${name}"; the third argument of fit is { others }`,
    );
  }
  return new Model(() => wasm.RawModel.fit(options, trials, others));
}

/** Restores a model from the bytes of {@link Model.save}. */
export function load(bytes: Uint8Array): Model {
  return new Model(() => wasm.RawModel.load(bytes));
}

export interface MethodInfo {
  name: Method;
  /** The fewest calibration trials of each target that it needs. */
  trialsPerTarget: number;
  /** The fewest people that it needs in `others`. */
  otherPeople: number;
  /** Whether part of its definition is this project's and not the paper's. */
  experimental: boolean;
  /** Whether its models improve through {@link Model.learn}. */
  learnsInUse: boolean;
  /** Whether it reads the options `bands` and `fusion`. */
  usesBands: boolean;
  /** Whether its calibration may read samples beyond the window. No prediction does. */
  readsPastWindow: boolean;
  /** Whether `fitSelector` accepts it. */
  canSelect: boolean;
  /** The options that it reads beyond those of all methods. */
  options: (keyof Options)[];
}

/** Every method, and what it needs. */
export function methods(): MethodInfo[] {
  return decoders.call(() => wasm.methods() as MethodInfo[]);
}

/** Seconds as a count of samples, rounded half up, exactly as every other call of the package counts them. */
export function samplesIn(seconds: number, sampleRate: number): number {
  return decoders.call(() => wasm.samplesIn(seconds, sampleRate));
}
