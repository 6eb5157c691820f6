// Numbers and errors as the speller words them.

import { SsvepError } from "ssvep-wasm/decode";

export const percent = (fraction: number): string => `${Math.round(100 * fraction)}%`;

export const counted = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? "" : "s"}`;

/** An error's message as a sentence. */
export function explain(thrown: unknown): string {
  const message = thrown instanceof Error ? thrown.message || thrown.name : String(thrown);
  return message.charAt(0).toUpperCase() + message.slice(1).replace(/\.?$/, ".");
}

export function refuse(message: string): never {
  throw new SsvepError("invalid-option", message);
}
