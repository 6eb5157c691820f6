// Finding the hints that a reader's message speaks of.

import type { FileHints } from "./types.js";

/**
 * Splits a reader's warning or refusal at each `the hint "name"`, so that a page can name its own
 * field in that place.
 */
export function splitAtHints(message: string): (string | { hint: keyof FileHints })[] {
  return message
    .split(/the hint "([a-zA-Z]+)"/)
    .map((part, index) => (index % 2 === 0 ? part : { hint: part as keyof FileHints }))
    .filter((part) => part !== "");
}
