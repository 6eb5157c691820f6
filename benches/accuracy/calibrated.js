// `auto` beside every published method, after one, two and all other blocks of calibration.

import { evaluate, methods } from "ssvep-wasm/decode";
import { changed, mean, person, SOURCES, stacked, uniform } from "../lib/people.js";
import { printTable } from "../lib/table.js";

/** @typedef {import("../lib/people.js").Person} Person */
/** @typedef {Partial<import("ssvep-wasm").Options>} Choice */

/** @type {Choice} */
const STRONG_TDCA = { componentScaling: "length", delayFill: "samples" };

/** @returns {Choice[]} */
function rivals() {
  const own = methods().filter(({ name, otherPeople }) => otherPeople === 0 && name !== "auto");
  const augmented = /** @type {const} */ (["etrca", "tdca"]).flatMap((method) =>
    /** @type {const} */ (["same", "mssame"]).map((augment) => ({ method, augment })),
  );
  return [...own.map(({ name }) => ({ method: name })), ...augmented];
}

/**
 * Percent right after 1, 2 and all other blocks (9 at most). NaN where the method cannot be fitted.
 * @param {Person} who
 * @param {Choice} choice
 * @param {number[]} [counts] of blocks, in place of those
 * @returns {number[]}
 */
export function cells({ options, trials, blocks }, choice, counts = [1, 2, Math.min(9, blocks - 1)]) {
  // It is meant for a few targets, and beyond that is both slow and near chance.
  if (choice.method === "mdm" && options.frequencies.length > 4) return [NaN, NaN, NaN];
  const least = methods().find(({ name }) => name === (choice.method ?? "auto"))?.trialsPerTarget ?? 0;
  const calibrationBlocks = [...new Set(counts)].filter((count) => count >= least || choice.augment);
  const settings = { ...options, bands: 3, ...STRONG_TDCA, ...choice };
  const { sweep } = evaluate(settings, stacked(trials), { calibrationBlocks });
  return counts.map(
    (count) => 100 * (sweep.find((found) => found.calibrationBlocks === count)?.accuracy ?? NaN),
  );
}

/**
 * The same recording with one 6 to 40 Hz noise on all channels, ten times as strong as they are.
 * @param {Person} who
 * @returns {Person}
 */
export function withCommonNoise(who) {
  const random = uniform(1);
  const trials = who.trials.map((trial) => {
    const [channels = 0, samples = 0] = trial.epoch.shape;
    const waves = Array.from({ length: 200 }, () => [6 + 34 * random(), random()]);
    const noise = Array.from({ length: samples }, (_, sample) =>
      mean(
        waves.map(([hertz = 0, phase = 0]) =>
          Math.sin(2 * Math.PI * ((hertz * sample) / who.options.sampleRate + phase)),
        ),
      ),
    );
    // Differences over 24 ms measure a channel's amplitude without its offset and drift.
    const steps = changed(
      trial.epoch,
      (row, at) => ((row[at] ?? 0) - (row[at - 6] ?? row[at] ?? 0)) ** 2 / 2,
    );
    const amplitude = Math.sqrt(mean([...steps.data]) / mean(noise.map((value) => value ** 2)));
    const epoch = changed(trial.epoch, (row, at) => (row[at] ?? 0) + 10 * amplitude * (noise[at] ?? 0));
    return { ...trial, epoch: { ...epoch, shape: [channels, samples] } };
  });
  return { ...who, trials };
}

/** @type {(rows: number[][]) => number[]} */
const columnMeans = (rows) => [0, 1, 2].map((column) => mean(rows.map((row) => row[column] ?? NaN)));
/** @type {(value: number) => string} */
const cell = (value) => value.toFixed(1);

/** @param {import("../lib/people.js").Source[]} sources */
export function calibrated(sources) {
  const found = sources.map(({ name, laboratory = name, window, files }) => {
    const people = files.map(person);
    /** @type {(choice: Choice, among?: Person[]) => number[]} */
    const of = (choice, among = people) => columnMeans(among.map((who) => cells(who, { ...choice, window })));
    const others = rivals().map((choice) => of(choice));
    const best = [0, 1, 2].map((column) => Math.max(...others.map((row) => row[column] || 0)));
    return { name, laboratory, window, auto: of({}), best, noisy: of({}, people.map(withCommonNoise)) };
  });
  printTable(
    [
      "Recording",
      "Window, s",
      ...["1 block", "2 blocks", "All"].flatMap((count) => [`${count}: \`auto\``, "Rival"]),
    ],
    found.map(({ name, window, auto, best }) => [
      name,
      `${window}`,
      ...auto.flatMap((value, column) => [value, best[column] ?? NaN]).map(cell),
    ]),
  );
  /** @type {(key: "auto" | "best" | "noisy") => number} */
  const overall = (key) =>
    mean(
      [...new Set(found.map(({ laboratory }) => laboratory))].map((one) =>
        mean(found.filter(({ laboratory }) => laboratory === one).flatMap((row) => row[key])),
      ),
    );
  console.log(
    `With each laboratory weighed equally, auto gets ${cell(overall("auto"))} and the best rival ${cell(overall("best"))}.`,
  );
  console.log(`Common noise costs ${cell(overall("auto") - overall("noisy"))}.\n`);
}

/**
 * Percent right after one block: with the phases, without them, with wrong ones, and for SAME with eTRCA.
 * @type {(source: import("../lib/people.js").Source) => number[]}
 */
export function withPhases({ files, window }) {
  const people = files.map(person);
  const wrong = people[0]?.options.phases.map((_, k) => (2.4 * k * k) % (2 * Math.PI));
  /** @type {Choice[]} */
  const choices = [{}, { phases: undefined }, { phases: wrong }, { method: "etrca", augment: "same" }];
  return choices.map((choice) => mean(people.map((who) => cells(who, { ...choice, window }, [1])[0] ?? NaN)));
}

export function phases() {
  const sources = SOURCES.filter(({ name }) => ["ucsd", "tianjin"].includes(name));
  printTable(
    ["One block", "`phases` given", "Left out", "Wrong", "SAME with eTRCA"],
    sources.map((source) => [source.name, ...withPhases(source).map(cell)]),
  );
}
