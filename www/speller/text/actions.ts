// What each key shows and does at the moment.

import type { Command, Key, Layout, Typing } from "../../profiles/index.js";
import {
  annotate,
  canUndoClear,
  clear,
  complete,
  deleteLast,
  deleteWord,
  undoClear,
  write,
} from "./editing.js";

export const SPACE = "Space";
export const DELETE = "Delete";

export interface Action {
  kind: Command | "write" | "delete" | "undo" | "nothing";
  /** What the key shows. For `suggest`, it is the word. */
  label: string;
}

/** What a key with this label adds to the text. */
export const textOf = (label: string): string => (label === SPACE ? " " : label);

export const suggestionCount = ({ keys }: Layout): number =>
  keys.filter((key) => key.command === "suggest").length;

/** What a key does apart from the text, on the first page or on the second. */
export function actionOf({ label, command, shifted }: Key, isShifted: boolean): Action {
  const shown = isShifted ? (shifted ?? label) : label;
  return { kind: command ?? (shown === DELETE ? "delete" : "write"), label: shown };
}

export function actionsOf(
  { keys }: Layout,
  typing: Typing,
  isShifted: boolean,
  words: readonly string[],
): Action[] {
  const unshown = [...words];
  return keys.map((key) => {
    if (key.command === "clear" && canUndoClear(typing)) return { kind: "undo", label: "Undo" };
    if (key.command !== "suggest") return actionOf(key, isShifted);
    const word = unshown.shift();
    return word === undefined ? { kind: "nothing", label: "" } : { kind: "suggest", label: word };
  });
}

/** The text after an action. One that is not about the text leaves it as it is. */
export function edit(typing: Typing, { kind, label }: Action, { keys }: Layout): Typing {
  const phrases = keys
    .map((key) => actionOf(key, false))
    .flatMap((key) => (key.kind === "write" ? textOf(key.label) : []));
  switch (kind) {
    case "write":
      return write(typing, textOf(label));
    case "suggest":
      return complete(typing, label);
    case "delete":
      return deleteLast(typing, phrases);
    case "delete-word":
      return deleteWord(typing, phrases);
    case "clear":
      return clear(typing);
    case "speak":
      return annotate(typing, { spoken: true });
    case "undo":
      return undoClear(typing);
    default:
      return typing;
  }
}

/** The second page stays for a run of digits, until its key is chosen again or a word ends. */
export function isShiftedAfter({ kind, label }: Action, isShifted: boolean): boolean {
  if (kind === "shift") return !isShifted;
  return isShifted && kind !== "suggest" && !(kind === "write" && /^[ ,?!:;']$/.test(textOf(label)));
}
