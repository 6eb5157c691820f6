// Changes to the typed text. Each selection leaves a stroke, so that Delete takes back exactly what it did.

import type { Stroke, Typing } from "../../profiles/index.js";
import { charactersOf, openWord } from "./words.js";

const MOST_STROKES = 200;
/** Characters of cleared messages that are kept, for Undo and for prediction. */
const MOST_EARLIER = 20_000;
const SENTENCE_END = /[.?!] ?$/;
const CLOSING_MARK = /^[.,?!:;]$/;

function strike(typing: Typing, stroke: Stroke): Typing {
  const { text, strokes = [] } = typing;
  return {
    ...typing,
    text: text.slice(0, text.length - stroke.replaced.length) + stroke.added,
    strokes: [...strokes, stroke].slice(-MOST_STROKES),
  };
}

/** A closing mark goes before the space that a suggestion has left. */
export function write(typing: Typing, text: string): Typing {
  const follows = typing.strokes?.at(-1)?.suggested === true && CLOSING_MARK.test(text);
  return strike(typing, follows ? { added: `${text} `, replaced: " " } : { added: text, replaced: "" });
}

/** Replaces the open word, and adds a space. */
export function complete(typing: Typing, word: string): Typing {
  const replaced = openWord(typing.text);
  const gap = CLOSING_MARK.test(typing.text.slice(-1)) ? " " : "";
  return strike(typing, { added: `${gap}${word} `, replaced, suggested: true });
}

/** Takes back the last selection. In text without strokes, that is one of `phrases` or else a character. */
export function deleteLast(typing: Typing, phrases: readonly string[]): Typing {
  const { text, strokes = [] } = typing;
  const [longest] = [
    ...phrases.filter((phrase) => text.endsWith(phrase)),
    ...charactersOf(text).slice(-1),
  ].sort((a, b) => b.length - a.length);
  const { added, replaced } = strokes.at(-1) ?? { added: longest ?? "", replaced: "" };
  return {
    ...typing,
    text: text.slice(0, text.length - added.length) + replaced,
    strokes: strokes.slice(0, -1),
  };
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
  const earlier = [...(typing.earlier ?? []), typing.text];
  while (earlier.length > 1 && earlier.join("").length > MOST_EARLIER) earlier.shift();
  return { ...typing, text: "", strokes: [], earlier };
}

export const canUndoClear = ({ text, earlier = [] }: Typing): boolean => text === "" && earlier.length > 0;

export function undoClear(typing: Typing): Typing {
  const { earlier = [] } = typing;
  return canUndoClear(typing)
    ? { ...typing, text: earlier.at(-1) ?? "", earlier: earlier.slice(0, -1) }
    : typing;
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
