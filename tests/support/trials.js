import { readJson, readNpy } from "./recordings.js";

/** One trial's epoch. */
export function epochOf({ data, shape: [, channels, samples] }, index) {
  const size = channels * samples;
  return { data: data.subarray(index * size, (index + 1) * size), shape: [channels, samples] };
}

export const epochsOf = (trials) => Array.from(trials.labels, (_, index) => epochOf(trials, index));

/** The trials at these indices, in that order. */
export function pick(trials, indices) {
  const [, channels, samples] = trials.shape;
  const data = new trials.data.constructor(indices.length * channels * samples);
  indices.forEach((index, place) => data.set(epochOf(trials, index).data, place * channels * samples));
  const [labels, blocks] = [trials.labels, trials.blocks].map((list) => indices.map((index) => list[index]));
  return { data, shape: [indices.length, channels, samples], labels, blocks };
}

/** The trials whose block satisfies `wanted`. */
export function inBlocks(trials, wanted) {
  return pick(
    trials,
    trials.blocks.flatMap((block, index) => (wanted(block) ? [index] : [])),
  );
}

/** An OpenVEP recording, with the options that its reference figures were made with. */
export function openVep(name) {
  const { labels, blocks, sampleRate, frequencies, phases } = readJson(`openvep/${name}.json`);
  return {
    trials: { ...readNpy(`openvep/${name}.npy`), labels, blocks },
    options: { sampleRate, frequencies, phases, latency: 0.14, window: 1, bands: 3 },
  };
}
