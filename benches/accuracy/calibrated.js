// `auto` beside every published method, after one, two and all other blocks of calibration.

import { evaluate, methods } from "ssvep-wasm/decode";
import { changed, HELD_OUT, mean, person, SOURCES, stacked, uniform } from "../lib/people.js";
import { printTable } from "../lib/table.js";

/** @typedef {import("../lib/people.js").Person} Person */
/** @typedef {Partial<import("ssvep-wasm").Options>} Choice */

/** @type {Choice} */
const STRONG_TDCA = { componentScaling: "length", delayFill: "samples" };

/** @returns {[name: string, choice: Choice][]} */
function rivals() {
  const own = methods().filter(({ name, otherPeople }) => otherPeople === 0 && name !== "auto");
  /** @type {(method: "etrca" | "tdca", augment: "same" | "mssame") => [string, Choice]} */
  const augmented = (method, augment) => [`${method} + ${augment}`, { method, augment }];
  return [
    ...own.map(({ name }) => /** @type {[string, Choice]} */ ([name, { method: name }])),
    ...[augmented("etrca", "same"), augmented("etrca", "mssame")],
    ...[augmented("tdca", "same"), augmented("tdca", "mssame")],
  ];
}

/**
 * Percent right after 1, 2 and all other blocks (9 at most). NaN where the method cannot be fitted.
 * @param {Person} who
 * @param {Choice} choice
 * @returns {number[]}
 */
export function cells({ options, trials, blocks }, choice) {
  // It is meant for a few targets, and beyond that is both slow and near chance.
  if (choice.method === "mdm" && options.frequencies.length > 4) return [NaN, NaN, NaN];
  const least = methods().find(({ name }) => name === (choice.method ?? "auto"))?.trialsPerTarget ?? 0;
  const counts = [1, 2, Math.min(9, blocks - 1)];
  const calibrationBlocks = counts.filter((count) => count >= least || choice.augment);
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
/** @type {(values: number[]) => string} */
const triple = (values) => values.map((value) => value.toFixed(1)).join(" / ");

export function calibrated() {
  /** @type {Record<"auto" | "best" | "noisy", number[]>} */
  const all = { auto: [], best: [], noisy: [] };
  /** @type {string[][]} */
  const rows = [];
  for (const { name, window, files } of SOURCES) {
    const people = files.map(person);
    const auto = people.map((who) => cells(who, { window }));
    const others = rivals().map(([label, choice]) => ({
      label,
      found: people.map((who) => cells(who, { ...choice, window })),
    }));
    /** @type {(title: string, isIn: (file: string) => boolean) => number[]} */
    const addRow = (title, isIn) => {
      const of = (/** @type {number[][]} */ found) =>
        columnMeans(found.filter((_, i) => isIn(files[i] ?? "")));
      const best = [0, 1, 2].map((column) =>
        others
          .map(({ label, found }) => ({ label, value: of(found)[column] ?? NaN }))
          .reduce((a, b) => (b.value > a.value || Number.isNaN(a.value) ? b : a)),
      );
      const values = best.map(({ value }) => value);
      rows.push([
        title,
        triple(of(auto)),
        triple(values),
        best.map(({ label }) => `\`${label}\``).join(", "),
      ]);
      return values;
    };
    const heldOut = files.filter((file) => HELD_OUT.includes(file));
    all.best.push(
      ...addRow(`${name}, ${window} s${heldOut.length === files.length ? ", held out" : ""}`, () => true),
    );
    if (heldOut.length > 0 && heldOut.length < files.length) {
      addRow(`of which held out: ${heldOut.join(", ")}`, (file) => heldOut.includes(file));
    }
    all.auto.push(...columnMeans(auto));
    all.noisy.push(...columnMeans(people.map((who) => cells(withCommonNoise(who), { window }))));
  }
  printTable(["Recording", "`auto`", "Best published", "Which is"], rows);
  const leads = all.auto.map((value, cell) => value - (all.best[cell] ?? NaN));
  console.log(`Mean lead ${mean(leads).toFixed(1)}, least ${Math.min(...leads).toFixed(1)}.`);
  console.log(`OpenVEP's mean ${mean(all.auto.slice(-6)).toFixed(1)}.`);
  console.log(`Common noise costs ${(mean(all.auto) - mean(all.noisy)).toFixed(1)}.\n`);
}
