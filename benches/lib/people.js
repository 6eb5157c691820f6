// The real recordings by source, and ways to go through them.

import { readJson, readNpy } from "./recordings.js";
import { epochsOf, stack } from "./trials.js";

/** @typedef {import("ssvep-wasm").Epoch} Epoch */
/** @typedef {{ epoch: Epoch, label: number, block: number }} Trial */
/** @typedef {import("ssvep-wasm").Options & { frequencies: number[], phases: number[] }} Options */
/** @typedef {{ name: string, options: Options, trials: Trial[], blocks: number }} Person */

/** `window` is the one at which calibrated decoders are compared, in seconds. */
export const SOURCES = [
  { name: "ucsd", window: 0.5, files: ["ucsd1", "ucsd3", "ucsd5", "ucsd7", "ucsd9"] },
  { name: "game", window: 0.5, files: ["game-0721a", "game-0722"] },
  { name: "cursor1", window: 0.5, files: ["cursor1"] },
  { name: "exo", window: 2, files: ["exo1", "exo4", "exo6", "exo8", "exo10", "exo12"] },
  { name: "openvep-earlier", window: 1, files: ["openvep-earlier"] },
  { name: "plain", window: 1, files: ["plain"] },
  { name: "redgreen", window: 1, files: ["redgreen"] },
];

/** These played no part in choosing `auto`'s structure and constants. */
export const HELD_OUT = ["ucsd5", "ucsd9", "game-0722", "exo4", "exo8", "exo12", "redgreen"];

/**
 * A recording's trials in the order of its blocks.
 * @param {string} name
 * @returns {Person}
 */
export function person(name) {
  const path = `${["plain", "redgreen"].includes(name) ? "openvep" : "people"}/${name}`;
  const { labels, blocks, sampleRate, frequencies, phases } =
    /** @type {{ sampleRate: number } & Record<"labels" | "blocks" | "frequencies" | "phases", number[]>} */ (
      readJson(`${path}.json`)
    );
  const trials = epochsOf(readNpy(`${path}.npy`))
    .map((epoch, index) => ({ epoch, label: labels[index] ?? -1, block: blocks[index] ?? -1 }))
    .sort((a, b) => a.block - b.block);
  const options = { sampleRate, frequencies, phases, latency: 0.14 };
  return { name, options, trials, blocks: Math.max(...blocks) + 1 };
}

/** @type {(trials: Trial[]) => import("./trials.js").Blocked} */
export const stacked = (trials) =>
  stack(
    trials.map(({ epoch }) => epoch),
    trials.map(({ label }) => label),
    trials.map(({ block }) => block),
  );

/**
 * The trials of `count` blocks from `first` on, wrapping round.
 * @type {(who: Person, first: number, count: number) => Trial[]}
 */
export const blocksOf = ({ trials, blocks }, first, count) =>
  Array.from({ length: count }, (_, step) =>
    trials.filter(({ block }) => block === (first + step) % blocks),
  ).flat();

/** @type {(values: number[]) => number} */
export const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;

/**
 * The percentage of trials for which something holds.
 * @type {<T>(items: T[], holds: (item: T) => boolean) => number}
 */
export const percentOf = (items, holds) => (100 * items.filter(holds).length) / items.length;

/**
 * Seeded numbers from 0 to 1 (Park and Miller's generator).
 * @type {(seed: number) => () => number}
 */
export function uniform(seed) {
  let state = seed;
  return () => (state = (state * 48271) % 2147483647) / 2147483647;
}

/**
 * An epoch with every sample changed.
 * @type {(epoch: Epoch, change: (channel: ArrayLike<number>, sample: number) => number) => Epoch}
 */
export function changed({ data, shape }, change) {
  const [channels = 0, samples = 0] = shape;
  const rows = Array.from({ length: channels }, (_, row) =>
    data.subarray(row * samples, (row + 1) * samples),
  );
  const values = rows.flatMap((row) => Array.from({ length: samples }, (_, sample) => change(row, sample)));
  return { data: Float64Array.from(values), shape };
}
