// Confidence, dynamic stopping and idleness, on simulated EEG.

import assert from "node:assert/strict";
import { test } from "node:test";
import { benchmarkTargets, fitSelector, init, loadSelector, simulate, Simulator } from "ssvep-wasm";
import { epochOf, epochsOf, inBlocks, restOf, runTrial, slice, tile } from "../support/trials.js";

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

const pad = { sampleRate: 250, frequencies: [9, 10.5, 12, 13.5], phases: [0, 1.5, 3, 4.5] };
const onPad = (more) => simulate({ ...pad, response: 0.4, ...more });

test("it keeps looking beyond the calibration's window, where the method allows", () => {
  const [short, long] = [onPad({ duration: 0.64 }), onPad({ duration: 4.14, seed: 1 })];
  const typed = (selector) =>
    share(decode(selector, long), ({ state, right }) => state === "selected" && right);
  const [brief, patient] = [fitSelector(pad, short), fitSelector(pad, short, { maxWindow: 4 })];
  assert.deepEqual([brief.windows.at(-1), patient.windows.at(-1)], [0.5, 4]);
  assert.ok(typed(patient) > 0.85 && typed(brief) < 0.5, `${typed(brief)} and ${typed(patient)}`);

  const rest = restOf(new Simulator(), 5000);
  assert.equal(fitSelector({ ...pad, method: "cca" }, short, { maxWindow: 3, rest }).windows.at(-1), 3);
  assert.deepEqual(fitSelector(pad, short, { windows: [0.5, 1, 2], maxWindow: 1.5 }).windows, [0.5, 1, 1.5]);
  assert.throws(() => fitSelector({ ...pad, method: "etrca" }, short, { maxWindow: 3 }), /maxWindow is 3 s/);
  assert.throws(() => fitSelector(pad, short, { maxWindow: 3000 }), /not milliseconds/);
});

for (const method of ["auto", "etrca"]) {
  test(`with ${method}, a prior reweighs the probabilities, and never turns rest into a selection`, () => {
    const selector = fitSelector({ ...pad, method }, onPad());
    const epoch = slice(epochOf(onPad({ seed: 1 }), 0), 0, 135);
    const [plain, prior] = [selector.decide(epoch), [8, 0, 2, 30]];
    const weighed = selector.decide(epoch, { prior: Float64Array.from(prior) });
    const total = prior.reduce((sum, weight, k) => sum + weight * plain.probabilities[k], 0);
    prior.forEach((weight, k) => {
      assert.ok(Math.abs(weighed.probabilities[k] - (weight * plain.probabilities[k]) / total) < 1e-12);
    });
    assert.equal(weighed.confidence, Math.max(...weighed.probabilities));
    assert.deepEqual(weighed.scores, plain.scores);

    const favouring = {
      windows: selector.windows,
      latency: selector.latency,
      decide: (x) => selector.decide(x, { prior: [1e9, 1, 1, 1] }),
    };
    for (const resting of tile(restOf(new Simulator({ seed: 3 }), 100 * 285), 285)) {
      if (runTrial(selector, resting, 250).state === "selected") continue;
      assert.equal(runTrial(favouring, resting, 250).state, "none");
    }
    for (const bad of [
      [1, 1],
      [0, 0, 0, 0],
      [1, -1, 1, 1],
      [1, NaN, 1, 1],
    ]) {
      assert.throws(() => selector.decide(epoch, { prior: bad }), {
        code: "invalid-option",
        message: /prior/,
      });
    }
    assert.throws(() => selector.decide(epoch, { priors: prior }), { code: "unknown-option" });
  });
}

test("a prior makes a likely key quicker", () => {
  const selector = fitSelector(options, simulate({ blocks: 1, noise: 1.5 }), { maxWindow: 2 });
  const trials = simulate({ blocks: 1, noise: 1.5, duration: 2.14, seed: 1 });
  const seconds = (weight) =>
    epochsOf(trials).reduce((sum, epoch, index) => {
      const prior = options.frequencies.map((_, k) => (k === trials.labels[index] ? weight : 1));
      const { windows, latency } = selector;
      return (
        sum + runTrial({ windows, latency, decide: (x) => selector.decide(x, { prior }) }, epoch, 250).window
      );
    }, 0);
  assert.ok(seconds(40) < seconds(1), `${seconds(40)} against ${seconds(1)}`);
});

test("it learns in use, goes on alike once loaded, and stays small", () => {
  const calibration = simulate({ blocks: 5, inharmonic: 1 });
  const selector = fitSelector(options, calibration, { maxWindow: 3 });
  const later = epochsOf(simulate({ blocks: 1, inharmonic: 1, seed: 1 }));
  // Cut 12 ms late, so the response seems to come that much sooner.
  for (const epoch of later.slice(0, 30).map((whole) => slice(whole, 3, 270))) {
    const expected = selector.decide(epoch);
    assert.deepEqual(selector.learn(epoch), expected);
  }
  assert.ok(Math.abs(selector.onsetShift + 0.012) < 0.0025, `${selector.onsetShift}`);
  const bytes = selector.save();
  assert.ok(bytes.length < 500_000, `${bytes.length} bytes`);
  const loaded = loadSelector(bytes);
  for (const epoch of later.slice(30, 33)) {
    assert.deepEqual(loaded.learn(epoch, { label: 3 }), selector.learn(epoch, { label: 3 }));
  }
  assert.throws(() => selector.learn(later[0], { label: 40 }), { code: "invalid-labels" });

  const fixed = fitSelector(
    { ...options, method: "etrca" },
    inBlocks(calibration, (block) => block < 2),
    { windows: [1] },
  );
  assert.deepEqual([selector.learns, fixed.learns], [true, false]);
  assert.throws(() => fixed.learn(later[0]), { code: "unsupported" });
});

test("without calibration, a clear response in one channel selects any target", () => {
  const targets = benchmarkTargets();
  const selector = fitSelector({ sampleRate: 250, ...targets }, null, { maxWindow: 3 });
  for (const label of targets.frequencies.keys()) {
    const angle = (2 * Math.PI * targets.frequencies[label]) / 250;
    const data = Float64Array.from(
      { length: 785 },
      (_, j) => 8 * Math.sin(angle * j) + 4 * Math.sin(2 * angle * j) + ((j * j * 7) % 1009) / 170,
    );
    const decision = selector.decide({ data, shape: [1, 785] });
    assert.deepEqual([decision.state, decision.label], ["selected", label]);
  }
});
