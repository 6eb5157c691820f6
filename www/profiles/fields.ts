// Reading JSON of unknown origin into typed values, with refusals that name the place.

import { SsvepError } from "ssvep-wasm/decode";

export class Field {
  readonly #value: unknown;
  readonly #path: string;

  constructor(value: unknown, path: string) {
    this.#value = value;
    this.#path = path;
  }

  refuse(expected: string): never {
    const message = `${this.#path} must be ${expected}; export the profile again`;
    throw new SsvepError("damaged-file", message);
  }

  get(name: string): Field {
    if (typeof this.#value !== "object" || this.#value === null) this.refuse("an object");
    return new Field((this.#value as Record<string, unknown>)[name], `${this.#path}.${name}`);
  }

  optional(): this | undefined {
    return this.#value === undefined ? undefined : this;
  }

  list(fewest: number, most: number): Field[] {
    const value = this.#value;
    if (!Array.isArray(value) || value.length < fewest || value.length > most)
      this.refuse(`a list of ${fewest} to ${most} items`);
    return value.map((item, index) => new Field(item, `${this.#path}[${index}]`));
  }

  text(): string {
    return typeof this.#value === "string" ? this.#value : this.refuse("text");
  }

  choice<Name extends string>(names: readonly Name[]): Name {
    return names.find((name) => name === this.#value) ?? this.refuse(`one of ${names.join(", ")}`);
  }

  flag(): boolean {
    return typeof this.#value === "boolean" ? this.#value : this.refuse("true or false");
  }

  number(least: number, most: number): number {
    const value = this.#value;
    if (typeof value === "number" && value >= least && value <= most) return value;
    return this.refuse(`a number from ${least} to ${most}`);
  }

  whole(least: number, most: number): number {
    const value = this.number(least, most);
    return Number.isInteger(value) ? value : this.refuse("a whole number");
  }

  bytes(): Uint8Array<ArrayBuffer> {
    let binary: string;
    try {
      binary = atob(this.text());
    } catch {
      return this.refuse("base64");
    }
    return new Uint8Array(binary.length).map((_, index) => binary.charCodeAt(index));
  }

  /** Base64 of little-endian 32-bit floats, which is the byte order of everything that runs wasm SIMD. */
  samples(channels: number): Float32Array {
    const { buffer, length } = this.bytes();
    if (length === 0 || length % (4 * channels) !== 0) this.refuse(`samples of ${channels} channels`);
    const samples = new Float32Array(buffer);
    return samples.every(Number.isFinite) ? samples : this.refuse("finite samples");
  }
}
