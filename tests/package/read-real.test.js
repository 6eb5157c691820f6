import assert from "node:assert/strict";
import { readFileSync, readdirSync } from "node:fs";
import { test } from "node:test";
import {
  cutEpochs,
  evaluate,
  groupFiles,
  init,
  openFile,
  openFiles,
  readEpochs,
  readRecording,
} from "ssvep-wasm";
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

test("files with awkward events, dropped together, give their right answers", needsRecordings, async () => {
  const names = readdirSync(dataPath("failing-2")).filter((name) => name !== "README.md");
  const answers = {};
  for (const set of groupFiles(names.map((name) => new File([bytes(`failing-2/${name}`)], name)))) {
    const { recording, epochs } = await openFiles(set, { frequencies: [12, 15] });
    const { sampleRate, shape, data, warningDetails } = recording ?? epochs;
    const marks = epochs?.labels ?? recording.events.map(({ sample, label }) => `${sample}:${label}`);
    const codes = warningDetails.map(({ code }) => code);
    answers[set[0].name] = [sampleRate, shape.join("x"), Math.round(data[0]), ...marks, ...codes].join(" ");
  }
  const [codes, markers] = ["100:1 500:2", "100:Stimulus/S  1 500:Stimulus/S  2"];
  assert.deepEqual(answers, {
    "analog-trigger.edf": `250 3x1000 100 ${codes} events-left-out`,
    "contrary-warnings.csv": "300 10x400 100 channels-left-out",
    "data.bdf": `250 3x1000 100 ${codes}`,
    "erratic-stamps.csv": "117 3x2000 100 rate-doubtful gaps",
    "fieldtrip-trials.mat": "250 4x3x250 106 0 1 0 1 events-doubtful",
    "inserted-tag_raw.fif": `250 3x1000 100 ${codes}`,
    "marker-comma.vhdr": `250 3x1000 100 ${markers} events-left-out`,
    "markers-no-title.vhdr": `250 3x1000 100 ${markers} damaged`,
    "microvolts-as-volts_raw.fif": "250 3x1000 100000000 unit-doubtful",
    "month-name.txt": "250 3x300 100",
    "numbered-header.csv": "250 3x500 100 layout-guessed",
    "run_raw.fif": `250 3x1000 100 ${codes}`,
    "trigger-step.bdf": "250 3x1000 100 100:1 500:3 events-doubtful",
    "vamp.ahdr": `250 3x1000 100 ${markers}`,
    "wide-brackets.csv": "250 3x300 100",
  });
});
