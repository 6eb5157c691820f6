// Classifying a stream under lights that never stop.

import assert from "node:assert/strict";
import { test } from "node:test";
import { watch } from "ssvep-wasm/browser";
import { fitSelector, init, Simulator } from "ssvep-wasm/decode";
import { pulledSource } from "../../benches/lib/pulled-source.js";
import { watchAnHour, watchExoskeleton } from "../../benches/lib/watching.js";
import { openLibraryPage, patient } from "../support/library-page.js";
import { needsRecordings } from "../support/recordings.js";
import { slow } from "../support/tiers.js";
import { restOf } from "../support/trials.js";

await init();
const { page } = await openLibraryPage();
const options = { sampleRate: 250, frequencies: [13.2, 14.75, 16.3] };
const CHANNELS = 4;

/** A simulated person, who in each second looks at the target that `gazeAt` gives, until it gives `null`. */
function person(gazeAt) {
  const simulator = new Simulator({ channels: CHANNELS, seed: 1 });
  return pulledSource({ sampleRate: 250, channels: CHANNELS }, (firstSample) => {
    const onset = firstSample / 250;
    const target = gazeAt(onset);
    if (target === null) return undefined;
    if (target === undefined) simulator.lookAway(onset);
    else if (target !== gazeAt(onset - 1))
      simulator.lookAt({ frequency: options.frequencies[target], phase: onset, onset });
    return simulator.read(250);
  });
}

for (const method of ["auto", "cca"]) {
  test(`with ${method}, each look is yielded once, whether the gaze moves on, stays or comes back`, async () => {
    const script = "...0000011111111111111111111.....1111122222.....";
    const source = person(
      (second) => ({ ".": undefined, 0: 0, 1: 1, 2: 2, undefined: null })[script[second]],
    );
    const rest = method === "auto" ? undefined : restOf(new Simulator({ channels: CHANNELS, seed: 2 }), 5000);
    const sightings = [];
    for await (const sighting of watch(source, fitSelector({ ...options, method }, null, { rest })))
      sightings.push(sighting);
    assert.deepEqual(
      sightings.map(({ label }) => label),
      [0, 1, 1, 2],
    );
    [3, 8, 33, 38].forEach((second, index) => {
      const { time, confidence } = sightings[index];
      const delay = time / 1000 - second;
      assert.ok(
        delay > 0 && delay < 3 && confidence > 0.9,
        `${delay} s late, with a confidence of ${confidence}`,
      );
    });
  });
}

test(
  "it finds the looks of the exoskeleton runs, and is silent at rest",
  { skip: slow.skip || needsRecordings.skip },
  async (t) => {
    const counts = await watchExoskeleton("auto", false);
    const { looks, found, right, delay, atRest, restMinutes } = counts;
    t.diagnostic(JSON.stringify(counts));
    assert.ok(found >= 0.8 * looks && right >= 0.95 * found && delay <= 3 && atRest <= 0.5 * restMinutes);
  },
);

// One window keeps the hour quick. `npm run bench -- watch` times one with all of them.
test("an hour leaves no more in memory than ten minutes do", slow, async () => {
  const { looks, sightings, marks } = await watchAnHour({ windows: [1.5] });
  assert.ok(Math.abs(sightings - looks) <= 0.05 * looks, `${sightings} sightings of ${looks} looks`);
  assert.equal(marks[6].wasmBytes, marks[1].wasmBytes);
  assert.ok(marks[6].scriptBytes < marks[1].scriptBytes + 5e5, JSON.stringify(marks));
});

test("what it cannot watch is refused", async () => {
  const [source, selector] = [person(() => null), fitSelector(options)];
  for (const [args, message] of [
    [[Promise.resolve(source), selector], /awaited results/],
    [[source], /awaited results/],
    [[{ info: { content: "epochs" } }, selector], /continuous samples/],
    [[source, selector, { step: 1 }], /no option "step"/],
  ])
    await assert.rejects(watch(...args).next(), { name: "SsvepError", message });
});

test(
  "in a browser it follows a live source, sees nothing through closed eyes, and ends with its signal",
  patient,
  async () => {
    const found = await page.evaluate(async (options) => {
      const { connect, DecoderWorker, watch } = globalThis;
      const decoder = new DecoderWorker();
      const selector = await decoder.fitSelector(options);
      const source = await connect({ kind: "simulator", seed: 1, eyesClosed: true });
      const stopped = new AbortController();
      source.mark({ gaze: { frequency: options.frequencies[2], phase: 0 } });
      let opened = Infinity;
      setTimeout(() => {
        source.configure({ eyesClosed: false });
        opened = performance.now();
      }, 2500);
      const found = [];
      for await (const { label, time } of watch(source, selector, { signal: stopped.signal })) {
        found.push({ label, isAfterOpening: time > opened, isPast: time < performance.now() });
        setTimeout(() => stopped.abort(), 50);
      }
      decoder.close();
      await source.close();
      return found;
    }, options);
    assert.deepEqual(found, [{ label: 2, isAfterOpening: true, isPast: true }]);
  },
);

test("it goes on after lost and flat stretches of a fast replay, and ends with it", patient, async () => {
  const simulator = new Simulator({ channels: CHANNELS });
  simulator.lookAt({ frequency: options.frequencies[0], onset: 1 });
  simulator.lookAt({ frequency: options.frequencies[1], onset: 13 });
  const samples = [...restOf(simulator, 18 * 250).data];
  const found = await page.evaluate(
    async ({ options, samples }) => {
      const { connect, DecoderWorker, watch } = globalThis;
      const decoder = new DecoderWorker();
      const selector = await decoder.fitSelector(options);
      const data = Float64Array.from(samples, (value, at) => {
        const second = Math.floor(at / 250) % 18;
        return second === 5 ? NaN : second > 5 && second < 11 ? 0 : value;
      });
      const recording = { sampleRate: 250, channels: ["O1", "Oz", "O2", "POz"], data };
      const source = await connect({ kind: "replay", recording, speed: 50 });
      const found = await Array.fromAsync(watch(source, selector));
      decoder.close();
      await source.close();
      return found;
    },
    { options, samples },
  );
  const [first, last] = [found[0], found.at(-1)];
  assert.ok(first.label === 0 && first.time > 1000 && first.time < 4000, JSON.stringify(found));
  assert.ok(last.label === 1 && last.time > 13_000 && last.time < 16_000, JSON.stringify(found));
});
