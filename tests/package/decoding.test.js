import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import {
  benchmarkTargets,
  evaluate,
  fit,
  fitSelector,
  init,
  itr,
  load,
  methods,
  samplesIn,
  simulate,
} from "ssvep-wasm";
import { epochOf, epochsOf } from "../support/trials.js";

await init();

const stimuli = { frequencies: [11, 8.2, 14.4, 9.4], phases: [0, 1.5, 3, 4.5] };
const options = { ...stimuli, sampleRate: 250, window: 0.8 };
const record = (more) =>
  simulate({ ...stimuli, channels: 5, response: 2.5, blocks: 3, duration: 1, ...more });
const [trials, later] = [record(), record({ seed: 1 })];
const people = [1, 2].map((person) => record({ person }));

for (const { name, otherPeople } of methods()) {
  test(`${name} decodes simulated EEG, and scores identically once saved and loaded`, () => {
    const model = fit({ ...options, method: name }, trials, { others: otherPeople > 0 ? people : undefined });
    const loaded = load(model.save());
    const predictions = epochsOf(later).map((epoch) => model.predict(epoch));
    const right = predictions.filter(({ label }, index) => label === later.labels[index]).length;
    // Of 12. The narrow filters of `mdm` are meant for longer windows than this.
    assert.ok(right >= (name === "mdm" ? 7 : 11), `${right} right`);
    assert.deepEqual(
      epochsOf(later).map((epoch) => loaded.predict(epoch)),
      predictions,
    );
    assert.deepEqual(loaded.settings, model.settings);
  });
}

test("the types name every method, and the manual every error code", () => {
  const read = (path) => readFileSync(new URL(`../../${path}`, import.meta.url), "utf8");
  const union = (source, name) =>
    new RegExp(`type ${name} =([^;]+);`).exec(source)[1].match(/(?<=")[\w+-]+(?=")/g);
  assert.deepEqual(
    union(read("dist/wasm/decoders.d.ts"), "Method"),
    methods().map(({ name }) => name),
  );

  const codes = ["dist/wasm/decoders.d.ts", "dist/lib/error.d.ts"].flatMap((file) =>
    union(read(file), "ErrorCode"),
  );
  for (const name of codes) assert.ok(read("docs/api.md").includes(`\`${name}\``), name);
});

test("the table of methods gives their traits", () => {
  const having = (trait) =>
    methods()
      .filter(trait)
      .map(({ name }) => name);
  assert.ok(having((method) => method.learnsInUse).includes("oacca"));
  for (const { name, otherPeople, learnsInUse, usesBands, options: own } of methods()) {
    const others = otherPeople > 0 ? people : undefined;
    const model = fit({ ...options, method: name, augment: "same" }, trials, { others });
    assert.equal(model.settings.augment !== undefined, own.includes("augment"), name);
    assert.equal(model.settings.bands.length > 0, usesBands, name);
    for (const option of own) assert.notEqual(model.settings[option], undefined, `${name}: ${option}`);
    const learn = () => model.learn(epochOf(later, 0));
    if (learnsInUse) learn();
    else assert.throws(learn, { code: "unsupported" });
  }
  for (const method of having((method) => !method.canSelect))
    assert.throws(() => fitSelector({ ...options, method }, trials), { code: "unsupported" });
});

test("samplesIn rounds a decimal half up, as the decoders do", () => {
  assert.deepEqual([samplesIn(2.01, 250), samplesIn(0.13, 250), samplesIn(0, 250)], [503, 33, 0]);
});

test("takes typed arrays of any kind, and leaves them unchanged", () => {
  const single = {
    ...trials,
    data: Float32Array.from(trials.data),
    labels: BigInt64Array.from(trials.labels, BigInt),
  };
  const copy = single.data.slice();
  const typed = { ...options, frequencies: Float64Array.from(options.frequencies) };
  const double = { ...trials, data: Float64Array.from(copy), labels: Uint8Array.from(trials.labels) };
  assert.deepEqual(
    fit(typed, single).predict(epochOf(single, 0)),
    fit(options, double).predict(epochOf(double, 0)),
  );
  assert.deepEqual(single.data, copy);
});

test("methods without calibration ignore it, whatever it holds", () => {
  const [plain, given] = [undefined, { data: null, shape: [1] }].map((calibration) =>
    fit({ ...options, method: "cca" }, calibration),
  );
  assert.deepEqual(given.predict(epochOf(later, 0)), plain.predict(epochOf(later, 0)));
  assert.equal(given.channels, undefined);
});

test("a model reports what it used, and those settings repeat it", () => {
  const slow = record({ sampleRate: 125 });
  const model = fit({ ...stimuli, method: "tdca", sampleRate: 125 }, slow);
  const { harmonics, window, bands, delays, components, ccaNeighbours } = model.settings;
  assert.deepEqual([harmonics, window, delays, components, ccaNeighbours], [4, 107 / 125, 5, 8, undefined]);
  assert.deepEqual(bands[0], { pass: [6, 54], stop: [4, 60] });
  assert.deepEqual(fit(model.settings, slow).predict(epochOf(slow, 0)), model.predict(epochOf(slow, 0)));

  const { filters, patterns, templates } = model.inspect(4);
  assert.deepEqual(
    [filters.shape, patterns.shape, templates.shape],
    [
      [8, 6, 5],
      [8, 5],
      [4, 5, 107],
    ],
  );
  assert.equal(fit(options, trials).tuning.remainder.length, 3);
});

test("evaluate reports progress, and stops with the caller's own error", () => {
  const steps = [];
  const { blocks, ...unblocked } = trials;
  const result = evaluate(options, unblocked, {
    windows: [0.4, 0.8],
    onProgress: ({ done, total }) => steps.push(`${done}/${total}`),
  });
  assert.deepEqual(steps, ["1/6", "2/6", "3/6", "4/6", "5/6", "6/6"]);
  assert.deepEqual(
    result.blocks.map(({ block }) => block),
    [...new Set(blocks)],
  );
  assert.deepEqual([result.accuracy, result.itr, result.confusion[2]], [1, itr(4, 1, 1.3), [0, 0, 3, 0]]);

  const cancelled = new Error("cancelled");
  const onProgress = () => {
    throw cancelled;
  };
  assert.throws(
    () => evaluate(options, trials, { onProgress }),
    (error) => error === cancelled,
  );
});

test("the simulator is seeded, and hard enough for short windows to err", () => {
  assert.deepEqual(record(), trials);
  const [session, settings] = [simulate({ blocks: 4 }), { sampleRate: 250, ...benchmarkTargets() }];
  const accuracy = (method, window) => evaluate({ ...settings, method, window }, session).accuracy;
  assert.ok(accuracy("etrca", 0.5) > accuracy("cca", 0.5) + 0.3);
  assert.ok(accuracy("etrca", 0.3) < 0.85 && accuracy("etrca", 1) > 0.95);
});
