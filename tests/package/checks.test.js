// The checks of a set-up, through the built package.

import assert from "node:assert/strict";
import { test } from "node:test";
import { displayDelay, fit, init, testResponse } from "ssvep-wasm/decode";
import { needsRecordings, readJson, readNpy } from "../support/recordings.js";

await init();

test("typed arrays go in, and what does not fit is refused", () => {
  const flash = (edge) => Float64Array.from({ length: 100 }, (_, at) => Number(at >= edge));
  const found = displayDelay([flash(58), flash(59), flash(60)], 250, 0.2);
  assert.deepEqual([found.delay, found.scatter, found.seen].map(Math.round), [34, 4, 3]);
  assert.equal(displayDelay([flash(0), flash(0)], 250, 0.2), undefined);
  assert.throws(() => displayDelay("light", 250, 0.2), { code: "invalid-argument" });
  assert.throws(() => testResponse([Float64Array.of(1, 0)], [0, 1]), { code: "shape-mismatch" });
});

test("real people's responses are seen, and none at rest", needsRecordings, (t) => {
  const [looking, resting] = [[], []];
  for (const person of [1, 4, 6, 8, 10, 12]) {
    const { labels, sampleRate, frequencies } = readJson(`people/exo${person}.json`);
    // Nine trials of 2.67 s are as much EEG as the monitor takes.
    const model = fit({ method: "cca", sampleRate, frequencies, window: 2.67 });
    for (const [suffix, found] of [
      ["", looking],
      ["-rest", resting],
    ]) {
      const { data, shape } = readNpy(`people/exo${person}${suffix}.npy`);
      const size = shape[1] * shape[2];
      const scoresOf = (trial) =>
        model.predict({ data: data.subarray(trial * size, (trial + 1) * size), shape: shape.slice(1) })
          .scores;
      for (let first = 0; first + 9 <= shape[0]; first += 9) {
        const shown = labels.slice(first, first + 9);
        const scores = shown.map((_, trial) => scoresOf(first + trial));
        found.push(testResponse(scores, shown).p);
      }
    }
    model.free();
  }
  const seen = (values) => values.filter((p) => p <= 0.01).length;
  t.diagnostic(
    `seen in ${seen(looking)} of ${looking.length}; at rest, ${seen(resting)} of ${resting.length}`,
  );
  assert.ok(seen(looking) > 0.7 * looking.length);
  assert.ok(seen(resting) <= 1);
});
