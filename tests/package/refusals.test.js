// Bad input gets an SsvepError that names the cause, and the module keeps working afterwards.

import assert from "node:assert/strict";
import { test } from "node:test";
import {
  benchmarkTargets,
  evaluate,
  fit,
  fitSelector,
  init,
  itr,
  load,
  loadSelector,
  samplesIn,
  simulate,
  Simulator,
  SsvepError,
} from "ssvep-wasm";
import instantiate from "../../dist/wasm/decoders.js";
import { epochOf, inBlocks, slice } from "../support/trials.js";

function assertRefused(action, code, message) {
  assert.throws(action, (error) => {
    assert.ok(error instanceof SsvepError && error instanceof Error, String(error));
    assert.equal(error.code, code, error.message);
    assert.match(error.message, message);
    return true;
  });
}

const options = { method: "etrca", sampleRate: 250, frequencies: [9, 11, 13], window: 0.5 };

assertRefused(() => fit(options), "not-initialised", /await init\(\)/);
await init();

const trials = simulate({ frequencies: options.frequencies, channels: 4, blocks: 3, duration: 0.7 });
const epoch = epochOf(trials, 0);
const model = fit(options, trials);
const expected = model.predict(epoch);
const saved = model.save();

const withOptions = (changes) => () => fit({ ...options, ...changes }, trials);
const withTrials = (changes) => () => fit(options, { ...trials, ...changes });
const withEpoch = (changes) => () => model.predict({ ...epoch, ...changes });
const detached = () => {
  const data = epoch.data.slice();
  structuredClone(data, { transfer: [data.buffer] });
  return data;
};

// prettier-ignore
const refusals = [
  ["NaN in an epoch", withEpoch({ data: epoch.data.with(175 + 20, NaN) }), "non-finite", /channel 1, sample 20 is NaN/],
  ["infinity in a trial", withTrials({ data: trials.data.with(2 * 700 + 3, -Infinity) }), "non-finite", /trial 2: channel 0, sample 3 is Infinity/],
  ["a sample that would overflow", withEpoch({ data: epoch.data.with(0, 1e200) }), "non-finite", /too large/],
  ["a flat epoch", withEpoch({ data: new Float32Array(700).fill(187500) }), "flat-epoch", /electrodes/],
  ["a shape that is not the data's", withEpoch({ shape: [4, 100] }), "shape-mismatch", /400 numbers.*has 700/],
  ["a transposed epoch", withEpoch({ shape: [175, 4] }), "shape-mismatch", /transposed/],
  ["transposed trials", withTrials({ shape: [9, 175, 4] }), "shape-mismatch", /transposed/],
  ["other channels than the model's", withEpoch({ data: epoch.data.subarray(175), shape: [3, 175] }), "shape-mismatch", /3 channels.*model has 4/],
  ["an epoch that ends too soon", () => model.predict(slice(epoch, 0, 159)), "shape-mismatch", /159 samples.*need 160/],
  ["trials where an epoch belongs", () => model.predict(trials), "shape-mismatch", /\[channels, samples\]/],
  ["a transferred buffer", withEpoch({ data: detached() }), "shape-mismatch", /has 0/],
  ["a plain array", withEpoch({ data: [...epoch.data] }), "invalid-argument", /Float64Array/],
  ["no epoch", () => model.predict(), "invalid-argument", /epoch/],
  ["a fractional shape", withEpoch({ shape: [4, 17.5] }), "invalid-argument", /shape.*17\.5/],
  ["1-based labels", withTrials({ labels: trials.labels.map((label) => label + 1) }), "invalid-labels", /1-based/],
  ["too few labels", withTrials({ labels: [0, 1] }), "invalid-labels", /2 labels for 9 trials/],
  ["a negative label", withTrials({ labels: trials.labels.with(4, -1) }), "invalid-labels", /labels\[4\] is -1/],
  ["labels as text", withTrials({ labels: trials.labels.map(String) }), "invalid-labels", /labels\[0\] is not a number/],
  ["no labels", withTrials({ labels: undefined }), "invalid-labels", /labels must be/],
  ["one trial per target", () => fit(options, inBlocks(trials, (block) => block === 0)), "too-few-trials", /target 0 \(9 Hz\) has 1 of the 2 .*auto/],
  ["no calibration", () => fit(options), "too-few-trials", /has 0.*cca/],
  ["ecca without one target", () => fit({ ...options, method: "ecca", frequencies: [9, 11, 13, 15] }, trials), "too-few-trials", /target 3/],
  ["nobody to borrow from", withOptions({ method: "gtrca" }), "too-few-trials", /at least 2 in others/],
  ["others for a method that has no use for them", () => fit(options, trials, { others: [trials] }), "unsupported", /lst/],
  ["a window in milliseconds", withOptions({ window: 500 }), "invalid-option", /milliseconds, give 0\.5/],
  ["a short window in milliseconds", withOptions({ window: 50 }), "shape-mismatch", /not milliseconds/],
  ["a latency in milliseconds", withOptions({ latency: 140 }), "invalid-option", /give 0\.14/],
  ["a window too short for CCA", withOptions({ method: "ecca", window: 0.05 }), "window-too-short", /more than 14 samples/],
  ["phases in degrees", withOptions({ phases: [0, 90, 180] }), "invalid-option", /degrees/],
  ["too few phases", withOptions({ phases: [0] }), "invalid-option", /1 phases for 3/],
  ["a misspelt option", withOptions({ harmonic: 3 }), "unknown-option", /"harmonic".*"harmonics"/],
  ["an option in snake case", () => fit({ sample_rate: 250, frequencies: [9] }), "unknown-option", /"sampleRate"/],
  ["a misspelt method", withOptions({ method: "eTRCA" }), "invalid-option", /did you mean "etrca"/],
  ["fbcca by name", withOptions({ method: "fbcca" }), "invalid-option", /"cca" with several bands/],
  ["an unknown fusion", withOptions({ fusion: "sum" }), "invalid-option", /fusion.*signed-square/],
  ["a rate as text", withOptions({ sampleRate: "250" }), "invalid-option", /"sampleRate"/],
  ["no rate", () => fit({ frequencies: [9] }), "invalid-option", /"sampleRate" is required/],
  ["a frequency above Nyquist", withOptions({ frequencies: [9, 11, 130] }), "invalid-option", /frequencies\[2\] is 130/],
  ["harmonics above Nyquist", withOptions({ harmonics: 10 }), "invalid-option", /from 1 to 9/],
  ["bands above Nyquist", withOptions({ sampleRate: 125, bands: 9 }), "invalid-option", /only 6/],
  ["band edges out of order", withOptions({ bands: [{ pass: [6, 90], stop: [8, 100] }] }), "invalid-option", /stop\[0\] < pass\[0\]/],
  ["more neighbours than targets", withOptions({ method: "ms-ecca", ccaNeighbours: 12 }), "invalid-option", /from 1 to 3/],
  ["a shift with no samples to spare", withOptions({ method: "xtrca", maxShift: 0.1 }), "invalid-option", /0\.06 s to spare/],
  ["an unknown augmentation", withOptions({ augment: "ms-same" }), "invalid-option", /augment.*mssame/],
  ["noise in percent", withOptions({ augment: "same", augmentNoise: 5 }), "invalid-option", /from 0 to 1/],
  ["no artificial trials", withOptions({ augment: "same", augmentTrials: 0 }), "invalid-option", /from 1 to 100/],
  ["stcca with no trials of the user", () => fit({ ...options, method: "stcca" }, null, { others: [trials] }), "too-few-trials", /at least one target/],
  ["mdm with a large keyboard", () => fit({ method: "mdm", sampleRate: 250, ...benchmarkTargets() }, simulate({ blocks: 1 })), "limit-exceeded", /9 channels for each of 40/],
  ["too many targets", withOptions({ frequencies: new Float64Array(5000).fill(9) }), "limit-exceeded", /5000 targets/],
  ["too many samples", withEpoch({ shape: [4, 2 ** 30] }), "limit-exceeded", /samples/],
  ["too much memory", () => fit({ method: "cca", sampleRate: 1000, frequencies: Array(1000).fill(9), window: 90 }), "limit-exceeded", /MiB/],
  ["a cut model", () => load(saved.subarray(0, 900)), "damaged-model", /cut or damaged/],
  ["something else than a model", () => load(new TextEncoder().encode("{}")), "damaged-model", /not a saved model/],
  ["a model where a selector belongs", () => loadSelector(saved), "damaged-model", /not a saved selector/],
  ["a newer format", () => load(saved.with(8, 3)), "newer-format", /format 3.*upgrade/],
  ["a buffer for a model", () => load(saved.buffer), "invalid-argument", /Uint8Array/],
  ["learning with etrca", () => model.learn(epoch), "unsupported", /oacca/],
  ["a negative duration", () => samplesIn(-1, 250), "invalid-argument", /-1 s at 250 Hz/],
  ["an accuracy in percent", () => itr(40, 95, 1), "invalid-argument", /percentage/],
  ["evaluating too few blocks", () => evaluate(options, inBlocks(trials, (block) => block < 2)), "too-few-trials", /block 0 left out/],
  ["a misspelt sweep", () => evaluate(options, trials, { window: [0.5] }), "unknown-option", /"windows"/],
  ["a selector with nothing to go by", () => fitSelector({ ...options, method: "cca" }), "too-few-trials", /at rest/],
  ["a simulation without end", () => new Simulator().read(2 ** 31), "limit-exceeded", /samples/],
];

// First, while the heap has no slack for a leak to hide in.
test("memory stays flat over 100,000 predictions and as many refusals", async () => {
  const { memory } = await instantiate();
  const quick = fit({ ...options, bands: 1 }, trials);
  const bad = [
    withEpoch({ data: epoch.data.with(9, NaN) }),
    withOptions({ harmonic: 3 }),
    withOptions({ bands: "3" }),
    () => load(saved.subarray(0, 99)),
  ];
  const before = memory.buffer.byteLength;
  for (let call = 0; call < 100_000; call++) {
    quick.predict(epoch);
    assert.throws(bad[call % bad.length], SsvepError);
  }
  assert.equal(memory.buffer.byteLength, before);
  assert.deepEqual(model.predict(epoch), expected);
});

for (const [name, action, code, message] of refusals) {
  test(`refuses ${name}`, () => {
    assertRefused(action, code, message);
    assert.deepEqual(model.predict(epoch), expected);
  });
}

test("refuses an oversized fit before it copies any samples", async () => {
  const { memory } = await instantiate();
  const before = memory.buffer.byteLength;
  const labels = Array.from({ length: 600 }, (_, index) => index % 3);
  const huge = { data: new Float32Array(600 * 100 * 1000), shape: [600, 100, 1000], labels };
  const whole = { ...options, window: undefined };
  assertRefused(() => fit(whole, huge), "limit-exceeded", /MiB/);
  assertRefused(() => evaluate(whole, huge), "limit-exceeded", /MiB/);
  assertRefused(() => fit({ ...whole, method: "gtrca" }, null, { others: [huge] }), "limit-exceeded", /MiB/);
  assert.equal(memory.buffer.byteLength, before);
});

test("refuses a freed model, and can free it twice", () => {
  const freed = load(saved);
  freed.free();
  freed.free();
  assertRefused(() => freed.predict(epoch), "freed", /free\(\)/);
});

test("any value in any place is used or refused, and nothing traps", () => {
  const values = [
    undefined,
    null,
    NaN,
    -1,
    0,
    1e-300,
    0.5,
    2 ** 32,
    1e300,
    Infinity,
    "",
    "1",
    true,
    1n,
    [],
    [NaN],
    [[1]],
    {},
    Symbol(),
    () => 1,
    new Uint8Array(2),
  ];
  const names = [...Object.keys(model.settings), "shape", "labels", "blocks", "data"];
  let refused = 0;
  for (const method of ["auto", "cca", "ecca", "ms-ecca+ms-etrca", "xtrca", "tdca", "mec", "mdm"]) {
    for (const [name, value] of names.flatMap((name) => values.map((value) => [name, value]))) {
      try {
        const [inOptions, inTrials] = name in trials ? [{}, { [name]: value }] : [{ [name]: value }, {}];
        const fitted = fit({ ...options, method, bands: 1, ...inOptions }, { ...trials, ...inTrials });
        assert.ok(fitted.predict(epoch).scores.every(Number.isFinite));
        fitted.free();
      } catch (error) {
        assert.ok(
          error instanceof SsvepError && error.code !== "internal",
          `${method}, ${name} = ${String(value)}: ${error}`,
        );
        refused++;
      }
    }
  }
  assert.ok(refused > 1000);
});
