// `auto` without calibration, and learning in use.

import { fit } from "ssvep-wasm/decode";
import { blocksOf, changed, HELD_OUT, mean, percentOf, person, SOURCES, stacked } from "../lib/people.js";
import { readNpy } from "../lib/recordings.js";
import { printTable } from "../lib/table.js";
import { epochsOf } from "../lib/trials.js";

/** @typedef {import("../lib/people.js").Person} Person */
/** @typedef {import("../lib/people.js").Trial} Trial */
/** @typedef {import("ssvep-wasm").Model} Model */
/** @typedef {Partial<import("ssvep-wasm").Options>} Choice */

/** The settings from which FBCCA's and OACCA's best is picked afterwards, which favours them. */
const SETTINGS = [1, 2, 3, 5].flatMap((bands) => [2, 3, 5].map((harmonics) => ({ bands, harmonics })));

/**
 * Measures a model with 1 s windows, or 2 s for the lights that are not locked.
 * @type {(who: Person, choice: Choice, trials: Trial[], measure: (model: Model) => number) => number}
 */
function using({ name, options }, choice, trials, measure) {
  const window = name.startsWith("exo") ? 2 : 1;
  const model = fit({ ...options, window, ...choice }, trials.length > 0 ? stacked(trials) : null);
  const found = measure(model);
  model.free();
  return found;
}

/** @type {(model: Model, trials: Trial[]) => number} */
const predicting = (model, trials) =>
  percentOf(trials, ({ epoch, label }) => model.predict(epoch).label === label);

/**
 * Learns from every trial without its label. Those with a label of -1 are not counted.
 * @type {(model: Model, trials: Trial[]) => number}
 */
function learning(model, trials) {
  const answers = trials.map(({ epoch, label }) => ({ label, found: model.learn(epoch).label }));
  return percentOf(
    answers.filter(({ label }) => label >= 0),
    ({ label, found }) => found === label,
  );
}

/** @type {(trials: Trial[]) => Trial[]} */
const uncounted = (trials) => trials.map((trial) => ({ ...trial, label: -1 }));
/** @type {(who: Person) => Trial[]} */
const afterFirstBlock = (who) => blocksOf(who, 1, who.blocks - 1);

/**
 * Percent of frequencies right, since no phase can be told without calibration.
 * @type {(who: Person, choice?: Choice) => number}
 */
export const withoutCalibration = (who, choice = {}) =>
  using(who, choice, [], (model) => {
    const { frequencies } = who.options;
    return percentOf(
      who.trials,
      ({ epoch, label }) => frequencies[model.predict(epoch).label] === frequencies[label],
    );
  });

/** @type {(who: Person, choice?: Choice) => number} */
export const withoutLabels = (who, choice = {}) =>
  using(who, choice, [], (model) =>
    learning(model, [...uncounted(blocksOf(who, 0, 1)), ...afterFirstBlock(who)]),
  );

/**
 * The same from each of the first five blocks, since a few early guesses can decide much.
 * @type {(who: Person) => number[]}
 */
const fromFiveStarts = (who) =>
  [0, 1, 2, 3, 4].map((first) =>
    withoutLabels({
      ...who,
      trials: who.trials.map((trial) => ({
        ...trial,
        block: (trial.block + who.blocks - first) % who.blocks,
      })),
    }),
  );

/**
 * The first block's trials of 4 targets, or of 8 out of 32, spread over the frequencies.
 * @type {(who: Person) => Trial[]}
 */
function cued(who) {
  const { frequencies } = who.options;
  const order = [...frequencies.keys()].sort((a, b) => (frequencies[a] ?? 0) - (frequencies[b] ?? 0));
  const count = Math.min(order.length, order.length > 12 ? 8 : 4);
  const targets = Array.from(
    { length: count },
    (_, i) => order[Math.floor(((i + 0.5) * order.length) / count)],
  );
  return blocksOf(who, 0, 1).filter(({ label }) => targets.includes(label));
}

/** @type {(who: Person, run?: typeof learning) => number} */
export const afterCues = (who, run = learning) =>
  using(who, {}, cued(who), (model) => run(model, afterFirstBlock(who)));

/**
 * Ways to lead learning astray. Each changes the trials that follow the cued ones.
 * @type {Record<string, (who: Person, trials: Trial[]) => Trial[]>}
 */
const HAZARDS = {
  "One key 20 times": (_, trials) => {
    const same = trials.filter(({ label }) => label === 0);
    return [
      ...uncounted(
        Array.from({ length: 20 }, () => same)
          .flat()
          .slice(0, 20),
      ),
      ...trials.filter(({ label }) => label !== 0),
    ];
  },
  "A fifth is rest": (who, trials) =>
    trials.flatMap((trial, index) =>
      index % 4 === 0 ? [...uncounted([{ ...trial, epoch: restLike(who, index) }]), trial] : [trial],
    ),
  "A fifth has blinks": (_, trials) =>
    trials.map((trial, index) => (index % 5 === 0 ? { ...trial, epoch: withBlink(trial.epoch) } : trial)),
};

/**
 * Real rest where there is some. Otherwise a trial backwards at three quarters of its speed, which
 * is EEG that no longer follows any target's phase.
 * @type {(who: Person, index: number) => import("ssvep-wasm").Epoch}
 */
function restLike({ name, trials }, index) {
  const rest = name.startsWith("exo") ? epochsOf(readNpy(`people/${name}-rest.npy`)) : [];
  const stretched = (/** @type {ArrayLike<number>} */ row, /** @type {number} */ at) => {
    const place = 0.75 * (row.length - 1 - at);
    const [before = 0, after = 0] = [row[Math.floor(place)], row[Math.ceil(place)]];
    return before + (after - before) * (place % 1);
  };
  return (
    rest[(index / 4) % rest.length] ?? changed((trials.at(index) ?? { epoch: stacked([]) }).epoch, stretched)
  );
}

/**
 * A bump of 0.3 s, ten times as high as each channel's changes over 24 ms.
 * @type {(epoch: import("ssvep-wasm").Epoch) => import("ssvep-wasm").Epoch}
 */
function withBlink(epoch) {
  const steps = changed(epoch, (row, at) => ((row[at] ?? 0) - (row[at - 6] ?? row[at] ?? 0)) ** 2);
  const height = 10 * Math.sqrt(mean([...steps.data]));
  return changed(
    epoch,
    (row, at) =>
      (row[at] ?? 0) + (Math.abs(at - 140) < 38 ? height * Math.cos((Math.PI * (at - 140)) / 76) ** 2 : 0),
  );
}

/** @type {(value: number) => string} */
const cell = (value) => value.toFixed(1);

export function inUse() {
  const rows = SOURCES.flatMap(({ name, files }) => {
    const heldOut = files.filter((file) => HELD_OUT.includes(file));
    const people = files.map(person);
    /** @type {(measure: (who: Person, choice?: Choice) => number, method: "cca" | "oacca") => number[][]} */
    const rival = (measure, method) =>
      SETTINGS.map((choice) => people.map((who) => measure(who, { method, ...choice })));
    const columns = [
      [people.map((who) => withoutCalibration(who))],
      rival(withoutCalibration, "cca"),
      [people.map((who) => withoutLabels(who))],
      [people.map((who) => mean(fromFiveStarts(who)))],
      rival(withoutLabels, "oacca"),
      [people.map((who) => afterCues(who, predicting))],
      [people.map((who) => afterCues(who))],
    ];
    /** @type {(title: string, chosen: string[]) => string[]} */
    const row = (title, chosen) => [
      title,
      ...columns.map((bySetting) =>
        cell(
          Math.max(
            ...bySetting.map((found) => mean(found.filter((_, i) => chosen.includes(files[i] ?? "")))),
          ),
        ),
      ),
    ];
    const isMixed = heldOut.length > 0 && heldOut.length < files.length;
    return [row(name, files), ...(isMixed ? [row("of which held out", heldOut)] : [])];
  });
  printTable(
    [
      "Recording",
      "`auto`",
      "Best FBCCA",
      "`auto` learning",
      "From 5 starts",
      "Best OACCA",
      "Cued",
      "Cued, learning",
    ],
    rows,
  );
}

export function hazards() {
  const rows = SOURCES.map(({ name, files }) => {
    const people = files.map(person);
    const gains = Object.values(HAZARDS).map((hazard) =>
      people.map((who) => {
        const trials = hazard(who, afterFirstBlock(who));
        const counted = trials.filter(({ label }) => label >= 0);
        return using(who, {}, cued(who), (model) => -predicting(model, counted) + learning(model, trials));
      }),
    );
    return [name, ...gains.map((found) => `${cell(mean(found))} (${cell(Math.min(...found))})`)];
  });
  printTable(["Points gained by learning (least of any person)", ...Object.keys(HAZARDS)], rows);
}

/**
 * Percent right on the trials after the first 20: as calibrated, changed, and after learning from those 20.
 * @type {(who: Person, calibration: Trial[], later: Trial[], unchanged: number) => number[]}
 */
function recovery(who, calibration, later, unchanged) {
  const tested = later.slice(20);
  const learned = using(who, {}, calibration, (model) => {
    learning(model, later.slice(0, 20));
    return predicting(model, tested);
  });
  return [unchanged, using(who, {}, calibration, (model) => predicting(model, tested)), learned];
}

/** @type {(who: Person) => number[]} */
export function withLaterOnsets(who) {
  const count = Math.floor(who.blocks / 2);
  const [calibration, later] = [blocksOf(who, 0, count), blocksOf(who, count, who.blocks - count)];
  const late = later.map((trial) => ({
    ...trial,
    epoch: changed(trial.epoch, (row, at) => row[Math.max(0, at - 3)] ?? 0),
  }));
  return recovery(
    who,
    calibration,
    late,
    using(who, {}, calibration, (model) => predicting(model, later.slice(20))),
  );
}

export function changes() {
  const rows = SOURCES.filter(({ name }) => name !== "exo").map(({ name, files }) => {
    const found = files.map(person).map(withLaterOnsets);
    return [
      `${name}, 12 ms later`,
      ...[0, 1, 2].map((column) => cell(mean(found.map((row) => row[column] ?? NaN)))),
    ];
  });
  const [first, second] = [person("game-0721a"), person("game-0722")];
  const sameDay = using(second, {}, second.trials.slice(0, 20), (model) =>
    predicting(model, second.trials.slice(20)),
  );
  rows.push(["game, the next day", ...recovery(second, first.trials, second.trials, sameDay).map(cell)]);
  printTable(["Change", "Without it", "With it", "After 20 unlabelled trials"], rows);
}
