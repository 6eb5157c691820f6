// A source that `watch` can read in Node, as fast as it likes.

import { EegStream, SsvepError } from "ssvep-wasm/decode";

/**
 * Stands in for a source, on the same stream. Its times count from the first sample.
 * @param {{ sampleRate: number, channels: number }} shape
 * @param {(firstSample: number) => Float64Array | undefined} next the next interleaved samples, until the end
 */
export function pulledSource({ sampleRate, channels }, next) {
  const stream = new EegStream({ sampleRate, channels });
  let firstSample = 0;
  const source = {
    info: { content: "samples", sampleRate },
    state: "streaming",
    /** @type {(onset: number, seconds: number) => import("ssvep-wasm").StreamEpoch} */
    epoch(onset, seconds) {
      for (;;) {
        const epoch = stream.epochAtSample((onset * sampleRate) / 1000, seconds);
        if (epoch) return epoch;
        const data = next(firstSample);
        if (!data) {
          source.state = "ended";
          throw new SsvepError("closed", "the stream has ended");
        }
        const end = firstSample + data.length / channels;
        stream.push({ data, firstSample, arrivalTime: (1000 * (end - 1)) / sampleRate });
        firstSample = end;
      }
    },
  };
  return /** @type {import("ssvep-wasm/browser").Source} */ (/** @type {unknown} */ (source));
}

/** @type {(eeg: import("ssvep-wasm").Epoch, sampleRate: number) => import("ssvep-wasm/browser").Source} */
export function playback({ data, shape: [channels = 0, samples = 0] }, sampleRate) {
  return pulledSource({ sampleRate, channels }, (first) =>
    first < samples
      ? new Float64Array(channels * Math.min(50, samples - first)).map(
          (_, at) => data[(at % channels) * samples + first + Math.floor(at / channels)] ?? NaN,
        )
      : undefined,
  );
}
