// How well simulated people do with a set of flickers.

import { benchmarkTargets, fit, simulate } from "ssvep-wasm/decode";
import { epochsOf, inBlocks } from "./trials.js";

/** @typedef {import("ssvep-wasm").Targets} Targets */
/** @typedef {{ method: import("ssvep-wasm").Method, window: number, calibrationBlocks: number }} Decoding */

const TESTS_PER_PERSON = 120;

/** The speller's four arrows, the twelve keys of Nakanishi et al. 2015, and the Benchmark's forty. */
export function fixedLayouts() {
  const cells = [...Array(12).keys()];
  return [
    { frequencies: [8.2, 11.8, 13.2, 14.6], phases: [0, 1, 2, 3].map((turn) => (turn * Math.PI) / 2) },
    {
      frequencies: cells.map((cell) => 9.25 + 2 * (cell % 3) + Math.floor(cell / 3) / 2),
      phases: cells.map((cell) => (Math.floor(cell / 3) * Math.PI) / 2),
    },
    benchmarkTargets(),
  ];
}

/**
 * The mean accuracy of these people. The noise is raised so that no layout is always right, and the
 * response has the display's aliases.
 * @type {(targets: Targets, decoding: Decoding, people: number[]) => number}
 */
export function accuracyOf(targets, { method, window, calibrationBlocks }, people) {
  const blocks = calibrationBlocks + TESTS_PER_PERSON / targets.frequencies.length;
  const outcomes = people.flatMap((person) => {
    const trials = simulate({ ...targets, person, blocks, duration: window + 0.14, noise: 2, inharmonic: 1 });
    const calibration = calibrationBlocks > 0 ? inBlocks(trials, (block) => block < calibrationBlocks) : null;
    const model = fit({ ...targets, method, window, sampleRate: 250 }, calibration);
    const tests = inBlocks(trials, (block) => block >= calibrationBlocks);
    const right = epochsOf(tests).map((epoch, index) => model.predict(epoch).label === tests.labels[index]);
    model.free();
    return right;
  });
  return outcomes.filter(Boolean).length / outcomes.length;
}
