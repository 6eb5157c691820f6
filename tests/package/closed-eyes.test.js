// The simulator's closed eyes.

import assert from "node:assert/strict";
import { test } from "node:test";
import { init, simulate, Simulator } from "ssvep-wasm/decode";

await init();
const [RATE, CHANNELS] = [250, 7];
const [COSINES, SINES] = [Math.cos, Math.sin].map((wave) =>
  Float64Array.from({ length: RATE }, (_, n) => wave((2 * Math.PI * n) / RATE)),
);

/** The power from 8 to 13 Hz in each second of interleaved samples, averaged over the channels. */
function alphaPowers(samples) {
  return Array.from({ length: samples.length / (RATE * CHANNELS) }, (_, second) => {
    let power = 0;
    for (let channel = 0; channel < CHANNELS; channel++) {
      for (let hertz = 8; hertz <= 13; hertz++) {
        let [re, im] = [0, 0];
        for (let n = 0; n < RATE; n++) {
          const value = samples[(second * RATE + n) * CHANNELS + channel];
          re += value * COSINES[(hertz * n) % RATE];
          im += value * SINES[(hertz * n) % RATE];
        }
        power += (2 * (re ** 2 + im ** 2)) / RATE ** 2 / CHANNELS;
      }
    }
    return power;
  });
}

const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;

// The bounds are the range of nine people's closed eyes in Zyma et al. 2019.
test("closed eyes give alpha that is as strong as real people's, and waxes and wanes as theirs does", () => {
  const people = [0, 1, 2].map((person) => {
    const powers = alphaPowers(
      new Simulator({ person, channels: CHANNELS, eyesClosed: true }).read(120 * RATE),
    );
    const logs = powers.map(Math.log);
    const swings = logs.map((log) => log - mean(logs));
    const variance = mean(swings.map((swing) => swing ** 2));
    const memory = mean(swings.slice(1).map((swing, index) => swing * swings[index])) / variance;
    return { microvolts: Math.sqrt(mean(powers)), waxing: Math.sqrt(variance), memory };
  });
  for (const [name, least, most] of [
    ["microvolts", 5.4, 9.3],
    ["waxing", 0.47, 1.11],
    ["memory", 0.2, 0.74],
  ]) {
    const found = mean(people.map((person) => person[name]));
    assert.ok(found > least && found < most, `${name} is ${found}`);
  }
});

test("closed eyes see no flicker", () => {
  const { data } = simulate({ eyesClosed: true, frequencies: [15], blocks: 2 });
  assert.deepEqual(data, simulate({ eyesClosed: true, frequencies: [15], blocks: 2, response: 0 }).data);
});

test("opening the eyes again gives the recording that would have been", () => {
  const [blinking, steady] = [0, 1].map(() => new Simulator({ channels: CHANNELS, seed: 3 }));
  const readBoth = (seconds) => [blinking, steady].map((simulator) => simulator.read(seconds * RATE));
  for (const simulator of [blinking, steady]) simulator.lookAt({ frequency: 15, onset: 0 });
  assert.deepEqual(...readBoth(1));
  blinking.setEyesClosed(true);
  const [closed, open] = readBoth(20).map((samples) => mean(alphaPowers(samples)));
  assert.ok(closed > 2 * open, `${closed} against ${open}`);
  blinking.setEyesClosed(false);
  readBoth(5);
  assert.deepEqual(...readBoth(1));
  assert.throws(() => blinking.setEyesClosed("yes"), { name: "SsvepError", message: /eyesClosed/ });
});
