// Which keys are on the screen, and where. Every page borrows the flickers of the layout's keys, so one
// calibration serves them all.

import type { Layout, Typing } from "../../profiles/index.js";
import { t, translatable } from "../language/translate.js";
import { type Action, isShiftedAfter, SPACE, suggestionCount, type View } from "../text/actions.js";
import { recentMessages } from "../text/editing.js";
import { type Meanings, offerOf } from "../text/offer.js";
import type { Predictor } from "../text/prediction.js";

/** The keys' places, where they are not the layout's. */
export interface Grid {
  kind: "board" | "pause";
  /** How many cells there are. */
  size: number;
  columns: number;
  /** The columns on an upright screen. */
  upright: number;
  /** Each flicker's cell, counted along the rows. */
  cells: (number | undefined)[];
}

/** The keys of one trial. Both lists have an entry for each of the layout's flickers. */
export interface Offer {
  /** A flicker that is not on the screen has none. */
  actions: (Action | undefined)[];
  /** For the selector, with 0 for what is not on the screen. Absent if all keys are alike. */
  prior: number[] | undefined;
  grid?: Grid;
}

/** All that the keys depend on. */
export interface Situation {
  layout: Layout;
  typing: Typing;
  view: View;
  phrases: readonly string[];
  predictor?: Predictor | undefined;
  isLarge?: boolean | undefined;
  isCalling?: boolean | undefined;
}

export const FIRST_VIEW: View = { page: "letters", sheet: 0, group: undefined, isShifted: false };

/** Keys on the screen: in the menu or with larger keys, and on the phrase board. */
const FEW_KEYS = 9;
const BOARD_KEYS = 12;
const FEW_SUGGESTIONS = 2;
const MOST_RECENT = 20;
/** The call's weight beside the other keys'. It needs so much more evidence. */
const CALL_WEIGHT = 0.2;
/** In Hz. The alpha rhythm, which grows at rest, lies below this. */
const ABOVE_ALPHA = 13;
const PAUSE_ROWS = 4;

interface Item extends Action {
  weight?: number | undefined;
}

const turn = (label: string, to: Partial<View>): Item => ({ kind: "turn", label, to: { sheet: 0, ...to } });
const say = (label: string): Item => ({ kind: "say", label });

const MENU: Item = { kind: "menu", label: translatable("Menu") };
const BACK = turn(translatable("Back"), { page: "letters", group: undefined });
const CALL: Item = { kind: "call", label: translatable("Call for help") };
const WAKE: Item = { kind: "wake", label: translatable("Wake") };

const byFrequency = ({ keys }: Layout): number[] =>
  [...keys.keys()].sort((a, b) => (keys[a]?.frequency ?? 0) - (keys[b]?.frequency ?? 0));

/** At most `count` of a list, evenly spread from its first to its last. */
function spread(list: number[], count: number): number[] {
  const step = (list.length - 1) / Math.max(count - 1, 1);
  const ranks = new Set(Array.from({ length: count }, (_, index) => Math.round(index * step)));
  return list.filter((_, rank) => ranks.has(rank));
}

/** So many of the layout's flickers, far apart and slowest first. */
export const fewFlickers = (layout: Layout, count: number): number[] => spread(byFrequency(layout), count);

/** Shows each cell's item with that cell's flicker. */
function place(
  { keys }: Layout,
  items: (Item | undefined)[],
  flickers: (number | undefined)[],
  grid: Omit<Grid, "cells">,
): Offer {
  const cells = keys
    .map((_, label) => flickers.indexOf(label))
    .map((cell) => (items[cell] ? cell : undefined));
  const actions = cells.map((cell) => (cell === undefined ? undefined : items[cell]));
  return { actions, prior: actions.map((item) => (item ? (item.weight ?? 1) : 0)), grid: { ...grid, cells } };
}

/** As many of `items` as fit, and `last` in the last cells. A key leads on to those that do not fit. */
function sheetOf({ layout, view }: Situation, items: Item[], last: Item[], most: number): Offer {
  const size = Math.min(most, layout.keys.length);
  const fits = items.length + last.length <= size;
  const room = Math.max(size - last.length - (fits ? 0 : 1), 1);
  const sheet = view.sheet % Math.ceil(items.length / room) || 0;
  const weight = Math.min(...last.map((item) => item.weight ?? 1));
  const next = fits ? [] : [{ ...turn(translatable("More"), { sheet: sheet + 1 }), weight }];
  const shown = [...Array.from({ length: room }, (_, at) => items[sheet * room + at]), ...next, ...last];

  // The call gets a fast flicker, and never that of the key which leads to it. So no rhythm at rest can
  // choose both.
  const flickers = fewFlickers(layout, size);
  const call = shown.findIndex((item) => item?.kind === "call");
  const safe = flickers.findLastIndex((label, at) => at < size - 1 && layout.keys[label]?.command !== "menu");
  if (call >= 0) flickers.splice(call, 0, ...flickers.splice(safe, 1));
  const [columns, upright] = size > FEW_KEYS ? [4, 2] : [3, 3];
  return place(layout, shown, flickers, { kind: "board", size, columns, upright });
}

const weighted = ({ actions, prior }: Meanings): Item[] =>
  actions.map((action, label) => ({ ...action, weight: prior?.[label] ?? 1 / actions.length }));

const isLetter = ({ kind, label }: Action): boolean => kind === "write" && label !== SPACE;

/** Whether larger keys leave this key on their first page, and do not move it to the menu. */
const staysInFront = ({ kind }: Action): boolean =>
  ["write", "suggest", "nothing", "delete", "menu"].includes(kind);

/** Groups of letters, or the letters of the group that is open. */
function largeLetters(situation: Situation): Offer {
  const { layout, typing, view, predictor } = situation;
  const suggestions = Math.min(suggestionCount(layout), FEW_SUGGESTIONS);
  const items = weighted(offerOf(layout, typing, view.isShifted, predictor, suggestions));
  const menu = { ...MENU, weight: 1 / items.length };
  const letters = items.filter(isLetter);
  const groupSize = FEW_KEYS - 2;
  const groups = Array.from({ length: Math.ceil(letters.length / groupSize) }, (_, index) =>
    letters.slice(index * groupSize, (index + 1) * groupSize),
  );
  const open = view.group === undefined ? undefined : groups[view.group];
  if (open) return sheetOf(situation, open, [{ ...BACK, weight: menu.weight }, menu], FEW_KEYS);

  const ofKind = (...kinds: Action["kind"][]): Item[] =>
    items.filter((item) => kinds.includes(item.kind) && !isLetter(item));
  const openers = groups.map((members, group) => ({
    ...turn(members.map(({ label }) => label).join(" "), { group }),
    weight: members.reduce((sum, { weight = 0 }) => sum + weight, 0),
  }));
  const words = ofKind("suggest", "nothing").slice(0, suggestions);
  return sheetOf(
    situation,
    [...words, ...ofKind("delete"), ...openers, ...ofKind("write")],
    [menu],
    FEW_KEYS,
  );
}

function menuOf(situation: Situation): Offer {
  const { layout, typing, view, isLarge, isCalling } = situation;
  const commands = isLarge
    ? offerOf(layout, typing, view.isShifted).actions.filter((action) => !staysInFront(action))
    : [];
  const items: Item[] = [
    say(t("Yes")),
    say(t("No")),
    { ...CALL, weight: CALL_WEIGHT },
    ...(isCalling
      ? [{ kind: "hush", label: translatable("Stop calling"), weight: CALL_WEIGHT } as const]
      : []),
    ...commands,
    turn(translatable("Phrases"), { page: "phrases" }),
    turn(translatable("Recent"), { page: "recent" }),
    { kind: "copy", label: translatable("Copy text") },
    ...(commands.some(({ kind }) => kind === "delete-word")
      ? []
      : [{ kind: "delete-word", label: translatable("Delete word") } as const]),
    { kind: "resize", label: isLarge ? translatable("All keys") : translatable("Larger keys") },
  ];
  const first = sheetOf({ ...situation, view: { ...view, sheet: 0 } }, items, [BACK], FEW_KEYS);
  if (view.sheet === 0) return first;
  // Later sheets have the Menu key, so that what is urgent stays two selections away.
  const later = items.filter((item) => !first.actions.includes(item));
  const offer = sheetOf(
    { ...situation, view: { ...view, sheet: view.sheet - 1 } },
    later,
    [BACK, MENU],
    FEW_KEYS,
  );
  const onward = (action: Action | undefined): Action | undefined =>
    action?.to?.sheet ? { ...action, to: { sheet: action.to.sheet + 1 } } : action;
  return { ...offer, actions: offer.actions.map(onward) };
}

export function pageOffer(situation: Situation): Offer {
  const { layout, typing, view, phrases, predictor } = situation;
  const isLarge = situation.isLarge && layout.keys.length > FEW_KEYS;
  const board = (items: Item[]): Offer =>
    sheetOf(situation, items, [BACK, MENU], isLarge ? FEW_KEYS : BOARD_KEYS);
  switch (view.page) {
    case "letters":
      return isLarge ? largeLetters(situation) : offerOf(layout, typing, view.isShifted, predictor);
    case "menu":
      return menuOf({ ...situation, isLarge });
    case "phrases":
      return board([
        ...phrases.map(say),
        { kind: "keep", label: translatable("Add my text") },
        turn(translatable("Remove a phrase"), { page: "forgetting" }),
      ]);
    case "forgetting":
      return board(phrases.map((label) => ({ kind: "forget", label })));
    case "recent":
      return board(recentMessages(typing).slice(0, MOST_RECENT).map(say));
  }
}

/** The keys that follow an action. All but a turn of the page lead back to the letters. */
export function viewAfter(action: Action, view: View): View {
  if (action.kind === "turn") return { ...view, ...action.to };
  const isShifted = isShiftedAfter(action, view.isShifted);
  if (action.kind === "menu") return { ...FIRST_VIEW, isShifted, page: "menu" };
  const editsBoard = action.kind === "keep" || action.kind === "forget";
  return { ...FIRST_VIEW, isShifted, page: editsBoard ? "phrases" : "letters" };
}

/**
 * The keys of the pause, each of which must be chosen twice running. After the first time it is `armed`: it
 * stays alone and changes its flicker, so that a rhythm at rest which chose it cannot do so again.
 */
export function pauseOffer(layout: Layout, armed?: Action): Offer {
  const items = [WAKE, CALL, say(t("Yes")), say(t("No"))].slice(0, layout.keys.length);
  const sorted = byFrequency(layout);
  const fast = sorted.filter((label) => (layout.keys[label]?.frequency ?? 0) >= ABOVE_ALPHA);
  const pool = spread(sorted.slice(-Math.max(fast.length, items.length)), items.length).reverse();
  const turned = armed ? Math.floor(pool.length / 2) : 0;
  const flickers = items.map((_, at) => pool[(at + turned) % pool.length]);
  const shown = items.map((item) => (!armed || item.label === armed.label ? item : undefined));
  const above = Array<undefined>((PAUSE_ROWS - 1) * items.length).fill(undefined);
  const grid = { size: PAUSE_ROWS * items.length, columns: items.length, upright: items.length };
  return place(layout, [...above, ...shown], [...above, ...flickers], { kind: "pause", ...grid });
}
