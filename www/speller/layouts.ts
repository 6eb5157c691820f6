// The built-in layouts, and the text in which users write their own.

import { benchmarkTargets } from "ssvep-wasm/decode";
import { MOST_CELLS, MOST_KEYS } from "../profiles/file.js";
import type { Key, Layout } from "../profiles/index.js";
import { refuse } from "./dom.js";

export const SPACE = "Space";
export const DELETE = "Delete";
export const OWN_LAYOUT = "Your own";

const GAP = "-";
const DEGREE = Math.PI / 180;

export function builtInLayouts(): [Layout, ...Layout[]] {
  const { frequencies, phases } = benchmarkTargets();
  const characters = [...Array.from("ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789,."), SPACE, DELETE];
  const keyboard = characters.map((label, cell) => ({
    label,
    frequency: frequencies[cell] ?? NaN,
    phase: phases[cell] ?? NaN,
    cell,
  }));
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
    { name: "40 keys", columns: 8, keys: keyboard },
    { name: "12 keys", columns: 3, keys: pad },
    { name: "4 arrows", columns: 3, keys: arrows },
  ];
}

export function cellCount({ keys }: Layout): number {
  return Math.max(...keys.map((key) => key.cell)) + 1;
}

export function formatKeys(layout: Layout): string {
  const lines = Array<string>(cellCount(layout)).fill(GAP);
  for (const { label, frequency, phase, cell } of layout.keys)
    lines[cell] = `${label}, ${frequency}, ${Number((phase / DEGREE).toFixed(6))}`;
  return lines.join("\n");
}

export function parseKeys(text: string): Key[] {
  const lines = text.split("\n").flatMap((line) => line.trim() || []);
  const keys = lines.flatMap((line, cell) => (line === GAP ? [] : parseKey(line, cell)));
  if (keys.length < 2 || keys.length > MOST_KEYS) refuse(`give 2 to ${MOST_KEYS} keys, not ${keys.length}`);
  if (lines.length > MOST_CELLS) refuse(`give at most ${MOST_CELLS} keys and gaps, not ${lines.length}`);
  for (const key of keys) {
    const twin = keys.find((other) => other !== key && flickerAlike(key, other));
    if (twin) refuse(`"${key.label}" and "${twin.label}" flicker alike; change a frequency or a phase`);
  }
  return keys;
}

function flickerAlike(a: Key, b: Key): boolean {
  return a.frequency === b.frequency && Math.cos(a.phase - b.phase) > Math.cos(DEGREE);
}

function parseKey(line: string, cell: number): Key {
  // The shortest label that leaves one or two numbers, so that a label may hold commas.
  const match = /^(.+?)\s*,\s*(\d*\.?\d+)\s*(?:,\s*(-?\d*\.?\d+))?$/.exec(line);
  const [, label = "", frequency, degrees = "0"] = match ?? [];
  if (!(Number(frequency) > 0))
    refuse(`"${line}" is not a key; write a label, a frequency above 0 and a phase, such as: A, 8.5, 90`);
  return { label, frequency: Number(frequency), phase: (Number(degrees) % 360) * DEGREE, cell };
}
