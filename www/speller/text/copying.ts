// From a phrase to its keys, and the score of copying it.

import { itr } from "ssvep-wasm/decode";
import type { Layout, Typing } from "../../profiles/index.js";
import { t } from "../language/translate.js";
import { refuse } from "../phrases.js";
import { actionOf, textOf } from "./actions.js";
import { capitals, charactersOf } from "./words.js";

/** A key, on one of the two pages, and what it types there. */
export interface Keystroke {
  label: number;
  isShifted: boolean;
  text: string;
}

function keystrokesOf({ keys }: Layout): Keystroke[] {
  return [false, true].flatMap((isShifted) =>
    keys.flatMap((key, label) => {
      const action = actionOf(key, isShifted);
      return action.kind === "write" && action.label ? { label, isShifted, text: textOf(action.label) } : [];
    }),
  );
}

/** The fewest keys that type `phrase`, whatever its case. Refuses one that the layout cannot type. */
export function keysFor(phrase: string, layout: Layout): Keystroke[] {
  const keystrokes = keystrokesOf(layout);
  const routes = new Map<number, Keystroke[]>([[0, []]]);
  for (let at = 0; at < phrase.length; at++) {
    const route = routes.get(at);
    if (!route) continue;
    const exact = keystrokes.filter(({ text }) => phrase.startsWith(text, at));
    const loose = keystrokes.filter(
      ({ text }) => capitals(phrase.slice(at, at + text.length)) === capitals(text),
    );
    for (const keystroke of [...exact, ...loose]) {
      const end = at + keystroke.text.length;
      if (route.length + 1 < (routes.get(end)?.length ?? Infinity)) routes.set(end, [...route, keystroke]);
    }
  }
  const [stuckAt = ""] = charactersOf(phrase.slice(Math.max(...routes.keys())));
  return (
    routes.get(phrase.length) ??
    refuse(t('No key types "{character}". Change the phrase or the layout.', { character: stuckAt }))
  );
}

export function samplePhrase(layout: Layout): string {
  const texts = [...new Set(keystrokesOf(layout).map(({ text }) => text))];
  const typeable = (phrase: string): boolean => charactersOf(phrase).every((each) => texts.includes(each));
  return (
    [t("HELLO FROM MY BRAIN"), "3141 5926 5358", "↑↑↓↓←→←→"].find(typeable) ?? texts.slice(0, 12).join("")
  );
}

/** The ITR counts all the time that the selections took, with pauses and trials that typed nothing. */
export function copyingScore(
  copied: Typing["copied"],
  wanted: readonly Keystroke[],
  layout: Layout,
): { accuracy: number; itr: number } | undefined {
  if (copied.length === 0) return undefined;
  const accuracy = copied.filter(({ label }, index) => label === wanted[index]?.label).length / copied.length;
  const seconds = copied.reduce((sum, selection) => sum + selection.seconds, 0) / copied.length;
  return { accuracy, itr: itr(layout.keys.length, accuracy, seconds) };
}
