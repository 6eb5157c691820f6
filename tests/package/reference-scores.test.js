import assert from "node:assert/strict";
import { before, test } from "node:test";
import { evaluate, fit, init } from "ssvep-wasm";
import { needsRecordings, readNpy } from "../support/recordings.js";
import { epochsOf, inBlocks, openVep } from "../support/trials.js";

before(init);

const methods = "cca itcca ecca ms-ecca msetcca msetcca-r trca etrca ms-etrca trca-r etrca-r tdca".split(" ");

for (const method of methods) {
  test(`${method} gives the SSVEP Analysis Toolbox's scores on real EEG`, needsRecordings, (t) => {
    const { trials, options } = openVep("plain");
    const model = fit(
      { ...options, method },
      inBlocks(trials, (block) => block >= 5 && block <= 8),
    );
    const scores = epochsOf(inBlocks(trials, (block) => block === 9)).flatMap((epoch) => [
      ...model.predict(epoch).scores,
    ]);
    const expected = readNpy(`expected/${method}.npy`).data;

    assert.equal(scores.length, expected.length);
    const worst = Math.max(...scores.map((score, index) => Math.abs(score - expected[index])));
    t.diagnostic(`largest difference ${worst.toExponential(1)}`);
    // TDCA's rows are not centred, so the arbitrary signs of its filters move the scores a little.
    assert.ok(worst < (method === "tdca" ? 1e-3 : 1e-6), `off by ${worst}`);
  });
}

test("etrca gets the Toolbox's accuracy with 2 and with 9 calibration blocks", needsRecordings, () => {
  const { trials, options } = openVep("plain");
  const { accuracy, sweep } = evaluate({ ...options, method: "etrca" }, trials, { calibrationBlocks: [2] });
  assert.equal((100 * accuracy).toFixed(1), "63.1");
  assert.equal((100 * sweep[0].accuracy).toFixed(1), "36.9");
});
