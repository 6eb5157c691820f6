// Made-up continuous recordings of cued experiments, in which every fact is known.

import { lines, range } from "./files.js";

/**
 * Each trial of `period` seconds starts with its code. `targets` gives each code's `[Hz, phase]`, or
 * `null` for rest. The response lasts from `start` to `end`, on top of noise, drift, hum and alpha.
 */
export function experiment(options) {
  const { targets, rounds = 8, period = 6, start = 2, end = 5, sampleRate = 250, channels = 4 } = options;
  const { harmonics = [2, 1], isLocked = false, marks = {}, seed = 1 } = options;
  let state = seed;
  const random = () => (state = (state * 48271) % 2147483647) / 2147483647;
  const noise = () => 3.5 * (random() + random() + random() + random() - 2);
  const shuffled = () =>
    Object.keys(targets)
      .map((code) => [random(), code])
      .sort()
      .map(([, code]) => code);
  const codes = range(rounds, shuffled).flat();
  const trialLength = Math.round(period * sampleRate);
  const length = (codes.length + 1) * trialLength;
  const data = new Float64Array(channels * length);
  const events = [];
  const add = (sample, value, weight) => {
    for (let channel = 0; channel < channels; channel++)
      data[channel * length + sample] += value * weight(channel);
  };
  for (const [trial, label] of codes.entries()) {
    const onset = Math.round((trial + 0.5) * trialLength);
    events.push({ sample: onset, label });
    for (const [mark, seconds] of Object.entries(marks))
      events.push({ sample: onset + Math.round(seconds * sampleRate), label: mark });
    if (!targets[label]) continue;
    const [frequency, phase = 0] = targets[label];
    const offset = isLocked ? phase : 2 * Math.PI * random();
    for (let at = Math.round(start * sampleRate); at < end * sampleRate; at++) {
      const angle = (2 * Math.PI * frequency * at) / sampleRate + offset;
      const value = harmonics.reduce((sum, size, index) => sum + size * Math.sin((index + 1) * angle), 0);
      add(onset + at, value, (channel) => 1 / (1 + (channel % 4)));
    }
  }
  let alpha = 0;
  for (let sample = 0; sample < length; sample++) {
    const time = sample / sampleRate;
    alpha += (2 * Math.PI * 10.3) / sampleRate + (1.2 * noise()) / Math.sqrt(sampleRate);
    add(sample, 4 * Math.sin(alpha) * (1 + Math.sin(time / 1.7)), (channel) => 1 - (channel % 4) / 8);
    add(sample, 80 * Math.sin(2 * Math.PI * 50 * time) + 5 * time, (channel) => 1 + channel / 10);
    add(sample, 1, noise);
  }
  return { sampleRate, data, shape: [channels, length], events: events.sort((a, b) => a.sample - b.sample) };
}

/** An experiment of four channels and numeric codes, as a table of text. */
export function tableOf({ sampleRate, data, shape: [, length], events }) {
  const codes = new Map(events.map(({ sample, label }) => [sample, label]));
  const row = (at) => [
    at / sampleRate,
    ...range(4, (channel) => data[channel * length + at].toFixed(2)),
    codes.get(at) ?? 0,
  ];
  return lines(["time,Oz,O1,O2,POz,marker", ...range(length, row)]);
}
