// Changes to the typed text. Each selection leaves a stroke, so that Delete takes back exactly what it did.

import type { Stroke, Typing } from "../../profiles/index.js";
import { charactersOf, openWord } from "./words.js";

const MOST_STROKES = 200;
/** Characters that are kept of the cleared messages, and of those that were said. */
const MOST_KEPT = 20_000;
const SENTENCE_END = /[.?!] ?$/;
const CLOSING_MARK = /^[.,?!:;]$/;

/** Puts `added` in the place of so many of the text's last characters. */
function replaceEnd(typing: Typing, length: number, added: string): Typing {
  const kept = typing.text.slice(0, typing.text.length - length);
  const { spokenTo } = typing;
  return { ...typing, text: kept + added, spokenTo: spokenTo && Math.min(spokenTo, kept.length) };
}

function strike(typing: Typing, stroke: Stroke): Typing {
  const strokes = [...(typing.strokes ?? []), stroke].slice(-MOST_STROKES);
  return { ...replaceEnd(typing, stroke.replaced.length, stroke.added), strokes };
}

/** A list of messages with one more, less the oldest if it has grown too long. */
function appended(messages: readonly string[], message: string): string[] {
  const kept = [...messages, message];
  while (kept.length > 1 && kept.join("").length > MOST_KEPT) kept.shift();
  return kept;
}

/** A closing mark goes before the space that a suggestion has left. */
export function write(typing: Typing, text: string): Typing {
  const follows = typing.strokes?.at(-1)?.suggested === true && CLOSING_MARK.test(text);
  return strike(typing, follows ? { added: `${text} `, replaced: " " } : { added: text, replaced: "" });
}

/** Replaces what was spelled of a word, and adds a space unless the word is an elision. */
export function complete(typing: Typing, word: string, replaced: string): Typing {
  const gap = CLOSING_MARK.test(typing.text.slice(-1)) ? " " : "";
  if (word.endsWith("'")) return strike(typing, { added: gap + word, replaced });
  return strike(typing, { added: `${gap}${word} `, replaced, suggested: true });
}

/** Adds a word or a phrase, with a space on either side. */
export function writePhrase(typing: Typing, phrase: string): Typing {
  const gap = /[^\s¿¡(]$/.test(typing.text) ? " " : "";
  return strike(typing, { added: `${gap}${phrase} `, replaced: "", suggested: true });
}

/** Takes back the last selection. In text without strokes, that is one of `phrases` or else a character. */
export function deleteLast(typing: Typing, phrases: readonly string[]): Typing {
  const { text, strokes = [] } = typing;
  const [longest] = [
    ...phrases.filter((phrase) => text.endsWith(phrase)),
    ...charactersOf(text).slice(-1),
  ].sort((a, b) => b.length - a.length);
  const { added, replaced } = strokes.at(-1) ?? { added: longest ?? "", replaced: "" };
  return { ...replaceEnd(typing, added.length, replaced), strokes: strokes.slice(0, -1) };
}

/** Takes back selections until the last word, and any space after it, is gone. */
export function deleteWord(typing: Typing, phrases: readonly string[]): Typing {
  const wordStart = typing.text.trimEnd().lastIndexOf(" ") + 1;
  let left = typing;
  while (left.text.length > wordStart) left = deleteLast(left, phrases);
  return left;
}

export function clear(typing: Typing): Typing {
  if (typing.text === "") return typing;
  const earlier = appended(typing.earlier ?? [], typing.text);
  return { ...typing, text: "", strokes: [], earlier, spokenTo: undefined };
}

export const canUndoClear = ({ text, earlier = [] }: Typing): boolean => text === "" && earlier.length > 0;

export function undoClear(typing: Typing): Typing {
  const { earlier = [] } = typing;
  return canUndoClear(typing)
    ? { ...typing, text: earlier.at(-1) ?? "", earlier: earlier.slice(0, -1) }
    : typing;
}

/** What Speak says: the words since it last spoke, or its last message again if there are none. */
export function unspoken({ text, spokenTo = 0, said = [] }: Typing): string {
  const fresh = text.slice(spokenTo);
  if (!/[\p{L}\p{N}\p{S}]/u.test(fresh)) return text.trim() === "" ? "" : (said.at(-1) ?? text.trim());
  // A word that has grown since then is said whole, and a mark that closed the last message is left out.
  const begun = /^[\p{L}\p{M}']/u.test(fresh) ? openWord(text.slice(0, spokenTo)) : "";
  return (begun + fresh).replace(/^[\s.,?!:;]+/, "").trim();
}

/** Makes `message` the latest of those that were spoken or copied. */
export function noteSaid(typing: Typing, message: string): Typing {
  const others = (typing.said ?? []).filter((each) => each !== message);
  return message === "" ? typing : { ...typing, said: appended(others, message) };
}

export function noteSpoken(typing: Typing): Typing {
  const noted = noteSaid(typing, unspoken(typing));
  return annotate({ ...noted, spokenTo: typing.text.length }, { spoken: true });
}

/** The latest first: those that were spoken or copied, and then those that were only cleared. */
export function recentMessages({ said = [], earlier = [] }: Typing): string[] {
  const messages = [...said.toReversed(), ...earlier.toReversed()].map((message) => message.trim());
  return [...new Set(messages)].filter(Boolean);
}

/** Adds to the record of the last selection. */
export function annotate(typing: Typing, note: Pick<Stroke, "spoken" | "lesson">): Typing {
  const { strokes = [] } = typing;
  const last = strokes.at(-1);
  return last ? { ...typing, strokes: strokes.with(-1, { ...last, ...note }) } : typing;
}

/** The selections that an edit has disowned. Clearing disowns what was neither spoken nor a finished sentence. */
export function withdrawnStrokes({ strokes = [], earlier }: Typing, edited: Typing): Stroke[] {
  if (edited.earlier === earlier) return strokes.slice(edited.strokes?.length ?? 0);
  return strokes.slice(strokes.findLastIndex(({ spoken, added }) => spoken ?? SENTENCE_END.test(added)) + 1);
}
