// What each key shows and does at the moment.

import type { Command, Key, Layout, Typing } from "../../profiles/index.js";
import {
  canUndoClear,
  clear,
  complete,
  deleteLast,
  deleteWord,
  noteSaid,
  noteSpoken,
  undoClear,
  write,
  writePhrase,
} from "./editing.js";
import type { Forecast } from "./prediction.js";

export const SPACE = "Space";
export const DELETE = "Delete";

/** Which keys are on the screen. */
export interface View {
  page: "letters" | "menu" | "phrases" | "recent" | "forgetting";
  /** Of a page that holds more than fits, the part that is shown. */
  sheet: number;
  /** With larger keys, the group of letters that is open. */
  group: number | undefined;
  /** Whether the letters' keys show their second page. */
  isShifted: boolean;
}

/** What the keys of the menu, the phrase board and the pause do. */
type Errand = "say" | "call" | "hush" | "copy" | "keep" | "forget" | "resize" | "turn" | "wake";

export interface Action {
  kind: Exclude<Command, "join"> | Errand | "write" | "delete" | "undo" | "nothing";
  /** What the key shows, in English if it is a command. Otherwise it is what is written or said. */
  label: string;
  /** For `write`: whether it is a word or more, which spaces set apart. */
  isPhrase?: boolean;
  /** For `suggest`: what it replaces. */
  spelled?: string;
  /** For `turn`: where it leads. */
  to?: Partial<View>;
}

/** Whether a false selection of this key would do harm that Delete cannot undo. */
export const isGuarded = ({ kind }: Action): boolean => kind === "call" || kind === "hush";

/** What a key with this label adds to the text. */
export const textOf = (label: string): string => (label === SPACE ? " " : label);

export const suggestionCount = ({ keys }: Layout): number =>
  keys.filter((key) => key.command === "suggest").length;

/** What a key does apart from the text, on the first page or on the second. */
export function actionOf({ label, command, shifted }: Key, isShifted: boolean): Action {
  const shown = isShifted ? (shifted ?? label) : label;
  const givesWay = command === "suggest" && shown !== label;
  if (command === "join" || givesWay) return { kind: "write", label: shown };
  if (command) return { kind: command, label: shown };
  if (shown === DELETE) return { kind: "delete", label: shown };
  return { kind: "write", label: shown, isPhrase: /\p{L}.*\p{L}/u.test(textOf(shown)) };
}

export function actionsOf(
  { keys }: Layout,
  typing: Typing,
  isShifted: boolean,
  forecast?: Forecast,
): Action[] {
  const unshown = [...(forecast?.words.keys() ?? [])];
  return keys.map((key) => {
    const action = actionOf(key, isShifted);
    if (action.kind === "clear" && canUndoClear(typing)) return { kind: "undo", label: "Undo" };
    if (action.kind !== "suggest") return action;
    const word = unshown.shift();
    if (word === undefined) return { kind: "nothing", label: "" };
    return { kind: "suggest", label: word, spelled: forecast?.open };
  });
}

/** The text after an action. One that is not about the text leaves it as it is. */
export function edit(
  typing: Typing,
  { kind, label, isPhrase, spelled = "" }: Action,
  { keys }: Layout,
): Typing {
  const phrases = keys
    .map((key) => actionOf(key, false))
    .flatMap((key) => (key.kind === "write" ? textOf(key.label) : []));
  switch (kind) {
    case "write":
      return isPhrase ? writePhrase(typing, label) : write(typing, textOf(label));
    case "suggest":
      return complete(typing, label, spelled);
    case "delete":
      return deleteLast(typing, phrases);
    case "delete-word":
      return deleteWord(typing, phrases);
    case "clear":
      return clear(typing);
    case "speak":
      return noteSpoken(typing);
    case "copy":
      return noteSaid(typing, typing.text.trim());
    case "undo":
      return undoClear(typing);
    default:
      return typing;
  }
}

/** The second page stays for a run of digits, until its key is chosen again, or a letter or a mark is. */
export function isShiftedAfter({ kind, label }: Action, isShifted: boolean): boolean {
  if (kind === "shift") return !isShifted;
  return isShifted && kind !== "suggest" && !(kind === "write" && /^[\p{L} ,?!¿¡:;']$/u.test(textOf(label)));
}
