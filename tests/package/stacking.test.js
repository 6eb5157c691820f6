import assert from "node:assert/strict";
import { test } from "node:test";
import { fit, init, simulate, stackEpochs } from "ssvep-wasm/decode";
import { epochsOf } from "../support/trials.js";

const epoch = (values, channels = 2, Type = Float32Array) => ({
  data: Type.from(values),
  shape: [channels, values.length / channels],
});

test("stacked epochs fit the same model as the trials that they came from", async () => {
  await init();
  const frequencies = [9, 11, 13];
  const trials = simulate({ frequencies, blocks: 3, seed: 1 });
  const epochs = epochsOf(trials);
  const options = { method: "etrca", sampleRate: 250, frequencies };
  assert.deepEqual(
    fit(options, stackEpochs(epochs, trials.labels)).predict(epochs[0]),
    fit(options, trials).predict(epochs[0]),
  );
});

test("epochs are cut to a length on request, and keep their precision and blocks", () => {
  const [short, long] = [epoch([1, 2, 3, 4]), epoch([5, 6, 7, 8, 9, 0.1], 2, Float64Array)];
  assert.deepEqual(stackEpochs([short, long], [1, 0], { samples: 2, blocks: Uint8Array.of(3, 4) }), {
    data: Float64Array.of(1, 2, 3, 4, 5, 6, 8, 9),
    shape: [2, 2, 2],
    labels: [1, 0],
    blocks: [3, 4],
  });
  assert.deepEqual(stackEpochs([short], [0]), { data: short.data, shape: [1, 2, 2], labels: [0] });
});

test("what cannot be stacked is refused, with the epoch at fault", () => {
  const good = epoch([1, 2, 3, 4]);
  for (const [args, code, message] of [
    [[good, [0]], "invalid-argument", /array of epochs/],
    [[[good]], "invalid-argument", /labels must be a list/],
    [[[good], [0, 1]], "shape-mismatch", /2 labels for 1 epochs/],
    [[[good], [0], { blocks: [] }], "shape-mismatch", /0 blocks/],
    [[[good], [0], { samples: 1.5 }], "invalid-option", /samples is 1.5/],
    [[[good], [0], { samples: 3 }], "shape-mismatch", /epoch 0 has 2 samples, fewer than the 3/],
    [[Array.of(good, null), [0, 1]], "invalid-argument", /data of epoch 1/],
    [[[{ ...good, data: [1, 2, 3, 4] }], [0]], "invalid-argument", /data of epoch 0/],
    [[[{ ...good, shape: [2, 3] }], [0]], "shape-mismatch", /is \[2,3\].* 4 values/],
    [[Array.of(good, epoch([1, 2], 1)), [0, 1]], "shape-mismatch", /epoch 1 has 1 channels/],
    [[Array.of(good, epoch([1, 2])), [0, 1]], "shape-mismatch", /epoch 1 has 1 samples.*pass `samples`/],
  ])
    assert.throws(() => stackEpochs(...args), { name: "SsvepError", code, message });
});
