// The page's words: its status line, and text that changes.

import { find } from "../ui/dom.js";

export type Tone = "good" | "warn" | "bad";

export function write(target: HTMLElement | string, text: string, tone?: Tone): void {
  const element = typeof target === "string" ? find(target) : target;
  // Rewriting the same words would make a screen reader repeat them.
  if (element.textContent !== text) element.textContent = text;
  element.dataset.tone = tone ?? "";
}

export function showStatus(text: string, tone?: Tone): void {
  write("status", text, tone);
}

export const messageOf = (thrown: unknown): string =>
  thrown instanceof Error ? thrown.message : String(thrown);
