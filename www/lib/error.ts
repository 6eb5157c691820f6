import type * as wasm from "../wasm/decoders.js";

/** The kind of a refusal. Codes are stable; later releases may add more. */
export type ErrorCode =
  | wasm.ErrorCode
  | "not-initialised"
  | "init-failed"
  | "freed"
  | "internal"
  | "connection-failed"
  | "disconnected"
  | "device-forgotten"
  | "protocol-error"
  | "closed"
  | "storage-failed";

/** What a refusal or a warning is about: the option at fault, the offending value, its bounds and so on. @interface */
export type Facts = wasm.Facts;

/* eslint-disable @typescript-eslint/no-unsafe-declaration-merging, @typescript-eslint/no-empty-object-type --
   Every fact is optional, and the constructor assigns them. */
export interface SsvepError extends Readonly<Facts> {}

/** Every refusal. The message names the offending value and the mend, and its {@link Facts} are fields. */
export class SsvepError extends Error {
  override readonly name = "SsvepError";
  readonly code: ErrorCode;

  constructor(code: ErrorCode, message: string, options?: Facts & { cause?: unknown }) {
    super(message, options);
    this.code = code;
    Object.assign(this, factsIn({ ...options }));
  }

  /** A plain object, which survives `postMessage` and `JSON.stringify` as an error does not. */
  toJSON(): Refusal {
    return { ...factsIn(this), name: this.name, code: this.code, message: this.message };
  }

  /** The error that `toJSON` was called on, but for its cause and its stack. */
  static fromJSON({ code, message, ...facts }: Refusal): SsvepError {
    return new SsvepError(code, message, facts);
  }
}

/** An {@link SsvepError} as plain data. */
export interface Refusal extends Facts {
  name?: "SsvepError";
  code: ErrorCode;
  message: string;
}

function factsIn(fields: object): Facts {
  const isFact = ([key]: [string, unknown]): boolean => !["name", "code", "message", "cause"].includes(key);
  return Object.fromEntries(Object.entries(fields).filter(isFact));
}
