// What `watch` finds in real recordings, and what it costs.

import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { watch } from "ssvep-wasm/browser";
import { fitSelector, Simulator } from "ssvep-wasm/decode";
import instantiate from "../../dist/wasm/decoders.js";
import { playback, pulledSource } from "./pulled-source.js";
import { readJson, readNpy } from "./recordings.js";
import { slice } from "./trials.js";

export const FREQUENCIES = [13, 17, 21];
const RATE = 256;
/** Samples from one cue to the next. */
const TRIAL = 6.5 * RATE;

/** @type {(selector: import("ssvep-wasm").Selector, eeg: import("ssvep-wasm").Epoch, sampleRate: number) => Promise<import("ssvep-wasm/browser").Sighting[]>} */
export async function sightingsIn(selector, eeg, sampleRate) {
  const sightings = [];
  for await (const sighting of watch(playback(eeg, sampleRate), selector)) sightings.push(sighting);
  selector.free();
  return sightings;
}

/** @param {number} run */
function exoskeletonRun(run) {
  const eeg = readNpy(`exoskeleton/run-${run}.npy`);
  const { events } = /** @type {{ events: { sample: number, label: string }[] }} */ (
    readJson(`exoskeleton/run-${run}.json`)
  );
  const rests = events.filter(({ label }) => label === "rest");
  return { eeg, events, rest: slice(eeg, rests[0]?.sample ?? 0, rests.length * TRIAL) };
}

/**
 * Watches both runs with no calibration. A sighting belongs to the latest cue, and a look counts as right if
 * its first sighting is. `withRest` gives the selector the other run's rest.
 * @param {import("ssvep-wasm").Method} method
 * @param {boolean} withRest
 */
export async function watchExoskeleton(method, withRest) {
  const runs = [1, 2].map(exoskeletonRun);
  const counts = { looks: 0, found: 0, right: 0, repeats: 0, atRest: 0, restMinutes: 0 };
  const delays = [];
  for (const [index, { eeg, events }] of runs.entries()) {
    const rest = withRest ? runs[1 - index]?.rest : undefined;
    const selector = fitSelector({ method, sampleRate: RATE, frequencies: FREQUENCIES }, null, { rest });
    const sightings = await sightingsIn(selector, eeg, RATE);
    for (const { sample, label } of events) {
      const [start, end] = [(1000 * sample) / RATE, (1000 * (sample + TRIAL)) / RATE];
      const during = sightings.filter(({ time }) => time >= start && time < end);
      if (label === "rest") {
        counts.atRest += during.length;
        counts.restMinutes += (end - start) / 60_000;
        continue;
      }
      counts.looks++;
      const [first, ...more] = during;
      if (!first) continue;
      counts.found++;
      counts.right += Number(FREQUENCIES[first.label] === Number(label));
      counts.repeats += more.length;
      delays.push((first.time - start) / 1000);
    }
  }
  return { ...counts, delay: delays.sort((a, b) => a - b)[delays.length >> 1] ?? NaN };
}

/**
 * A simulated person looks at each target for 10 s, and then at none. The costs are marked every ten minutes.
 * @param {import("ssvep-wasm").Policy} [policy]
 */
export async function watchAnHour(policy) {
  setFlagsFromString("--expose-gc");
  const { memory } = await instantiate();
  const shape = { sampleRate: 250, channels: 4 };
  const simulator = new Simulator(shape);
  /** @type {{ cpuSeconds: number, scriptBytes: number, wasmBytes: number }[]} */
  const marks = [];
  let [looks, sightings] = [0, 0];
  const source = pulledSource(shape, (firstSample) => {
    const onset = firstSample / shape.sampleRate;
    if (onset % 600 === 0) {
      runInNewContext("gc()");
      const { heapUsed: scriptBytes } = process.memoryUsage();
      marks.push({
        cpuSeconds: process.cpuUsage().user / 1e6,
        scriptBytes,
        wasmBytes: memory.buffer.byteLength,
      });
    }
    if (onset === 3600) return undefined;
    const frequency = FREQUENCIES[(onset / 10) % 4];
    if (frequency) simulator.lookAt({ frequency, onset });
    else simulator.lookAway(onset);
    looks += Number(Boolean(frequency));
    return simulator.read(10 * shape.sampleRate);
  });
  const selector = fitSelector({ sampleRate: shape.sampleRate, frequencies: FREQUENCIES }, null, policy);
  for (const found = watch(source, selector); !(await found.next()).done;) sightings++;
  return { looks, sightings, marks };
}
