// Confidence, dynamic stopping and idleness, on simulated EEG.

import assert from "node:assert/strict";
import { test } from "node:test";
import { benchmarkTargets, fitSelector, init, loadSelector, simulate, Simulator } from "ssvep-wasm";
import { epochOf, epochsOf, restOf, runTrial, slice, tile } from "../support/trials.js";

await init();

const options = { sampleRate: 250, ...benchmarkTargets() };
const share = (items, holds) => items.filter(holds).length / items.length;
const decode = (selector, trials) =>
  epochsOf(trials).map((epoch, index) => {
    const decision = runTrial(selector, epoch, 250);
    return { ...decision, right: decision.label === trials.labels[index] };
  });

for (const [name, blocks, duration] of [
  ["two blocks", 2, 1.14],
  ["no calibration", 0, 4.14],
]) {
  test(`with ${name}, rest types at most once in five minutes and 90% of gazes select`, () => {
    const simulator = new Simulator({ seed: 5 });
    const selector =
      blocks > 0
        ? fitSelector(options, simulate({ blocks }))
        : fitSelector(options, null, { rest: restOf(simulator, 7500) });
    const atRest = tile(restOf(simulator, 300 * 250), Math.round(duration * 250)).map((epoch) =>
      runTrial(selector, epoch, 250),
    );
    assert.ok(atRest.filter(({ state }) => state !== "none").length <= 1);

    const attended = decode(selector, simulate({ blocks: 2, duration, seed: 6 }));
    assert.ok(share(attended, ({ state, right }) => state === "selected" && right) >= 0.9);
    assert.ok(share(attended, ({ window }) => window < selector.windows.at(-1)) > 0.5);
  });
}

/** Accuracy less mean confidence, among the less and the more confident decisions. */
function confidenceErrors(noise) {
  const selector = fitSelector(options, simulate({ blocks: 4, noise }), { windows: [0.4], idle: false });
  const decisions = decode(selector, simulate({ blocks: 10, noise, seed: 7, duration: 0.6 }));
  assert.ok(decisions.every(({ state }) => state === "selected"));
  const sorted = decisions.toSorted((a, b) => a.confidence - b.confidence);
  return [sorted.slice(0, 200), sorted.slice(200)].map(
    (half) =>
      share(half, ({ right }) => right) - half.reduce((sum, { confidence }) => sum + confidence, 0) / 200,
  );
}

test("confidence matches accuracy where decoding is hard", () => {
  for (const error of confidenceErrors(1.7)) assert.ok(Math.abs(error) < 0.1, `${error}`);
});

// It is measured with one block fewer than the model has, and here each block still adds much.
test("where decoding is very hard, confidence errs on the low side", () => {
  for (const error of confidenceErrors(2.3)) assert.ok(error > -0.03 && error < 0.2, `${error}`);
});

test("a loaded selector decides identically, by the longest window that has arrived", () => {
  const trials = simulate({ blocks: 1, sampleRate: 256 });
  const selector = fitSelector({ ...options, sampleRate: 256 }, trials, { windows: [0.4, 0.6] });
  const loaded = loadSelector(selector.save());
  const windowAt = (samples) => loaded.decide(slice(epochOf(trials, 0), 0, samples)).window;
  assert.deepEqual([138, 189, 190, 250].map(windowAt), [0.4, 0.4, 0.6, 0.6]);
  assert.throws(() => windowAt(137), { code: "shape-mismatch" });
  assert.deepEqual(loaded.decide(epochOf(trials, 1)), selector.decide(epochOf(trials, 1)));
});
