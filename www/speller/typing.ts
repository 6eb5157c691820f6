// From keys to text, and back.

import { itr } from "ssvep-wasm/decode";
import type { Key, Layout, Typing } from "../profiles/index.js";
import { refuse } from "./dom.js";
import { DELETE, SPACE } from "./layouts.js";

const characters = (text: string): string[] =>
  Array.from(new Intl.Segmenter().segment(text), ({ segment }) => segment);

/** What a key adds to the text. */
export function textOf({ label }: Key): string {
  if (label === DELETE) return "";
  return label === SPACE ? " " : label;
}

export function press(text: string, key: Key): string {
  return key.label === DELETE ? characters(text).slice(0, -1).join("") : text + textOf(key);
}

/** The fewest keys that type `phrase`, whatever its case. Refuses one that the layout cannot type. */
export function keysFor(phrase: string, { keys }: Layout): number[] {
  const routes = new Map<number, number[]>([[0, []]]);
  for (let at = 0; at < phrase.length; at++) {
    const route = routes.get(at);
    if (!route) continue;
    const texts = [...keys.map(textOf).entries()].filter(([, text]) => text !== "");
    const exact = texts.filter(([, text]) => phrase.startsWith(text, at));
    const loose = texts.filter(
      ([, text]) => phrase.slice(at, at + text.length).toUpperCase() === text.toUpperCase(),
    );
    for (const [label, { length }] of [...exact, ...loose])
      if (route.length + 1 < (routes.get(at + length)?.length ?? Infinity))
        routes.set(at + length, [...route, label]);
  }
  const [stuckAt = ""] = characters(phrase.slice(Math.max(...routes.keys())));
  return routes.get(phrase.length) ?? refuse(`no key types "${stuckAt}"; change the phrase or the layout`);
}

export function samplePhrase({ keys }: Layout): string {
  const texts = keys.map(textOf);
  const typeable = (phrase: string): boolean => characters(phrase).every((each) => texts.includes(each));
  return ["HELLO FROM MY BRAIN", "3141 5926 5358", "↑↑↓↓←→←→"].find(typeable) ?? texts.slice(0, 12).join("");
}

/** The ITR counts all the time that the selections took, with pauses and trials that typed nothing. */
export function copyingScore(
  copied: Typing["copied"],
  wanted: readonly number[],
  layout: Layout,
): { accuracy: number; itr: number } | undefined {
  if (copied.length === 0) return undefined;
  const accuracy = copied.filter(({ label }, index) => label === wanted[index]).length / copied.length;
  const seconds = copied.reduce((sum, selection) => sum + selection.seconds, 0) / copied.length;
  return { accuracy, itr: itr(layout.keys.length, accuracy, seconds) };
}
