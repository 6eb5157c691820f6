// Whether other people's trials help: each of five real people borrows from the other four.

import { evaluate, fit, init, methods } from "ssvep-wasm/decode";
import { fail } from "../scripts/lib/shell.js";
import { hasRecordings, readJson, readNpy } from "./lib/recordings.js";
import { printTable } from "./lib/table.js";
import { epochsOf, inBlocks, stack } from "./lib/trials.js";

/** @typedef {import("ssvep-wasm").Options} Options */
/** @typedef {import("./lib/trials.js").Blocked} Blocked */

if (!hasRecordings) fail("the real recordings are absent; SSVEP_DATA names their folder");
await init();

const people = [1, 3, 5, 7, 9].map((number) => {
  const { labels, blocks, ...targets } =
    /** @type {{ sampleRate: number } & Record<"labels" | "blocks" | "frequencies" | "phases", number[]>} */ (
      readJson(`people/ucsd${number}.json`)
    );
  return { targets, trials: { ...readNpy(`people/ucsd${number}.npy`), labels, blocks } };
});

/**
 * The mean over people of an accuracy, in percent.
 * @param {Partial<Options>} choices
 * @param {(options: Options, trials: Blocked, others: Blocked[]) => number} accuracy
 */
function meanPercent(choices, accuracy) {
  const borrows = methods().some(({ name, otherPeople }) => name === choices.method && otherPeople > 0);
  const accuracies = people.map(({ targets, trials }) => {
    const others = people.map((person) => person.trials).filter((theirs) => borrows && theirs !== trials);
    return accuracy({ ...targets, bands: 3, ...choices }, trials, others);
  });
  return ((100 * accuracies.reduce((sum, value) => sum + value)) / people.length).toFixed(1);
}

/** @type {(choices: Partial<Options>, blocks: number) => string} */
const withBlocks = (choices, blocks) =>
  meanPercent(choices, (options, trials, others) => {
    const { sweep } = evaluate(options, trials, { others, calibrationBlocks: [blocks] });
    return sweep[0]?.accuracy ?? NaN;
  });

/**
 * Calibrated on one trial each of `count` targets, spread evenly in frequency, from the next block.
 * @type {(choices: Partial<Options>, count: number) => string}
 */
const withTargets = (choices, count) =>
  meanPercent(choices, (options, trials, others) => {
    const frequencies = [...options.frequencies];
    const ascending = frequencies.toSorted((a, b) => a - b);
    const chosen = Array.from({ length: count }, (_, index) => {
      const rank = Math.round((frequencies.length * (2 * index + 1)) / (2 * count));
      return frequencies.indexOf(ascending[rank - 1] ?? NaN);
    });
    const blocks = [...new Set(trials.blocks)];
    const right = blocks.flatMap((block) => {
      const next = inBlocks(trials, (other) => other === (block + 1) % blocks.length);
      /** @type {<T>(items: T[]) => T[]} */
      const kept = (items) => items.filter((_, index) => chosen.includes(next.labels[index] ?? -1));
      const model = fit(options, stack(kept(epochsOf(next)), kept(next.labels)), { others });
      const test = inBlocks(trials, (other) => other === block);
      const hits = epochsOf(test).filter((epoch, index) => model.predict(epoch).label === test.labels[index]);
      model.free();
      return hits;
    });
    return right.length / trials.labels.length;
  });

/** @type {[title: string, choices: Partial<Options>, leastBlocks: number][]} */
const rows = [
  ["`cssft`", { method: "cssft" }, 0],
  ["`gtrca`", { method: "gtrca" }, 0],
  ["`stcca`", { method: "stcca" }, 1],
  ["`lst`", { method: "lst" }, 1],
  ["`cca`, alone", { method: "cca" }, 0],
  ["`ms-ecca`, alone", { method: "ms-ecca" }, 1],
  ["`etrca`, alone", { method: "etrca" }, 2],
  ["`etrca` with `mssame`, alone", { method: "etrca", augment: "mssame" }, 1],
];
const [blockCounts, targetCounts] = [
  [0, 1, 2, 4],
  [3, 6],
];
for (const window of [0.5, 1]) {
  const row = (/** @type {(typeof rows)[number]} */ [title, choices, leastBlocks]) => [
    title,
    ...blockCounts.map((blocks) => (blocks < leastBlocks ? "" : withBlocks({ ...choices, window }, blocks))),
    ...targetCounts.map((count) =>
      choices.method === "stcca" ? withTargets({ ...choices, window }, count) : "",
    ),
  ];
  const header = [
    ...blockCounts.map((n) => `${n} block${n === 1 ? "" : "s"}`),
    ...targetCounts.map((n) => `${n} trials`),
  ];
  printTable([`${window} s window`, ...header], rows.map(row));
}
