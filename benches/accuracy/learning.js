// `auto` without calibration, and learning in use.

import { fit } from "ssvep-wasm/decode";
import { blocksOf, changed, mean, pausesOf, percentOf, person, SOURCES, stacked } from "../lib/people.js";
import { printTable } from "../lib/table.js";

/** @typedef {import("../lib/people.js").Person} Person */
/** @typedef {import("../lib/people.js").Trial} Trial */
/** @typedef {import("ssvep-wasm").Model} Model */
/** @typedef {Partial<import("ssvep-wasm").Options>} Choice */

/** The settings from which FBCCA's and OACCA's best is picked afterwards, which favours them. */
const SETTINGS = [1, 2, 3, 5].flatMap((bands) => [2, 3, 5].map((harmonics) => ({ bands, harmonics })));

/**
 * Measures a model with 1 s windows: but 2 s for exo, and all that there is for tianjin.
 * @type {(who: Person, choice: Choice, trials: Trial[], measure: (model: Model) => number) => number}
 */
function using({ name, options }, choice, trials, measure) {
  const window = name.startsWith("exo") ? 2 : name.startsWith("tianjin") ? 0.5 : 1;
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

/**
 * Learning from guesses alone, from block `first` on. That block is not counted.
 * @type {(who: Person, choice?: Choice, first?: number) => number}
 */
export const withoutLabels = (who, choice = {}, first = 0) =>
  using(who, choice, [], (model) =>
    learning(model, [...uncounted(blocksOf(who, first, 1)), ...blocksOf(who, first + 1, who.blocks - 1)]),
  );

/** @type {(people: Person[], measure: (who: Person, choice: Choice) => number, method: "cca" | "oacca") => number} */
export const bestRival = (people, measure, method) =>
  Math.max(...SETTINGS.map((choice) => mean(people.map((who) => measure(who, { method, ...choice })))));

/**
 * One block's trials of 4 targets, or of 8 out of 32, spread over the frequencies.
 * @type {(who: Person, block?: number) => Trial[]}
 */
function cued(who, block = 0) {
  const { frequencies } = who.options;
  const order = [...frequencies.keys()].sort((a, b) => (frequencies[a] ?? 0) - (frequencies[b] ?? 0));
  const count = Math.min(order.length, order.length > 12 ? 8 : 4);
  const targets = Array.from(
    { length: count },
    (_, i) => order[Math.floor(((i + 0.5) * order.length) / count)],
  );
  return blocksOf(who, block, 1).filter(({ label }) => targets.includes(label));
}

/** @type {(who: Person, run?: typeof learning, first?: number) => number} */
export const afterCues = (who, run = learning, first = 0) =>
  using(who, {}, cued(who, first), (model) => run(model, blocksOf(who, first + 1, who.blocks - 1)));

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
function restLike(who, index) {
  const [{ trials }, rest] = [who, pausesOf(who)];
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

/** @param {import("../lib/people.js").Source[]} sources */
export function inUse(sources) {
  const rows = sources.map(({ name, files }) => {
    const people = files.map(person);
    const over = (/** @type {(who: Person) => number} */ measure) => mean(people.map(measure));
    // A few early trials can decide much, so each of five blocks comes first in turn.
    const overStarts = (/** @type {(who: Person, first: number) => number} */ measure) =>
      over((who) => mean(Array.from({ length: Math.min(who.blocks, 5) }, (_, first) => measure(who, first))));
    const columns = [
      over((who) => withoutCalibration(who)),
      bestRival(people, withoutCalibration, "cca"),
      overStarts((who, first) => withoutLabels(who, {}, first)),
      bestRival(people, withoutLabels, "oacca"),
      overStarts((who, first) => afterCues(who, predicting, first)),
      overStarts((who, first) => afterCues(who, learning, first)),
    ];
    return [name, ...columns.map(cell)];
  });
  printTable(
    ["Recording", "`auto`", "Best FBCCA", "`auto` learning", "Best OACCA", "Cued", "Cued, learning"],
    rows,
  );
}

/** The recordings that are long enough to be led astray in, and to recover. */
const LONG = SOURCES.filter(({ name }) => ["ucsd", "game", "cursor1", "plain"].includes(name));

export function hazards() {
  const rows = LONG.map(({ name, files }) => {
    const gain = (/** @type {(typeof HAZARDS)[string]} */ hazard) => (/** @type {Person} */ who) => {
      const trials = hazard(who, afterFirstBlock(who));
      const counted = trials.filter(({ label }) => label >= 0);
      return using(who, {}, cued(who), (model) => -predicting(model, counted) + learning(model, trials));
    };
    return [name, ...Object.values(HAZARDS).map((hazard) => cell(mean(files.map(person).map(gain(hazard)))))];
  });
  printTable(["Points gained by learning", ...Object.keys(HAZARDS)], rows);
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
  const rows = LONG.map(({ name, files }) => {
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
