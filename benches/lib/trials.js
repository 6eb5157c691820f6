// Cutting and regrouping arrays of EEG, for the benchmarks and the tests.

/** @typedef {import("ssvep-wasm").Epoch} Epoch */
/** @typedef {import("ssvep-wasm").Trials & { labels: number[], blocks: number[] }} Blocked */

/** @type {(trials: Epoch, index: number) => Epoch} */
export function epochOf({ data, shape: [, channels = 0, samples = 0] }, index) {
  const size = channels * samples;
  return { data: data.subarray(index * size, (index + 1) * size), shape: [channels, samples] };
}

/** @type {(trials: Epoch) => Epoch[]} */
export const epochsOf = (trials) =>
  Array.from({ length: trials.shape[0] ?? 0 }, (_, index) => epochOf(trials, index));

/** @type {(epochs: Epoch[], labels: number[], blocks?: number[]) => Blocked} */
export function stack(epochs, labels, blocks = labels.map(() => 0)) {
  const [channels = 0, samples = 0] = epochs[0]?.shape ?? [];
  const size = channels * samples;
  const data = new (epochs[0]?.data instanceof Float32Array ? Float32Array : Float64Array)(
    epochs.length * size,
  );
  epochs.forEach((epoch, index) => data.set(epoch.data, index * size));
  return { data, shape: [epochs.length, channels, samples], labels, blocks };
}

/**
 * The trials whose block is wanted.
 * @type {(trials: Blocked, wanted: (block: number) => boolean) => Blocked}
 */
export function inBlocks(trials, wanted) {
  /** @type {<T>(items: T[]) => T[]} */
  const kept = (items) => items.filter((_, index) => wanted(trials.blocks[index] ?? -1));
  return stack(kept(epochsOf(trials)), kept(trials.labels), kept(trials.blocks));
}

/** @type {(eeg: Epoch, start: number, length: number) => Epoch} */
export function slice({ data, shape: [channels = 0, samples = 0] }, start, length) {
  const part = new Float64Array(channels * length);
  for (let channel = 0; channel < channels; channel++) {
    part.set(data.subarray(channel * samples + start, channel * samples + start + length), channel * length);
  }
  return { data: part, shape: [channels, length] };
}

/**
 * A recording cut into consecutive epochs.
 * @type {(eeg: Epoch, length: number) => Epoch[]}
 */
export const tile = (eeg, length) =>
  Array.from({ length: Math.floor((eeg.shape[1] ?? 0) / length) }, (_, index) =>
    slice(eeg, index * length, length),
  );

/**
 * The next samples of a simulated person who is looking at nothing.
 * @type {(simulator: import("ssvep-wasm").Simulator, samples: number) => Epoch}
 */
export function restOf(simulator, samples) {
  const frames = simulator.read(samples);
  const channels = frames.length / samples;
  const data = frames.map(
    (_, index) => frames[(index % samples) * channels + Math.floor(index / samples)] ?? NaN,
  );
  return { data, shape: [channels, samples] };
}

/**
 * Shows a selector ever more of an epoch, as a live trial would, until it stops waiting.
 * @type {(selector: import("ssvep-wasm").Selector, epoch: Epoch, sampleRate: number) => import("ssvep-wasm").Decision}
 */
export function runTrial(selector, epoch, sampleRate) {
  for (const window of selector.windows) {
    const decision = selector.decide(slice(epoch, 0, Math.round((selector.latency + window) * sampleRate)));
    if (decision.state !== "waiting") return decision;
  }
  throw new Error("the selector was still waiting after its last window");
}
