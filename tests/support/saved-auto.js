// The simulated person whom the fixtures of `auto` were fitted to. A seed gives the same EEG in every release.

import { epochsOf, runTrial, slice } from "../../benches/lib/trials.js";

const frequencies = [9, 10, 11, 12, 13, 14];
const phases = frequencies.map((_, k) => (k * Math.PI) / 2);
export const keypad = { sampleRate: 250, frequencies, phases, window: 0.5 };

export const sitting = (simulate, seed, blocks) =>
  simulate({ frequencies, phases, channels: 4, response: 0.38, inharmonic: 2, duration: 1.7, seed, blocks });

/** What a model or a selector has learned, and how many of 120 later trials it gets right. */
export function outcomeOf(decoder, simulate) {
  const trials = sitting(simulate, 2, 20);
  const answers = epochsOf(trials).map((whole) => {
    const epoch = slice(whole, 3, 410);
    return "decide" in decoder ? runTrial(decoder, epoch, 250) : decoder.predict(epoch);
  });
  const right = answers.filter(
    ({ state, label }, index) => state !== "none" && label === trials.labels[index],
  );
  const { trials: seen, remainder, onsetShift } = decoder.tuning ?? decoder;
  return { right: right.length, learned: { seen, remainder, onsetShift } };
}
