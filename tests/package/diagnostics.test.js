// Checking a recording before decoding it, and the figures that keep a result honest.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import {
  chanceLevel,
  cutEpochs,
  evaluate,
  init,
  itr,
  outlyingTrials,
  readRecording,
  scalpMap,
  scalpPosition,
  screenChannels,
  signalToNoise,
  simulate,
} from "ssvep-wasm";
import { assertClose, assertRefusal, range } from "../support/files.js";
import { dataPath, needsRecordings } from "../support/recordings.js";

await init();

const tone = (hz, sample, sampleRate = 250, phase = 0) =>
  Math.sin((2 * Math.PI * hz * sample) / sampleRate + phase);
const mean = (values) => values.reduce((sum, value) => sum + value) / values.length;

test("a spectrum holds a sinusoid's power at its frequency, under offset, drift and missing samples", () => {
  for (const sampleRate of [100, 250, 2048]) {
    const length = 20 * sampleRate;
    const data = Float64Array.from(range(length, (at) => 2e4 + at / 10 + 6 * tone(13, at, sampleRate)));
    data.fill(NaN, 9 * sampleRate, 10 * sampleRate);
    const { frequencies, channels } = screenChannels({ data, shape: [1, length], sampleRate });
    const [{ density, trace }] = channels;
    assertClose([frequencies[density.indexOf(Math.max(...density))]], [13], frequencies[1]);
    assertClose([mean(density) * density.length * frequencies[1]], [6 ** 2 / 2], 0.01);
    const expected = range(5 * sampleRate, (at) => 6 * tone(13, at, sampleRate));
    assertClose(trace.subarray(sampleRate, 6 * sampleRate), expected, 0.1);
    assert.equal(trace.filter(Number.isNaN).length, sampleRate);
  }
});

test("flat and noisy channels are named in any unit, even if most are unused", () => {
  for (const unit of [1, 1e-6]) {
    const gains = [1, 1.5, 0.7, 30, 0, 0, 0, 0, 0];
    const rows = gains.flatMap((gain) => range(1000, (at) => unit * (187_500.02 + gain * tone(11, at))));
    const { channels } = screenChannels({ data: Float64Array.from(rows), shape: [9, 1000], sampleRate: 250 });
    assert.deepEqual(
      channels.map(({ fault }) => fault),
      [undefined, undefined, undefined, "noisy", ...Array(5).fill("flat")],
    );
  }
});

test("trials are screened channel by channel, and a blink and a dropout stand out from under hum", () => {
  const quiet = simulate({ frequencies: [9, 11], channels: 3, blocks: 10, duration: 1 });
  const trials = {
    ...quiet,
    sampleRate: 250,
    data: quiet.data.map((value, at) => value + 300 * tone(60.03, at)),
  };
  assert.deepEqual(outlyingTrials(trials), []);
  const row = (trial, channel) => trials.data.subarray(250 * (3 * trial + channel)).subarray(0, 250);
  for (let at = 100; at < 150; at++) row(4, 1)[at] += 400;
  row(17, 0).fill(3);
  assert.deepEqual(outlyingTrials(trials), [4, 17]);
  const { trace, hum, amplitude } = screenChannels(trials).channels[1];
  assertClose([hum], [300 / Math.SQRT2], 5);
  assert.ok(amplitude < 15, String(amplitude));
  assert.equal(Math.floor(trace.indexOf(Math.max(...trace)) / 250), 4);
});

test("signal-to-noise is the power at a harmonic over that of its six neighbours", () => {
  // The third harmonic alone, and a tone three bins above it that leaks a quarter to either side.
  const trial = (phase) => range(500, (at) => 5 * tone(30, at, 250, phase) + tone(31.5, at));
  const measure = (phases) =>
    signalToNoise(
      { sampleRate: 250, frequencies: [10, 50] },
      { data: Float64Array.from(phases.flatMap(trial)), shape: [2, 1, 500], labels: [0, 0] },
    );
  const expected = 10 * Math.log10(25 / (1.5 / 6));
  const [locked, opposed] = [measure([1, 1]), measure([1, 1 + Math.PI])];
  assert.deepEqual([locked.shape, locked.window], [[2, 5, 1], 2]);
  assertClose([locked.single[2], locked.averaged[2], opposed.single[2]], Array(3).fill(expected), 0.01);
  assert.ok(opposed.averaged[2] < -40);
  assert.ok(locked.single.subarray(5).every(Number.isNaN), "the second target has no trials");
});

test("signal-to-noise is about 0 dB without a response, and absent where it cannot be measured", () => {
  const options = { sampleRate: 250, frequencies: [17, 21, 70] };
  const [silent, responding] = [0, 1].map((response) =>
    simulate({ ...options, channels: 1, blocks: 40, duration: 2, response }),
  );
  const of = (trials, more) => signalToNoise({ ...options, harmonics: 2, ...more }, trials).single;
  assertClose(of(silent).subarray(0, 5), Array(5).fill(0), 2);
  const [first, , second, , , beyond] = of(responding);
  assert.ok(first > 3 && second > 3, `${first} and ${second}`);
  assert.ok(Number.isNaN(beyond), "140 Hz is past the Nyquist frequency");
  assert.ok(Number.isNaN(of(responding, { window: 0.2 })[0]), "0.2 s cannot tell 17 Hz from its neighbours");

  const humming = { ...silent, data: silent.data.map((value, at) => value + 20 * tone(50, at)) };
  const hum = (mains) => of(humming, { frequencies: [17, 25, 70], mains })[3];
  assert.ok(Number.isNaN(hum()) && hum([60]) > 6, "hum at 50 Hz must not pass for a harmonic of 25 Hz");
});

test("10-10 names have their places, however a file spells them", () => {
  const polar = (name) => {
    const [x, y] = scalpPosition(name);
    return [90 * Math.hypot(x, y), (Math.atan2(x, y) * 180) / Math.PI];
  };
  // Degrees from the vertex, and round from the nose to the right.
  const sites = {
    Oz: [72, 180],
    Iz: [90, 180],
    Pz: [36, 180],
    O1: [72, -162],
    Fp2: [72, 18],
    PO8: [72, 144],
    C3: [36, -90],
    T8: [72, 90],
    TP9: [90, -108],
  };
  for (const [name, place] of Object.entries(sites)) assertClose(polar(name), place, 1e-9);
  assertClose(polar("P3"), [48, -141], 3);
  for (const name of ["EEG O1-Ref", "o1..", "O1-A2"])
    assert.deepEqual(scalpPosition(name), scalpPosition("O1"));
  assert.deepEqual(scalpPosition("T5"), scalpPosition("P7"));
  for (const name of ["Channel 1", "EXG2", "Right AUX", "O5", "C11", "z", "", "Ö1", "A1"])
    assert.equal(scalpPosition(name), undefined, name);
});

test("a scalp map meets its values at the electrodes, and is blank where nothing was measured", () => {
  const { pixels, size, radius } = scalpMap(["O1", "O2", "Pz", "EOG", "Fz"], [1, -1, 0.5, 99, NaN]);
  const at = (name) => {
    const [x, y] = scalpPosition(name).map((value) => value / radius / 2);
    return pixels[size * Math.floor(size * (0.5 - y)) + Math.floor(size * (0.5 + x))];
  };
  assertClose(["O1", "O2", "Pz"].map(at), [1, -1, 0.5], 0.01);
  assert.ok(Number.isNaN(at("Fz")) && !pixels.some((value) => Math.abs(value) > 1));
});

test("bad input is refused by name", () => {
  const trials = { ...simulate({ frequencies: [9, 11], channels: 2, blocks: 1 }), sampleRate: 250 };
  const snr = (more) => () => signalToNoise({ sampleRate: 250, frequencies: [9, 11], ...more }, trials);
  assertRefusal(snr({ latency: 5 }), "invalid-option", /latency is 5/);
  assertRefusal(snr({ window: NaN }), "invalid-option", /window/);
  assertRefusal(snr({ frequencies: [9] }), "invalid-labels", /a label is 1/);
  assertRefusal(snr({ harmonics: 1e6 }), "limit-exceeded", /harmonics/);
  assertRefusal(() => screenChannels({ ...trials, sampleRate: 0 }), "invalid-argument", /sampleRate/);
  assertRefusal(() => screenChannels({ ...trials, shape: [2, 7] }), "shape-mismatch", /\[2, 7\]/);
  assertRefusal(() => outlyingTrials({ ...trials, data: trials.data.with(0, NaN) }), "non-finite", /trial 0/);
  assertRefusal(() => scalpMap(["Oz"], [1, 2]), "shape-mismatch", /2 values for 1 channels/);
  assertRefusal(() => chanceLevel([]), "invalid-argument", /labels/);
});

test("20 trials of two targets need more than 70% to beat guessing", () => {
  assert.deepEqual(chanceLevel(Uint8Array.from(range(20, (trial) => trial % 2))), { level: 0.5, bound: 0.7 });
});

test("guessing has no pooled ITR to speak of, although its small blocks have", () => {
  const stimuli = { sampleRate: 250, frequencies: [17, 19] };
  const trials = simulate({ ...stimuli, channels: 2, blocks: 200, response: 0 });
  const outcome = evaluate({ ...stimuli, method: "cca", window: 0.5, bands: 1 }, trials);
  assert.ok(outcome.pooledItr < 1 && outcome.itr > 5, `${outcome.pooledItr} and ${outcome.itr}`);
  assert.deepEqual(
    [outcome.pooledItr, ...outcome.pooledItrInterval],
    [outcome.accuracy, ...outcome.accuracyInterval].map((accuracy) => itr(2, accuracy, 1)),
  );
});

test("muse/run-1.csv has the ITR of its 30 trials in 32, and a response", needsRecordings, () => {
  const recording = readRecording(readFileSync(dataPath("muse/run-1.csv")));
  const trials = cutEpochs(recording, { frequencies: { 1: 30, 2: 20 }, seconds: 2.5 });
  const options = { sampleRate: 256, frequencies: trials.frequencies, latency: 0.5, harmonics: 1 };
  const { pooledItr } = evaluate({ ...options, method: "cca", bands: 1 }, trials);
  assertClose([pooledItr], [itr(2, 30 / 32, 2.5)], 1e-9);
  assert.ok(Math.max(...signalToNoise(options, trials).single) > 6);
});
