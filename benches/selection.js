// Dynamic stopping, confidence and idle detection, on real and then on simulated EEG.

import { readFileSync } from "node:fs";
import {
  benchmarkTargets,
  evaluate,
  fitSelector,
  init,
  itr,
  readRecording,
  simulate,
  Simulator,
} from "ssvep-wasm";
import { dataPath, hasRecordings, openVep, readJson, readNpy } from "./lib/recordings.js";
import { mean } from "./lib/people.js";
import { percent, printTable } from "./lib/table.js";
import { epochsOf, inBlocks, restOf, runTrial, slice, stack, tile } from "./lib/trials.js";
import { onPeople } from "./selection/people.js";

/** @typedef {import("ssvep-wasm").Decision & { right: boolean }} Result */
/** @typedef {import("./lib/trials.js").Blocked} Blocked */

const gazeShift = 0.5;

/** @type {(selector: import("ssvep-wasm").Selector, trials: Blocked, rate: number) => Result[]} */
const decode = (selector, trials, rate) =>
  epochsOf(trials).map((epoch, index) => {
    const decision = runTrial(selector, epoch, rate);
    return { ...decision, right: decision.label === trials.labels[index] };
  });

/**
 * Leaves one block out, for the selector and for each of its windows held fixed.
 * @param {string} name
 * @param {import("ssvep-wasm").Options} options
 * @param {Blocked} trials
 * @returns {string[]}
 */
function stopping(name, options, trials) {
  /** @type {number[]} */
  let windows = [];
  const blocks = [...new Set(trials.blocks)].map((held) => {
    const selector = fitSelector(
      options,
      inBlocks(trials, (block) => block !== held),
      { idle: false },
    );
    const results = decode(
      selector,
      inBlocks(trials, (block) => block === held),
      options.sampleRate,
    );
    windows = selector.windows;
    selector.free();
    return results;
  });
  /** @type {(results: Result[], measure: (result: Result) => number | boolean) => number} */
  const average = (results, measure) => mean(results.map((result) => Number(measure(result))));
  const fixed = evaluate(options, trials, { windows, gazeShift }).sweep.reduce((a, b) =>
    b.pooledItr > a.pooledItr ? b : a,
  );
  const all = blocks.flat();
  return [
    name,
    `${percent(average(all, (r) => r.right))} in ${average(all, (r) => r.window).toFixed(2)} s`,
    percent(average(all, (r) => r.confidence)),
    itr(
      options.frequencies.length,
      average(all, (r) => r.right),
      average(all, (r) => r.window) + gazeShift,
    ).toFixed(0),
    `${percent(fixed.accuracy)} in ${fixed.window} s`,
    fixed.pooledItr.toFixed(0),
  ];
}

/** @type {(selector: import("ssvep-wasm").Selector, epochs: import("ssvep-wasm").Epoch[], rate: number) => number} */
const countSelections = (selector, epochs, rate) =>
  epochs.filter((epoch) => runTrial(selector, epoch, rate).state === "selected").length;

/** @type {(name: string, falseOnes: number, restTrials: number, seconds: number, attended: Result[]) => string[]} */
function idleRow(name, falseOnes, restTrials, seconds, attended) {
  const made = attended.filter(({ state }) => state === "selected");
  const rest = `${falseOnes} in ${restTrials} trials (${((restTrials * seconds) / 60).toFixed(1)} min)`;
  if (attended.length === 0) return [name, rest, "", ""];
  return [name, rest, `${made.length} of ${attended.length}`, `${made.filter(({ right }) => right).length}`];
}

/**
 * Five people, each with five minutes of rest and 80 attended trials that the selector has not seen.
 * @param {string} name
 * @param {number} blocks of calibration
 * @param {number} restSeconds given to the selector
 * @returns {string[]}
 */
function simulatedIdle(name, blocks, restSeconds) {
  const options = { sampleRate: 250, ...benchmarkTargets() };
  const duration = blocks > 0 ? 1.14 : 4.14;
  const people = [0, 1, 2, 3, 4].map((person) => {
    const simulator = new Simulator({ person, seed: 1 });
    const rest = restSeconds > 0 ? restOf(simulator, restSeconds * 250) : undefined;
    const selector = fitSelector(options, blocks > 0 ? simulate({ person, blocks, seed: 2 }) : null, {
      rest,
    });
    const epochs = tile(restOf(simulator, 300 * 250), Math.round(duration * 250));
    const attended = decode(selector, simulate({ person, blocks: 2, duration, seed: 3 }), 250);
    const falseOnes = countSelections(selector, epochs, 250);
    selector.free();
    return { falseOnes, trials: epochs.length, attended };
  });
  const total = (/** @type {"falseOnes" | "trials"} */ key) =>
    people.reduce((sum, person) => sum + person[key], 0);
  return idleRow(
    name,
    total("falseOnes"),
    total("trials"),
    duration,
    people.flatMap(({ attended }) => attended),
  );
}

/**
 * No calibration. Each run is judged with the other run's `rest` trials as its baseline.
 * @returns {string[]}
 */
function exoskeletonIdle() {
  const frequencies = [13, 17, 21];
  const runs = [1, 2].map((run) => {
    const eeg = readNpy(`exoskeleton/run-${run}.npy`);
    const { events } = /** @type {{ events: { sample: number, label: string }[] }} */ (
      readJson(`exoskeleton/run-${run}.json`)
    );
    const [resting, attended] = [true, false].map((wanted) =>
      events.filter(({ label }) => (label === "rest") === wanted),
    );
    const [first = 0, last = 0] = [resting?.at(0)?.sample, resting?.at(-1)?.sample];
    // The first 0.86 s after a cue go to finding the target.
    const cut = (/** @type {{ sample: number }} */ { sample }) => slice(eeg, sample + 220, 1060);
    const labels = (attended ?? []).map(({ label }) => frequencies.indexOf(Number(label)));
    return {
      baseline: slice(eeg, first, last + 1280 - first),
      resting: (resting ?? []).map(cut),
      attended: stack((attended ?? []).map(cut), labels),
    };
  });
  const results = runs.map(({ resting, attended }, index) => {
    const selector = fitSelector({ sampleRate: 256, frequencies }, null, { rest: runs[1 - index]?.baseline });
    return { falseOnes: countSelections(selector, resting, 256), attended: decode(selector, attended, 256) };
  });
  const falseOnes = results.reduce((sum, result) => sum + result.falseOnes, 0);
  return idleRow(
    "exoskeleton, no calibration",
    falseOnes,
    runs.flatMap((run) => run.resting).length,
    4.14,
    results.flatMap((r) => r.attended),
  );
}

/**
 * Blinks, jaw clenches and alpha, from another person than the calibration's. It has no stimulus.
 * @returns {string[][]}
 */
function openBciIdle() {
  const eeg = readRecording(readFileSync(dataPath("formats/openbci-gui-v6.txt")));
  const [baseline, later] = [slice(eeg, 0, 7500), slice(eeg, 7500, eeg.shape[1] - 7500)];
  const uncalibrated = fitSelector({ sampleRate: 250, ...benchmarkTargets() }, null, { rest: baseline });
  const { options, trials } = openVep("plain");
  const calibrated = fitSelector(
    options,
    inBlocks(trials, (block) => block < 8),
  );
  const attended = decode(
    calibrated,
    inBlocks(trials, (block) => block >= 8),
    250,
  );
  const [long, short] = [tile(later, 1035), tile(eeg, 285)];
  return [
    idleRow(
      "OpenBCI v6, no calibration, its first 30 s as rest",
      countSelections(uncalibrated, long, 250),
      long.length,
      4.14,
      [],
    ),
    idleRow(
      "OpenBCI v6 as rest, openvep/plain attended, 8 blocks",
      countSelections(calibrated, short, 250),
      short.length,
      1.14,
      attended,
    ),
  ];
}

await init();
if (hasRecordings) onPeople();
const simulated = { sampleRate: 250, ...benchmarkTargets() };
const real = hasRecordings ? [openVep("plain")] : [];
printTable(
  ["Data", "Dynamic", "Mean confidence", "Its ITR", "Best fixed window", "Its ITR"],
  [
    ...real.map(({ options, trials }) => stopping("openvep/plain, 9 blocks", options, trials)),
    stopping("simulated, 3 blocks", simulated, simulate({ blocks: 4 })),
    stopping("simulated, 3 blocks, noise 1.5", simulated, simulate({ blocks: 4, noise: 1.5 })),
  ],
);
printTable(
  ["Data", "False selections at rest", "Attended selections made", "Right"],
  [
    ...(hasRecordings ? [exoskeletonIdle(), ...openBciIdle()] : []),
    simulatedIdle("simulated, 3 blocks", 3, 0),
    simulatedIdle("simulated, 1 block and 30 s of rest", 1, 30),
    simulatedIdle("simulated, no calibration, 10 s of rest", 0, 10),
  ],
);
