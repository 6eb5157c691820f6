// Waits that a signal cuts short, rejecting with its reason.

import { SsvepError } from "../../error.js";
import type { Source } from "./source.js";

/** Milliseconds between looks at a source or a tab that is not ready. */
const POLL = 100;
/** Milliseconds of samples that a stream's clock needs after a break. */
const SETTLING = 2000;

export function unlessAborted<T>(promise: Promise<T>, signal: AbortSignal): Promise<T> {
  return new Promise((resolve, reject) => {
    signal.throwIfAborted();
    const abort = (): void => {
      reject(signal.reason as Error);
    };
    signal.addEventListener("abort", abort);
    void promise.then(resolve, reject).finally(() => {
      signal.removeEventListener("abort", abort);
    });
  });
}

export function sleep(milliseconds: number, signal: AbortSignal): Promise<void> {
  return unlessAborted(new Promise((resolve) => setTimeout(resolve, milliseconds)), signal);
}

/** Waits for a visible tab and a steady stream. Rejects if the source will never have one. */
export async function untilReady(source: Source, signal: AbortSignal): Promise<void> {
  let steadyFrom = 0;
  for (;;) {
    if (["ended", "failed", "closed"].includes(source.state))
      throw source.error ?? new SsvepError("closed", `the source has ${source.state}; connect again`);
    if (source.state !== "streaming") steadyFrom = performance.now() + SETTLING;
    if (!document.hidden && performance.now() >= steadyFrom) return;
    await sleep(POLL, signal);
  }
}
