// Other toolboxes' scores on simulated EEG. benches/references.js wrote the fixtures.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { fit, init } from "ssvep-wasm";
import { epochsOf } from "../support/trials.js";

await init();

const read = (name) => readFileSync(new URL(`../fixtures/peers/${name}`, import.meta.url));
const job = JSON.parse(read("job.json"));
const trials = (name) => ({
  ...job[name],
  data: new Float64Array(new Uint8Array(read(`${name}.f64`)).buffer),
});

/** The arbitrary signs of TDCA's filters move its scores, and MDM's mean is found by iteration. */
const tolerances = { tdca: 1e-3, mdm: 1e-6 };

for (const [peer, cases] of Object.entries(JSON.parse(read("scores.json")))) {
  for (const { options, scores } of cases) {
    test(`${options.augment ?? options.method} gives the scores of ${peer}`, (t) => {
      const model = fit({ ...job.options, ...options }, trials("calibration"));
      const found = epochsOf(trials("test")).flatMap((epoch) => [...model.predict(epoch).scores]);
      const expected = scores.flat();
      assert.equal(found.length, expected.length);
      const worst = Math.max(...found.map((score, index) => Math.abs(score - expected[index])));
      t.diagnostic(`largest difference ${worst.toExponential(1)}`);
      assert.ok(worst < (tolerances[options.method] ?? 1e-9), `off by ${worst}`);
    });
  }
}
