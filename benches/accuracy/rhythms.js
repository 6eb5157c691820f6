// `auto` without calibration, when other people's alpha is added to real trials.

import { mean, person, SOURCES } from "../lib/people.js";
import { readNpy } from "../lib/recordings.js";
import { printTable } from "../lib/table.js";
import { bestRival, withoutCalibration } from "./learning.js";

/** @typedef {import("../lib/people.js").Person} Person */

/**
 * What lies near so many `cycles` per sample in a signal, by a resonator that is run twice.
 * @type {(signal: ArrayLike<number>, cycles: number) => number[]}
 */
function near(signal, cycles) {
  const [angle, width] = [2 * Math.PI * cycles, Math.sin(2 * Math.PI * cycles) / 3];
  const once = (/** @type {number[]} */ x) => {
    let [last, older] = [0, 0];
    return x.map((value, j) => {
      const input = width * (value - (x[Math.max(j - 2, 0)] ?? 0));
      [last, older] = [(input + 2 * Math.cos(angle) * last - (1 - width) * older) / (1 + width), last];
      return last;
    });
  };
  return once(once(Array.from(signal)));
}

/** @type {(epoch: import("ssvep-wasm").Epoch, cycles: number) => number[][]} */
const channelsNear = ({ data, shape: [channels = 0, samples = 0] }, cycles) =>
  Array.from({ length: channels }, (_, row) =>
    near(data.subarray(row * samples, (row + 1) * samples), cycles),
  );
/** @type {(channels: number[][]) => number} */
const amplitude = (channels) => Math.sqrt(mean(channels.map((row) => mean(row.map((value) => value ** 2)))));

/**
 * Adds closed eyes' alpha, slowed to about 8.5 Hz, at twice the amplitude that the trial has near 13 Hz.
 * It passes from O1 in the first channel to O2 in the last.
 * @type {(who: Person) => Person}
 */
export function withSlowRhythm(who) {
  const rate = who.options.sampleRate;
  const lenders = [0, 20, 24, 28, 32].map((n) =>
    channelsNear(readNpy(`idle/person${n}-rest.npy`), 10 / 250).slice(5),
  );
  const strengths = lenders.map(amplitude);
  const trials = who.trials.map((trial, index) => {
    const [[left = [], right = []] = [], [channels = 0, samples = 0]] = [
      lenders[index % 5],
      trial.epoch.shape,
    ];
    const gain = (2 * amplitude(channelsNear(trial.epoch, 13 / rate))) / (strengths[index % 5] ?? NaN);
    const data = Float64Array.from(trial.epoch.data, (value, j) => {
      const [share, place] = [
        Math.floor(j / samples) / channels,
        500 + 50 * index + ((j % samples) * 250) / rate / 1.2,
      ];
      const at = (/** @type {number} */ k) => (1 - share) * (left[k] ?? NaN) + share * (right[k] ?? NaN);
      return value + gain * (at(Math.floor(place)) * (1 - (place % 1)) + at(Math.ceil(place)) * (place % 1));
    });
    return { ...trial, epoch: { ...trial.epoch, data } };
  });
  return { ...who, trials };
}

export function rhythms() {
  const rows = SOURCES.filter(({ name }) => ["ucsd", "game", "cursor1", "plain", "gtec2"].includes(name)).map(
    ({ name, files }) => {
      const people = files.map(person).map(withSlowRhythm);
      const found = [
        mean(people.map((who) => withoutCalibration(who))),
        bestRival(people, withoutCalibration, "cca"),
      ];
      return [name, ...found.map((value) => value.toFixed(1))];
    },
  );
  printTable(["With a slow rhythm", "`auto`", "Best FBCCA"], rows);
}
