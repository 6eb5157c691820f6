// What the docs claim for `auto` and its selector on real recordings. The benchmarks print it all.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { benchmarkTargets, fit, fitSelector, init, readRecording } from "ssvep-wasm";
import { cells, withCommonNoise, withPhases } from "../../benches/accuracy/calibrated.js";
import {
  afterCues,
  withLaterOnsets,
  withoutCalibration,
  withoutLabels,
} from "../../benches/accuracy/learning.js";
import { withSlowRhythm } from "../../benches/accuracy/rhythms.js";
import { blocksOf, mean, percentOf, person, SOURCES, stacked } from "../../benches/lib/people.js";
import { dataPath } from "../../benches/lib/recordings.js";
import { runTrial, slice, tile } from "../../benches/lib/trials.js";
import { isSelected, outcomes, selectionsPerMinute } from "../../benches/selection/people.js";
import { atRest, DEVELOPED_ON, perMinute, SET_UPS, total } from "../../benches/selection/rest.js";
import { needsRecordings } from "../support/recordings.js";
import { slow } from "../support/tiers.js";

await init();

const long = { skip: needsRecordings.skip || slow.skip };
const source = (name) => SOURCES.find((one) => one.name === name);
const over = (name, measure) => mean(source(name).files.map(person).map(measure));

/** The best published method's percent right after 1, 2 and all other blocks, as the docs have them. */
function rivalsOn(name) {
  const page = readFileSync(new URL("../../docs/methods.md", import.meta.url), "utf8");
  const row = new RegExp(`^\\| ${name} \\|(( [\\d.]+ \\|){7})$`, "m").exec(page)[1].split("|");
  return [2, 4, 6].map((column) => Number(row[column]));
}

test("auto keeps its lead on OpenVEP", long, () => {
  const published = ["plain", "redgreen"].flatMap(rivalsOn);
  const found = ["plain", "redgreen"].flatMap((name) => cells(person(name), { window: 1 }));
  assert.ok(
    found.every((accuracy, column) => accuracy > published[column]),
    found.join(),
  );
  assert.ok(mean(found) >= 60, found.join());
});

test("auto leads on laboratory EEG, also under common noise", long, () => {
  const people = source("ucsd").files.map(person);
  const found = people.map((who) => cells(who, { window: 0.5 }));
  rivalsOn("ucsd").forEach((published, column) => {
    assert.ok(mean(found.map((row) => row[column])) >= published, found.join(" "));
  });
  const noisy = people.flatMap((who) => cells(withCommonNoise(who), { window: 0.5 }));
  assert.ok(mean(noisy) >= mean(found.flat()) - 3, `${mean(noisy)} against ${mean(found.flat())}`);
});

test("with one block and phases left out or wrong, auto leads SAME with eTRCA", needsRecordings, () => {
  const [, leftOut, wrong, rival] = withPhases(source("ucsd"));
  assert.ok(leftOut > rival && wrong > leftOut - 3, `${leftOut}, ${wrong} and ${rival}`);
});

test("without calibration, a slow rhythm costs auto less than FBCCA", needsRecordings, () => {
  const who = withSlowRhythm(person("game-0722"));
  assert.ok(withoutCalibration(who) > withoutCalibration(who, { method: "cca" }) + 10);
});

test("auto learns better than OACCA, and better still after four cues", long, () => {
  for (const [name, least] of Object.entries({ ucsd: 75, game: 94, cursor1: 88 })) {
    assert.ok(over(name, (who) => withoutLabels(who)) > least, name);
  }
  assert.ok(over("ucsd", (who) => afterCues(who)) >= 87);
});

test("auto wins back nine tenths of what later onsets cost", long, () => {
  for (const name of ["plain", "game-0721a"]) {
    const [before, shifted, learned] = withLaterOnsets(person(name));
    assert.ok(shifted < before - 20 && learned >= before - (before - shifted) / 10, name);
  }
});

test("guesses among targets that share a frequency do not pass for a later onset", needsRecordings, () => {
  const who = person("plain");
  const model = fit({ ...who.options, window: 1 }, stacked(blocksOf(who, 2, 2)));
  const accuracy = () =>
    percentOf(blocksOf(who, 5, 4), ({ epoch, label }) => model.predict(epoch).label === label);
  const before = accuracy();
  for (const { epoch } of blocksOf(who, 4, 1)) model.learn(epoch);
  assert.ok(accuracy() > before - 10, `${before}, and then ${accuracy()}`);
});

test("the selector types most laboratory trials, and nearly all of them right", needsRecordings, () => {
  const { attended } = outcomes(source("ucsd"), 2);
  assert.ok(percentOf(attended, isSelected) >= 75);
  assert.ok(percentOf(attended.filter(isSelected), ({ right }) => right) >= 96);
});

for (const setUp of SET_UPS.filter(({ cued }) => cued)) {
  test(`with ${setUp.keys} keys, closed eyes type next to nothing and spoil nothing`, needsRecordings, () => {
    const people = DEVELOPED_ON.map((number) => atRest(number, setUp));
    assert.ok(
      perMinute(people) <= 0.1 && people.every((one) => perMinute([one]) <= 1),
      `${perMinute(people)}`,
    );
    assert.ok(total(people, "right") / people.length >= 85);
  });
}

test(
  "the pauses between real trials type next to nothing, though they hold strong alpha",
  needsRecordings,
  () => {
    for (const name of ["course", "gtec2"]) {
      for (const blocks of [0, 2]) {
        assert.ok(
          selectionsPerMinute(outcomes(source(name), blocks).resting) <= 0.5,
          `${name}, ${blocks} blocks`,
        );
      }
    }
  },
);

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
