import assert from "node:assert/strict";
import { test } from "node:test";
import { cutEpochs, init, readEpochs, writeEpochs } from "ssvep-wasm";
import { assertRefusal, range } from "../support/files.js";

await init();

const events = Object.entries({
  0: "2",
  10: "rest",
  20: "1",
  30: "left",
  40: "1",
  50: "2",
  60: "1",
  98: "2",
});
const recording = {
  sampleRate: 10,
  data: Float32Array.from(range(200)),
  shape: [2, 100],
  events: events.map(([sample, label]) => ({ sample: Number(sample), label })),
};
const options = { frequencies: { 1: 4, 2: 3, left: 3 }, seconds: 0.25 };

test("trials are cut at the events that have a frequency, and the rest are counted", () => {
  const { data, shape, labels, blocks, frequencies, names, skipped, warnings } = cutEpochs(
    recording,
    options,
  );
  assert.deepEqual([...data.subarray(0, 12)], [0, 1, 2, 100, 101, 102, 20, 21, 22, 120, 121, 122]);
  assert.deepEqual(
    { shape, labels, blocks, frequencies, names, skipped },
    {
      shape: [6, 2, 3],
      labels: [0, 1, 0, 1, 0, 1],
      blocks: [0, 0, 1, 1, 2, 2],
      frequencies: [3, 4],
      names: ["2, left", "1"],
      skipped: { unmapped: 1, pastEnd: 1, interrupted: 0 },
    },
  );
  assert.match(warnings[0], /past the end: 1/);
  assert.deepEqual(cutEpochs(recording, { ...options, phases: { 2: 1 } }).names, ["left", "2", "1"]);
  assert.deepEqual(cutEpochs(recording, { ...options, blockCount: 2 }).blocks, [0, 0, 0, 0, 1, 1]);
});

test("a trial across a gap or a missing sample is left out", () => {
  const broken = { ...recording, data: recording.data.with(141, NaN), gaps: [20, 31] };
  assert.equal(cutEpochs(broken, options).skipped.interrupted, 2);
});

test("an event's id is never taken for a frequency", () => {
  assertRefusal(
    () => cutEpochs(recording, { frequencies: {}, seconds: 1 }),
    "missing-hint",
    /"2", "rest", "1"/,
  );
  assertRefusal(() => cutEpochs(recording, { seconds: 1 }), "invalid-option", /"frequencies" is required/);
});

test("cuts that cannot work are refused", () => {
  assertRefusal(
    () => cutEpochs(recording, { ...options, seconds: 1e99 }),
    "invalid-option",
    /7 run past the end/,
  );
  assertRefusal(() => cutEpochs(recording, { ...options, seconds: NaN }), "invalid-option", /NaN/);
  assertRefusal(() => cutEpochs({ ...recording, shape: [2, 99] }, options), "shape-mismatch", /200 numbers/);
});

test("written epochs read back the same, without hints", () => {
  const epochs = { ...cutEpochs(recording, options), latency: 0.1, channels: ["Öz", "O1"] };
  const back = readEpochs(writeEpochs(epochs));
  for (const part of [
    "data",
    "shape",
    "labels",
    "blocks",
    "sampleRate",
    "frequencies",
    "phases",
    "channels",
    "names",
    "latency",
  ]) {
    assert.deepEqual(back[part], epochs[part], part);
  }
  const least = {
    data: new Float32Array([1, 2]),
    shape: [1, 1, 2],
    labels: new Uint8Array(1),
    blocks: [0],
    sampleRate: 9,
    frequencies: new Float64Array([2]),
  };
  assert.deepEqual(readEpochs(writeEpochs(least)).shape, [1, 1, 2]);
  assertRefusal(() => writeEpochs({ ...epochs, labels: [0] }), "shape-mismatch", /"labels" has 1 entries/);
  assertRefusal(
    () => writeEpochs({ ...epochs, frequencies: [3], phases: [0], names: undefined }),
    "invalid-labels",
    /holds 1/,
  );
});
