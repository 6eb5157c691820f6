// The speller's small helpers.

import { SsvepError } from "ssvep-wasm/decode";
import { find } from "../ui/dom.js";

export type Tone = "good" | "warn" | "bad";

export const input = (id: string): HTMLInputElement => find(id, HTMLInputElement);
export const button = (id: string): HTMLButtonElement => find(id, HTMLButtonElement);
export const select = (id: string): HTMLSelectElement => find(id, HTMLSelectElement);

/** Leaves unchanged text alone, which a screen reader would otherwise announce again. */
export function setText(element: HTMLElement, text: string, tone?: Tone): void {
  if (element.textContent !== text) element.textContent = text;
  if (tone) element.dataset.tone = tone;
  else delete element.dataset.tone;
}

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
