import * as wasm from "../../wasm/decoders.js";
import type { Borrowing, Epoch, Trials } from "./arrays.js";
import { decoders } from "../runtime/decoders-module.js";
import { SsvepError } from "../error.js";
import type { Input } from "../input.js";
import type { Options, Settings } from "./options.js";
import { Handle } from "../runtime/runtime.js";

export type { Inspection, MethodInfo, Prediction, Tuning } from "../../wasm/decoders.js";

/** A fitted decoder, from {@link fit} or {@link load}. */
export class Model {
  readonly #handle: Handle<wasm.RawModel>;

  /** @internal */
  constructor(create: () => wasm.RawModel) {
    this.#handle = new Handle(decoders, "model", create);
  }

  /**
   * Names the target in an epoch, which may be longer than needed. Ties go to the lowest index. It never
   * changes the model.
   */
  predict(epoch: Epoch): wasm.Prediction {
    return this.#handle.use((raw) => raw.predict(epoch));
  }

  /**
   * `auto` and `oacca`: predicts, then learns from the epoch. Call it once for each selection. `oacca`
   * ignores the label.
   */
  learn(epoch: Epoch, known?: Input<wasm.Known>): wasm.Prediction {
    return this.#handle.use((raw) => raw.learn(epoch, known));
  }

  /** The options in force, with every default filled in. */
  get settings(): Settings {
    return this.#handle.use((raw) => raw.settings() as Settings);
  }

  /** What `auto` has found of the response, and `undefined` until it has seen any. */
  get tuning(): wasm.Tuning | undefined {
    return this.#handle.use((raw) => raw.tuning());
  }

  /** The channels that an epoch must have, or `undefined` if any number will do. */
  get channels(): number | undefined {
    return this.#handle.use((raw) => raw.channels());
  }

  /** The filters, patterns and templates of one 0-based sub-band. */
  inspect(band = 0): wasm.Inspection {
    return this.#handle.use((raw) => raw.inspect(band));
  }

  /** Bytes that {@link load} turns into a model with identical scores, in this and every later release. */
  save(): Uint8Array<ArrayBuffer> {
    return this.#handle.use((raw) => raw.save());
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
      { option: name, choices: ["others"] },
    );
  }
  return new Model(() => wasm.RawModel.fit(options, trials, others));
}

/** Restores a model from the bytes of {@link Model.save}. */
export function load(bytes: Uint8Array): Model {
  return new Model(() => wasm.RawModel.load(bytes));
}

/** Every method, and what it needs. */
export function methods(): wasm.MethodInfo[] {
  return decoders.call(() => wasm.methods());
}

/** Seconds as a count of samples, rounded half up, exactly as every other call of the package counts them. */
export function samplesIn(seconds: number, sampleRate: number): number {
  return decoders.call(() => wasm.samplesIn(seconds, sampleRate));
}
