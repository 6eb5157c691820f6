// What a layout's keys do in the next trial, and how likely each of them is.

import type { Layout, Typing } from "../../profiles/index.js";
import { type Action, actionsOf, suggestionCount, textOf } from "./actions.js";
import type { Forecast, Predictor } from "./prediction.js";
import { capitals, lettersOf } from "./words.js";

/** The share of the prior that all keys split evenly, so that any of them can be chosen. */
const EVEN_SHARE = 0.3;
/** Delete's own share, since an error must never be hard to mend. */
const DELETE_SHARE = 0.05;
/** How often someone whose word is on a key takes it, and does not spell on. */
const UPTAKE = 0.8;
/** A layout with fewer letters is not for writing words. */
const FEWEST_LETTERS = 20;

export interface Meanings {
  actions: Action[];
  /** For the selector: one weight for each key. Absent if nothing is predicted. */
  prior: number[] | undefined;
}

export function writesWords(layout: Layout): boolean {
  const letters = layout.keys.filter(({ label, command }) => !command && /^\p{L}$/u.test(label));
  return letters.length >= FEWEST_LETTERS || suggestionCount(layout) > 0;
}

/** The chance that each key is the next step. */
function chancesOf(actions: Action[], { open, words, next }: Forecast): number[] {
  const spelled = lettersOf(capitals(open)).length;
  const spelledOn = new Map(next);
  for (const [word, chance] of words) {
    const character = lettersOf(word)[spelled] ?? " ";
    spelledOn.set(character, (spelledOn.get(character) ?? 0) - UPTAKE * chance);
  }
  return actions.map(({ kind, label }) => {
    if (kind === "suggest") return UPTAKE * (words.get(label) ?? 0);
    return kind === "write" ? (spelledOn.get(lettersOf(capitals(textOf(label)))) ?? 0) : 0;
  });
}

/** Only the first `suggestions` of the keys that can suggest a word do so. */
export function offerOf(
  layout: Layout,
  typing: Typing,
  isShifted: boolean,
  predictor?: Predictor,
  suggestions = suggestionCount(layout),
): Meanings {
  const forecast = predictor?.forecast(typing, suggestions);
  const actions = actionsOf(layout, typing, isShifted, forecast);
  // Whoever turns to the second page wants something other than the predicted word.
  if (isShifted || !forecast) return { actions, prior: undefined };

  const chances = chancesOf(actions, forecast);
  const prior = actions.map(
    ({ kind }, key) =>
      EVEN_SHARE / actions.length +
      (kind === "delete" ? DELETE_SHARE : (1 - EVEN_SHARE - DELETE_SHARE) * (chances[key] ?? 0)),
  );
  return { actions, prior };
}
