// The standard job and how it is timed. It runs unchanged in Node and in a browser.

/** @typedef {typeof import("ssvep-wasm/decode")} Library */
/** @typedef {import("ssvep-wasm").Method} Method */
/** @typedef {{ budget?: number, others?: import("ssvep-wasm").Trials[] | undefined }} Timing */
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
  return median(times.slice(Math.ceil(times.length / 4)));
}

/** @type {(values: number[]) => number} */
export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1] ?? NaN;

/** @typedef {"accuracy" | "fit" | "predict" | "learn" | "predict uncalibrated" | "learn uncalibrated"} Step */
/**
 * @typedef {object} Contender
 * @property {(method: Method, step: Step) => Promise<number | undefined>} measure one round's figure
 * @property {() => void | Promise<void>} close
 */

/**
 * A step's milliseconds from JavaScript, with copying and filtering included and a different epoch at
 * each call, or the share of the test block that is decoded right.
 * @param {Library} library
 * @param {ReturnType<typeof makeJob>} job
 * @param {Method} method
 * @param {Step} step
 * @param {Timing} [timing]
 * @returns {number}
 */
export function measure(
  library,
  { options, calibration, test },
  method,
  step,
  { budget = 200, others } = {},
) {
  const trials = step.endsWith("uncalibrated") ? null : calibration;
  const fit = () => library.fit({ ...options, ...strongTdca, method }, trials, { others });
  if (step === "fit") return medianTime(() => fit().free(), budget);

  const [model, epochs] = [fit(), epochsOf(test)];
  const epoch = (/** @type {number} */ call) => epochs[call % epochs.length] ?? test;
  try {
    if (step === "accuracy")
      return (
        test.labels.filter((label, at) => model.predict(epoch(at)).label === label).length / epochs.length
      );
    const action = step.startsWith("learn") ? "learn" : "predict";
    return medianTime((call) => model[action](epoch(call)), budget);
  } finally {
    model.free();
  }
}

/** @type {(library: Library, job: ReturnType<typeof makeJob>, method: Method, timing: Timing) => { fit: number, predict: number }} */
export const timeMethod = (library, job, method, timing) => ({
  predict: measure(library, job, method, "predict", timing),
  fit: measure(library, job, method, "fit", timing),
});
