// The built-in layouts, and the text in which users write their own.

import { benchmarkTargets } from "ssvep-wasm/decode";
import { MOST_CELLS, MOST_KEYS } from "../../profiles/file.js";
import { COMMANDS, type Key, type Layout } from "../../profiles/index.js";
import { type Language, t, translatable } from "../language/translate.js";
import { refuse } from "../phrases.js";
import { DELETE, SPACE } from "../text/actions.js";

export const OWN_LAYOUT = translatable("Your own");
const WORDS = translatable("Words");
/** The menu needs room for Yes, No, the call, and the ways on and back. */
const FEWEST_FOR_MENU = 6;

const GAP = "-";
const DEGREE = Math.PI / 180;

const LETTERS = "ABCDEFGHIJKLMNOPQRSTUVWXYZ";

type Meaning = Pick<Key, "label" | "command" | "shifted">;

function onBenchmarkTargets(meanings: Meaning[]): Key[] {
  const { frequencies, phases } = benchmarkTargets();
  return meanings.map((meaning, cell) => ({
    ...meaning,
    frequency: frequencies[cell] ?? NaN,
    phase: phases[cell] ?? NaN,
    cell,
  }));
}

function wordKeys(signs: string[]): Meaning[] {
  const suggestion = (_: unknown, index: number): Meaning => ({
    label: translatable("Word"),
    command: "suggest",
    shifted: signs[LETTERS.length + index],
  });
  return [
    ...Array.from({ length: 5 }, suggestion),
    { label: translatable("Speak"), command: "speak" },
    { label: translatable("Clear"), command: "clear" },
    { label: translatable("Pause"), command: "pause" },
    ...Array.from(LETTERS, (label, index) => ({ label, shifted: signs[index] })),
    { label: "." },
    { label: "?" },
    { label: "123", command: "shift", shifted: "ABC" },
    { label: SPACE },
    { label: DELETE },
    { label: translatable("Menu"), command: "menu" },
  ];
}

/** The default comes first. */
export function builtInLayouts({ signs }: Language): [Layout, ...Layout[]] {
  const characters = [...Array.from(`${LETTERS}0123456789,.`), SPACE, DELETE];
  // The frequencies and phases of Nakanishi et al. 2015, PLoS ONE 10:e0140703.
  const pad = [...Array.from("123456789"), SPACE, "0", DELETE].map((label, cell) => {
    const [row, column] = [Math.floor(cell / 3), cell % 3];
    return { label, frequency: 9.25 + 2 * column + row / 2, phase: 90 * row * DEGREE, cell };
  });
  // Clear of the alpha rhythm near 10 Hz, and of one another's harmonics.
  const arrows = [
    { label: "↑", frequency: 8.2, phase: 0, cell: 1 },
    { label: "←", frequency: 11.8, phase: 90 * DEGREE, cell: 3 },
    { label: "→", frequency: 13.2, phase: 180 * DEGREE, cell: 5 },
    { label: "↓", frequency: 14.6, phase: 270 * DEGREE, cell: 7 },
  ];
  return [
    { name: WORDS, columns: 8, keys: onBenchmarkTargets(wordKeys(Array.from(signs))) },
    {
      name: translatable("40 keys"),
      columns: 8,
      keys: onBenchmarkTargets(characters.map((label) => ({ label }))),
    },
    { name: translatable("12 keys"), columns: 3, keys: pad },
    { name: translatable("4 arrows"), columns: 3, keys: arrows },
  ];
}

/** Gives the Words layout this language's letters and today's commands. Any other stays as it is. */
export function adaptLayout(layout: Layout, language: Language): Layout {
  const [words] = builtInLayouts(language);
  const isOutdated =
    layout.name === WORDS && haveSameFlicker(layout, words) && formatKeys(layout) !== formatKeys(words);
  return isOutdated ? words : layout;
}

export function cellCount({ keys }: Layout): number {
  return Math.max(...keys.map((key) => key.cell)) + 1;
}

export function formatKeys(layout: Layout): string {
  const lines = Array<string>(cellCount(layout)).fill(GAP);
  for (const { label, frequency, phase, cell, command, shifted } of layout.keys) {
    const notes = (command ? ` [${command}]` : "") + (shifted === undefined ? "" : ` [shifted: ${shifted}]`);
    lines[cell] = `${label}, ${frequency}, ${Number((phase / DEGREE).toFixed(6))}${notes}`;
  }
  return lines.join("\n");
}

export function parseKeys(text: string): Key[] {
  const lines = text.split("\n").flatMap((line) => line.trim() || []);
  const keys = lines.flatMap((line, cell) => (line === GAP ? [] : parseKey(line, cell)));
  if (keys.length < 2 || keys.length > MOST_KEYS)
    refuse(t("Give 2 to {most} keys, not {given}.", { most: MOST_KEYS, given: keys.length }));
  if (lines.length > MOST_CELLS)
    refuse(t("Give at most {most} keys and gaps, not {given}.", { most: MOST_CELLS, given: lines.length }));
  if (keys.length < FEWEST_FOR_MENU && keys.some(({ command }) => command === "menu"))
    refuse(t("A layout with a menu needs at least {fewest} keys.", { fewest: FEWEST_FOR_MENU }));
  for (const key of keys) {
    const twin = keys.find((other) => other !== key && flickerAlike(key, other));
    if (twin)
      refuse(
        t('"{one}" and "{other}" flicker alike. Change a frequency or a phase.', {
          one: key.label,
          other: twin.label,
        }),
      );
  }
  return keys;
}

/** Whether each key flickers as its counterpart does, so that one calibration serves both layouts. */
export function haveSameFlicker(a: Layout, b: Layout): boolean {
  const matches = (key: Key, index: number): boolean => {
    const counterpart = b.keys[index];
    return counterpart !== undefined && flickerAlike(key, counterpart);
  };
  return a.keys.length === b.keys.length && a.keys.every(matches);
}

function flickerAlike(a: Key, b: Key): boolean {
  return a.frequency === b.frequency && Math.cos(a.phase - b.phase) > Math.cos(DEGREE);
}

function parseKey(line: string, cell: number): Key {
  // The shortest label that leaves one or two numbers, so that a label may hold commas.
  const match =
    /^(.+?)\s*,\s*(\d*\.?\d+)\s*(?:,\s*(-?\d*\.?\d+))?\s*(?:\[([a-z-]+)\])?\s*(?:\[shifted: *(.+)\])?$/.exec(
      line,
    );
  const [, label = "", frequency, degrees = "0", name, shifted] = match ?? [];
  if (!(Number(frequency) > 0))
    refuse(
      t('"{line}" is not a key. Write a label, a frequency above 0 and a phase, such as: A, 8.5, 90.', {
        line,
      }),
    );
  const command = COMMANDS.find((each) => each === name);
  if (name && !command)
    refuse(t('There is no command "{name}"; choose from {names}.', { name, names: COMMANDS.join(", ") }));
  const phase = (Number(degrees) % 360) * DEGREE;
  return { label, frequency: Number(frequency), phase, cell, command, shifted };
}
