// Finding each event code's flicker and its timing, and comparing methods in pairs.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { findResponses, init, meanAccuracy, pairedTest, readRecording, simulate } from "ssvep-wasm";
import { experiment } from "../support/experiment.js";
import { assertClose, assertRefusal, range } from "../support/files.js";
import { dataPath, needsRecordings } from "../support/recordings.js";
import { slow } from "../support/tiers.js";

await init();

const responsesIn = (eeg) =>
  Object.fromEntries(
    findResponses(eeg).flatMap(({ label, finding: { response } }) => (response ? [[label, response]] : [])),
  );
const each = (responses, field) =>
  Object.fromEntries(Object.entries(responses).map(([label, response]) => [label, response[field]]));

test("free-running lights are found long after their cues, and rest and common marks are not", () => {
  const targets = { 1: [13], 2: [17], 3: [8.57], 4: null };
  const found = responsesIn(experiment({ targets, marks: { go: 1.8, stop: 5 } }));
  assert.deepEqual(Object.keys(found), ["1", "2", "3"]);
  assertClose(Object.values(each(found, "frequency")), [13, 17, 8.57], 0.05);
  for (const { start, end, locked, times, decibels } of Object.values(found)) {
    assertClose([start, end], [2, 5], 0.3);
    assert.equal(locked, false);
    const at = (seconds) => decibels[times.findIndex((time) => time >= seconds)];
    assert.ok(at(3.5) > at(0.5) + 5);
  }
});

test(
  "locked targets that share a frequency are told apart by phase, at any rate and with many channels",
  slow,
  () => {
    const targets = { a: [12, 0], b: [12, Math.PI / 2], c: [15, 0], d: [15, Math.PI] };
    const design = {
      targets,
      isLocked: true,
      period: 1.5,
      start: 0.14,
      end: 1.14,
      sampleRate: 1000,
      channels: 20,
    };
    const found = responsesIn(experiment(design));
    assert.deepEqual(each(found, "frequency"), { a: 12, b: 12, c: 15, d: 15 });
    assert.deepEqual(each(found, "phase"), { a: 0, b: Math.PI / 2, c: 0, d: Math.PI });
    assertClose([found.a.start, found.a.end], [0.14, 1.14], 0.1);
  },
);

test("the fundamental is named though a harmonic is stronger, or is another target", () => {
  const targets = { 1: [7.5], 2: [15], 3: [21] };
  const found = responsesIn(experiment({ targets, harmonics: [1.2, 2.4, 1.2] }));
  assert.deepEqual(each(found, "frequency"), { 1: 7.5, 2: 15, 3: 21 });
});

test("alpha, hum and drift are no response, however few the trials", slow, () => {
  for (const rounds of [1, 2, 8]) {
    const eeg = experiment({
      targets: { 1: null, 2: null, 3: null },
      rounds,
      seed: rounds,
      marks: { go: 1 },
    });
    assert.deepEqual(responsesIn(eeg), {}, `${rounds} rounds`);
  }
});

test("one long trial of each target is enough, and a trial marked twice counts once", () => {
  const once = experiment({ targets: { 1: [15], 2: [20] }, rounds: 1, period: 20, start: 0, end: 18 });
  assert.deepEqual(each(responsesIn(once), "frequency"), { 1: 15, 2: 20 });

  const eeg = experiment({ targets: { 1: [13], 2: [17], 3: [21] }, isLocked: true });
  const events = eeg.events.flatMap((event) => [event, { ...event, label: `again ${event.label}` }]);
  const verdicts = findResponses({ ...eeg, events }).map(({ finding }) => finding.verdict);
  assert.deepEqual(verdicts.sort(), ["clear", "clear", "clear", "echo", "echo", "echo"]);
});

test("stored trials are searched by label", () => {
  const stimuli = { sampleRate: 250, frequencies: [9, 11, 14, 16] };
  const trials = simulate({ ...stimuli, blocks: 10, duration: 1.2, noise: 0.5 });
  const found = responsesIn({ ...trials, sampleRate: 250 });
  assertClose(Object.values(each(found, "frequency")), stimuli.frequencies, 0.2);
});

test("odd input gives no response or a clear refusal", () => {
  const eeg = experiment({ targets: { 1: [13], 2: [17] }, rounds: 6 });
  const [, length] = eeg.shape;
  const damaged = eeg.data.map((value, at) => (at < length ? 7 : at % length < 300 ? NaN : value));
  assert.deepEqual(each(responsesIn({ ...eeg, data: damaged }), "frequency"), { 1: 13, 2: 17 });
  const everywhere = range(50, (at) => ({ sample: at * at * 40, label: String(at % 7) }));
  for (const odd of [
    { data: eeg.data.map(() => 0) },
    { data: eeg.data.map(() => NaN) },
    { events: [] },
    {
      events: [
        { sample: 4e9, label: "late" },
        { sample: length - 1, label: "last" },
      ],
    },
    { sampleRate: 1 },
    { sampleRate: 1e6 },
    { data: eeg.data.slice(0, 4), shape: [4, 1], events: everywhere },
  ])
    assert.deepEqual(responsesIn({ ...eeg, ...odd }), {});
  for (const sampleRate of [12, 30, 399])
    findResponses({ ...eeg, sampleRate, events: everywhere, gaps: [5, 900, 1e9] });
  assertRefusal(() => findResponses({ ...eeg, sampleRate: 0 }), "invalid-argument", /sampleRate is 0/);
  assertRefusal(() => findResponses({ ...eeg, channels: ["Oz"] }), "shape-mismatch", /1 names for 4/);
  assertRefusal(() => findResponses({ ...eeg, labels: [0, 1] }), "invalid-labels", /2 labels for 1/);
});

test("real recordings give their frequencies", { skip: needsRecordings.skip || slow.skip }, () => {
  for (const [name, expected] of Object.entries({
    "exoskeleton/run-1.gdf": { 33025: 13, 33026: 21, 33027: 17 },
    "muse/run-1.csv": { 1: 30, 2: 20 },
    "muse/run-2.csv": { 1: 30, 2: 20 },
  })) {
    const found = each(responsesIn(readRecording(readFileSync(dataPath(name)))), "frequency");
    assert.deepEqual(Object.keys(found), Object.keys(expected));
    assertClose(Object.values(found), Object.values(expected), 0.15);
  }
});

test("a paired test counts the trials on which two methods differ", () => {
  const person = { labels: [0, 1, 2, 0], first: [0, 1, 2, 1], second: [0, 0, 0, 1] };
  assert.deepEqual(pairedTest([person]), {
    ...{ onlyFirst: 2, onlySecond: 0, pOverTrials: 0.5, pOverPeople: undefined },
    difference: { mean: 0.5, interval: undefined },
  });
  const { pOverTrials, pOverPeople } = pairedTest(range(6, () => person));
  assertClose([pOverTrials, pOverPeople], [2 ** -11, 2 ** -5], 1e-12);
  assertRefusal(() => pairedTest([{ ...person, first: [0] }]), "shape-mismatch", /4 labels but 1 and 4/);
  assertRefusal(() => pairedTest([]), "invalid-argument", /nobody/);
  assertClose(meanAccuracy([{ correct: 24, trials: 24 }]).interval, [0.862, 1], 1e-3);
});
