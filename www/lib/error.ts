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
  | "protocol-error"
  | "closed"
  | "storage-failed";

/** Every refusal. The message names the offending value and the mend. */
export class SsvepError extends Error {
  override readonly name = "SsvepError";
  readonly code: ErrorCode;

  constructor(code: ErrorCode, message: string, options?: { cause?: unknown }) {
    super(message, options);
    this.code = code;
  }
}
