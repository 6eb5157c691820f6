/** The kind of a refusal. Codes are stable; later releases may add more. */
export type ErrorCode =
  | "not-initialised"
  | "init-failed"
  | "freed"
  | "internal"
  | "unknown-option"
  | "invalid-option"
  | "invalid-argument"
  | "shape-mismatch"
  | "non-finite"
  | "flat-epoch"
  | "invalid-labels"
  | "too-few-trials"
  | "window-too-short"
  | "limit-exceeded"
  | "unsupported"
  | "damaged-model"
  | "newer-format"
  | "cancelled"
  // Stimulus
  | "display-too-slow"
  // Live streams
  | "samples-gone"
  | "unreadable-device"
  | "connection-failed"
  | "disconnected"
  | "protocol-error"
  | "closed"
  // Files
  | "unknown-format"
  | "damaged-file"
  | "missing-hint"
  | "missing-file";

/** Every refusal. The message names the offending value and the mend. */
export class SsvepError extends Error {
  override readonly name = "SsvepError";
  readonly code: ErrorCode;

  constructor(code: ErrorCode, message: string, options?: { cause?: unknown }) {
    super(message, options);
    this.code = code;
  }
}
