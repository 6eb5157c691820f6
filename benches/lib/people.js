// The real recordings by source, and ways to go through them.

import { readJson, readNpy } from "./recordings.js";
import { epochsOf, stack } from "./trials.js";

/** @typedef {import("ssvep-wasm").Epoch} Epoch */
/** @typedef {{ epoch: Epoch, label: number, block: number }} Trial */
/** @typedef {import("ssvep-wasm").Options & { frequencies: number[], phases: number[] }} Options */
/** @typedef {{ name: string, options: Options, trials: Trial[], blocks: number }} Person */

/**
 * @typedef {object} Source
 * @property {string} name
 * @property {string[]} files
 * @property {number} window the seconds at which calibrated decoders are compared
 * @property {[number, number]} looks a selector's calibrated window, and its last, which is all that there is
 * @property {string} [laboratory] where several sources are from one
 */

/** @type {Source[]} */
export const SOURCES = [
  { name: "ucsd", window: 0.5, looks: [0.6, 1.35], files: ["ucsd1", "ucsd3", "ucsd5", "ucsd7", "ucsd9"] },
  { name: "game", window: 0.5, looks: [0.6, 1.85], files: ["game-0721a", "game-0722"] },
  { name: "cursor1", window: 0.5, looks: [0.6, 1.05], files: ["cursor1"] },
  { name: "exo", window: 2, looks: [2, 3.8], files: ["exo1", "exo4", "exo6", "exo8", "exo10", "exo12"] },
  ...["openvep-earlier", "plain", "redgreen"].map(
    /** @returns {Source} */ (name) => ({
      name,
      window: 1,
      looks: [1, 1.05],
      files: [name],
      laboratory: "OpenVEP",
    }),
  ),
  {
    name: "tianjin",
    window: 0.3,
    looks: [0.5, 0.5],
    files: [0, 1, 2, 3, 4].map((part) => `tianjin/${part}`),
  },
  { name: "gtec2", window: 1, looks: [2, 2.5], files: ["gtec2"] },
  { name: "course", window: 1, looks: [2, 4], files: ["course"] },
  { name: "warsaw", window: 1, looks: [2, 2.8], files: ["warsaw1", "warsaw3"] },
  { name: "durham", window: 1, looks: [1, 2.8], files: ["durham"] },
];

/**
 * A recording's trials in the order of its blocks. In tianjin, trials six blocks apart follow each other
 * directly, so it is taken in parts of six blocks, as `tianjin/0` and so on.
 * @param {string} name
 * @returns {Person}
 */
export function person(name) {
  const [file = "", part] = name.split("/");
  const path = `${["plain", "redgreen"].includes(file) ? "openvep" : "people"}/${file}`;
  const { labels, blocks, sampleRate, frequencies, phases } =
    /** @type {{ sampleRate: number } & Record<"labels" | "blocks" | "frequencies" | "phases", number[]>} */ (
      readJson(`${path}.json`)
    );
  const [first, count] = part ? [6 * Number(part), 6] : [0, Math.max(...blocks) + 1];
  const trials = epochsOf(readNpy(`${path}.npy`))
    .map((epoch, index) => ({ epoch, label: labels[index] ?? -1, block: (blocks[index] ?? NaN) - first }))
    .filter(({ block }) => block >= 0 && block < count)
    .sort((a, b) => a.block - b.block);
  return { name, options: { sampleRate, frequencies, phases, latency: 0.14 }, trials, blocks: count };
}

/**
 * The stretches in which the person looked at no target, where the recording has any.
 * @type {(who: Person) => Epoch[]}
 */
export const pausesOf = ({ name }) =>
  /^(exo|gtec2|course)/.test(name) ? epochsOf(readNpy(`people/${name}-rest.npy`)) : [];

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
