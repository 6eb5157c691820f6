// The standard job and how it is timed. It runs unchanged in Node and in a browser.

/** @typedef {typeof import("ssvep-wasm/decode")} Library */
/** @typedef {{ targets: number, channels: number, window: number, blocks: number }} Size */

import { epochsOf, inBlocks } from "./trials.js";

/** @type {Size} */
export const standard = { targets: 40, channels: 9, window: 0.5, blocks: 5 };

/** Other methods ignore these. */
const strongTdca = /** @type {const} */ ({ componentScaling: "length", delayFill: "samples" });

/**
 * Simulated calibration, and one more block to decode. The default 5 bands and 5 harmonics apply.
 * @param {Library} library
 * @param {Size} size
 * @param {number} [person]
 */
export function makeJob(library, { targets, channels, window, blocks }, person = 0) {
  const frequencies = Array.from({ length: targets }, (_, k) => 8 + (8 * k) / targets);
  const phases = frequencies.map((_, k) => ((k % 4) * Math.PI) / 2);
  const all = library.simulate({
    frequencies,
    phases,
    channels,
    person,
    blocks: blocks + 1,
    duration: 0.14 + window,
  });
  return {
    options: { sampleRate: 250, frequencies, phases, window },
    calibration: inBlocks(all, (block) => block < blocks),
    test: inBlocks(all, (block) => block === blocks),
  };
}

/**
 * The median milliseconds of a call, over about `budget` milliseconds after a warm-up. Calls are
 * timed in batches of 5 ms or more, because a browser's clock is coarse.
 * @param {(call: number) => void} action
 * @param {number} budget
 * @returns {number}
 */
export function medianTime(action, budget) {
  /** @type {number[]} */
  const times = [];
  let call = 0;
  for (const end = performance.now() + budget; times.length < 4 || performance.now() < end;) {
    const [start, first] = [performance.now(), call];
    do action(call++);
    while (performance.now() - start < 5);
    times.push((performance.now() - start) / (call - first));
  }
  const warm = times.slice(Math.ceil(times.length / 4)).sort((a, b) => a - b);
  return warm[warm.length >> 1] ?? NaN;
}

/**
 * From JavaScript, with copying and filtering included, and a different epoch at each call.
 * @param {Library} library
 * @param {ReturnType<typeof makeJob>} job
 * @param {import("ssvep-wasm").Method} method
 * @param {{ budget?: number, others?: import("ssvep-wasm").Trials[] | undefined }} [extra]
 * @returns {{ fit: number, predict: number, accuracy: number }}
 */
export function timeMethod(library, { options, calibration, test }, method, { budget = 1000, others } = {}) {
  const fit = () => library.fit({ ...options, ...strongTdca, method }, calibration, { others });
  const [model, epochs] = [fit(), epochsOf(test)];
  const decode = (/** @type {number} */ call) => model.predict(epochs[call % epochs.length] ?? test).label;
  const result = {
    accuracy: test.labels.filter((label, index) => decode(index) === label).length / epochs.length,
    predict: medianTime(decode, budget),
    fit: medianTime(() => fit().free(), budget),
  };
  model.free();
  return result;
}
