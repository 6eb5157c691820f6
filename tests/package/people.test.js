// What the docs claim for `auto` and its selector on real recordings. The benchmarks print it all.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { benchmarkTargets, fitSelector, init, readRecording } from "ssvep-wasm";
import { cells, withCommonNoise } from "../../benches/accuracy/calibrated.js";
import { afterCues, withLaterOnsets, withoutLabels } from "../../benches/accuracy/learning.js";
import { mean, percentOf, person, SOURCES } from "../../benches/lib/people.js";
import { dataPath } from "../../benches/lib/recordings.js";
import { runTrial, slice, tile } from "../../benches/lib/trials.js";
import { isSelected, outcomes } from "../../benches/selection/people.js";
import { needsRecordings } from "../support/recordings.js";

await init();

const filesOf = (source) => SOURCES.find(({ name }) => name === source).files;
const over = (source, measure) => mean(filesOf(source).map(person).map(measure));

test("auto keeps its lead on OpenVEP", needsRecordings, () => {
  const published = [39.4, 51.2, 65.3, 27.2, 37.5, 55.9];
  const found = ["plain", "redgreen"].flatMap((name) => cells(person(name), { window: 1 }));
  assert.ok(
    found.every((accuracy, column) => accuracy > published[column]),
    found.join(),
  );
  assert.ok(mean(found) >= 54.1, found.join());
});

test("auto keeps up on laboratory EEG, also under common noise", needsRecordings, () => {
  const people = filesOf("ucsd").map(person);
  const found = people.map((who) => cells(who, { window: 0.5 }));
  [78, 86, 93.3].forEach((published, column) => {
    assert.ok(mean(found.map((row) => row[column])) >= published - 2.5, found.join(" "));
  });
  const noisy = people.flatMap((who) => cells(withCommonNoise(who), { window: 0.5 }));
  assert.ok(mean(noisy) >= mean(found.flat()) - 3, `${mean(noisy)} against ${mean(found.flat())}`);
});

test("auto learns better than OACCA, and better still after four cues", needsRecordings, () => {
  for (const [source, least] of Object.entries({ ucsd: 75, game: 94, cursor1: 88 })) {
    assert.ok(over(source, (who) => withoutLabels(who)) > least, source);
  }
  assert.ok(over("ucsd", (who) => afterCues(who)) >= 87);
});

test("auto wins back nine tenths of what later onsets cost", needsRecordings, () => {
  for (const name of ["plain", "game-0721a"]) {
    const [before, shifted, learned] = withLaterOnsets(person(name));
    assert.ok(shifted < before - 20 && learned >= before - (before - shifted) / 10, name);
  }
});

test("the selector types most laboratory trials, and nearly all of them right", needsRecordings, () => {
  const attended = filesOf("ucsd").flatMap((file) => outcomes("ucsd", file, 2).attended);
  assert.ok(percentOf(attended, isSelected) >= 70);
  assert.ok(percentOf(attended.filter(isSelected), ({ right }) => right) >= 96);
});

test("without calibration, real alpha, blinks and jaw clenches select nothing", needsRecordings, () => {
  const eeg = readRecording(readFileSync(dataPath("formats/openbci-gui-v6.txt")));
  const selector = fitSelector({ sampleRate: 250, ...benchmarkTargets() }, null, {
    rest: slice(eeg, 0, 7500),
  });
  const epochs = tile(slice(eeg, 7500, eeg.shape[1] - 7500), 1035);
  assert.deepEqual(
    epochs.map((epoch) => runTrial(selector, epoch, 250).state),
    Array(14).fill("none"),
  );
});
