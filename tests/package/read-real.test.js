import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { cutEpochs, evaluate, init, openFile, readEpochs, readRecording } from "ssvep-wasm";
import { assertRefusal } from "../support/files.js";
import { dataPath, needsRecordings, readJson, readNpy } from "../support/recordings.js";

await init();

const bytes = (name) => readFileSync(dataPath(name));

test("one OpenBCI recording reads the same under three headers", needsRecordings, () => {
  const [v4, v5, v6] = [4, 5, 6].map((version) =>
    readRecording(bytes(`formats/openbci-gui-v${version}.txt`)),
  );
  assert.deepEqual([v4.shape, v4.sampleRate, v4.data[0], v4.data[7001]], [[8, 1000], 250, 61379.36, 2118.7]);
  assert.deepEqual({ ...v5, omitted: [] }, { ...v4, omitted: [] });
  assert.deepEqual([v6.channels, v6.data.slice(0, 1000), v6.gaps], [v4.channels, v4.data.slice(0, 1000), []]);
  assert.equal(Math.round(v6.shape[1] / 250), 90);
});

test("the XDF examples read as in pyxdf", needsRecordings, () => {
  const minimal = readRecording(bytes("formats/minimal.xdf"));
  assert.deepEqual([minimal.shape, minimal.data[0], minimal.data[9]], [[3, 9], 192, 255]);
  assert.deepEqual(
    minimal.events.map(({ sample }) => sample),
    [1, 2, 3, 4, 5, 6, 7, 8, 8],
  );
  const resets = readRecording(bytes("formats/clock_resets.xdf"));
  assert.deepEqual([resets.shape, resets.events.length, resets.gaps.length], [[8, 27815], 175, 1]);
  assertRefusal(() => readRecording(bytes("formats/empty_streams.xdf")), "missing-hint", /no EEG stream/);
});

test("CCA gets 30 of the 32 whole trials in each Muse run", needsRecordings, () => {
  for (const [run, pastEnd] of [
    [1, 0],
    [2, 1],
  ]) {
    const recording = readRecording(bytes(`muse/run-${run}.csv`));
    assert.deepEqual([recording.shape, recording.sampleRate, recording.warnings], [[5, 30732], 256, []]);
    const epochs = cutEpochs(recording, { frequencies: { 1: 30, 2: 20 }, seconds: 2.5 });
    const options = {
      method: "cca",
      sampleRate: 256,
      frequencies: epochs.frequencies,
      latency: 0.5,
      bands: 1,
      harmonics: 1,
    };
    assert.deepEqual([evaluate(options, epochs).accuracy, epochs.skipped.pastEnd], [30 / 32, pastEnd]);
  }
});

test("arrays are read with the JSON beside them", needsRecordings, () => {
  const hints = (name) => openFile(bytes(`${name}.json`)).hints;
  const epochs = readEpochs(bytes("openvep/plain.npy"), hints("openvep/plain"));
  assert.deepEqual(epochs.data, Float64Array.from(readNpy("openvep/plain.npy").data));
  assert.deepEqual(epochs.blocks, readJson("openvep/plain.json").blocks);
  const run = readRecording(bytes("exoskeleton/run-1.npy"), { ...hints("exoskeleton/run-1"), unit: "uV" });
  assert.deepEqual([run.channels[0], run.events], ["Oz", readJson("exoskeleton/run-1.json").events]);
});
