// Choosing flickers, and being told of a bad choice.

import assert from "node:assert/strict";
import { test } from "node:test";
import {
  benchmarkTargets,
  designTargets,
  evaluate,
  fit,
  fitSelector,
  init,
  simulate,
  writeEpochs,
} from "ssvep-wasm";
import { accuracyOf, fixedLayouts } from "../../benches/lib/layouts.js";
import { isFull } from "../support/tiers.js";

await init();

const SETUPS = [
  { refreshRate: 60, sampleRate: 250 },
  { refreshRate: 60, sampleRate: 125 },
  { refreshRate: 50, sampleRate: 256 },
  { refreshRate: 75, sampleRate: 100 },
  { refreshRate: 144, sampleRate: 1000 },
  { refreshRate: 30, sampleRate: 200 },
  { refreshRate: 60, sampleRate: 50 },
];

/** How near, in Hz, a target comes to another, and to any target's harmonics or their aliases. */
function gapsOf({ frequencies }, { refreshRate, sampleRate }) {
  const harmonics = frequencies.flatMap((f) => [2, 3, 4, 5].map((order) => order * f));
  const lines = harmonics.flatMap((f) => [f, Math.abs(refreshRate - f), Math.abs(sampleRate - f)]);
  const sorted = frequencies.toSorted((a, b) => a - b);
  return {
    target: Math.min(...sorted.slice(1).map((f, index) => f - sorted[index])),
    line: Math.min(...frequencies.map((f) => Math.min(...lines.map((line) => Math.abs(line - f))))),
  };
}

test("every count gets distinct flickers that can be shown and sampled, and none is a harmonic or an alias", () => {
  for (const setup of SETUPS) {
    for (let count = 1; count <= 100; count += isFull || setup === SETUPS[0] ? 1 : 33) {
      const targets = designTargets(count, setup);
      const { target, line } = gapsOf(targets, setup);
      const context = JSON.stringify({ count, ...setup, target, line });
      assert.deepEqual([targets.frequencies.length, targets.phases.length], [count, count]);
      assert.ok(target > 0.059 && line > 0.009, context);
      const highest = Math.min(20, 0.49 * setup.refreshRate, setup.sampleRate / 3);
      assert.ok(Math.min(...targets.frequencies) > 6 && Math.max(...targets.frequencies) < highest, context);
    }
  }
});

test("few targets lie far apart, out of the alpha band and clear of aliases", () => {
  for (const setup of SETUPS.slice(0, 5)) {
    for (const [count, apart, clear] of [
      [4, 0.85, 0.2],
      [8, 0.4, 0.1],
      [12, 0.2, 0.04],
    ]) {
      const targets = designTargets(count, setup);
      const { target, line } = gapsOf(targets, setup);
      const context = JSON.stringify({ ...setup, target, line, ...targets });
      assert.ok(target > apart && line > clear, context);
      assert.ok(Math.min(...targets.frequencies) > 13, context);
    }
  }
});

test("adding a target changes none of the others, and nor does measuring the display again", () => {
  const pool = designTargets(40, { refreshRate: 60.02 });
  for (let count = 1; count <= 40; count++)
    assert.deepEqual(designTargets(count, { refreshRate: 59.94 }), {
      frequencies: pool.frequencies.slice(0, count),
      phases: pool.phases.slice(0, count),
    });
});

test("simulated people do no worse than with the fixed layouts", () => {
  for (const fixed of fixedLayouts()) {
    const designed = designTargets(fixed.frequencies.length);
    for (const decoding of [
      { method: "auto", window: 1, calibrationBlocks: 0 },
      { method: "auto", window: 0.5, calibrationBlocks: 1 },
    ]) {
      const [ours, theirs] = [designed, fixed].map((targets) =>
        accuracyOf(targets, decoding, isFull ? [20, 21, 22, 23] : [20, 21]),
      );
      assert.ok(ours >= theirs, `${ours} against ${theirs} for ${fixed.frequencies.length} targets`);
    }
  }
});

test("what cannot be designed is refused", () => {
  for (const [args, message] of [
    [[], /count is required/],
    [[0], /count is 0, but must be from 1 to 100/],
    [[101], /count is 101/],
    [[2.5], /count.*2\.5/],
    [[4, 60], /options must be an object/],
    [[4, { refreshRate: NaN }], /refreshRate is NaN/],
    [[4, { sampleRate: 10 }], /sampleRate is 10/],
    [[4, { refresh: 60 }], /no option "refresh"/],
  ])
    assert.throws(() => designTargets(...args), { name: "SsvepError", message });
});

const trials = simulate({ frequencies: [9, 10, 11, 12], channels: 2, blocks: 2, duration: 0.6 });
const calls = [
  (targets) => fit({ sampleRate: 250, method: "cca", ...targets }),
  (targets) => fitSelector({ sampleRate: 250, ...targets }),
  (targets) => evaluate({ sampleRate: 250, method: "cca", ...targets }, trials),
  (targets) => simulate({ blocks: 1, channels: 1, duration: 0.1, ...targets }),
];

test("targets that flicker alike are warned of, once in each call", (t) => {
  const { mock } = t.mock.method(console, "warn", () => undefined);
  const warningsOf = (call, targets) => {
    mock.resetCalls();
    call(targets);
    return mock.calls.map(({ arguments: [message] }) => message);
  };
  for (const call of calls) {
    const [warning, ...more] = warningsOf(call, { frequencies: [10, 10, 10, 10] });
    assert.match(warning, /targets 0 and 1 have the same frequency \(10 Hz\).*designTargets/);
    assert.deepEqual(more, []);
    const wrapped = { frequencies: [9, 10, 11, 10], phases: [0, 1, 0, 1 + 2 * Math.PI] };
    assert.match(warningsOf(call, wrapped)[0], /targets 1 and 3/);
    assert.deepEqual(warningsOf(call, { frequencies: [10, 10, 10, 10], phases: [0, 1.5, 3, 4.5] }), []);
  }
  for (const targets of [designTargets(100), benchmarkTargets()])
    assert.deepEqual(warningsOf(calls[0], targets), []);
});

test("a list that is missing, or is a single value, is refused by name", () => {
  const write = (targets) => writeEpochs({ ...trials, sampleRate: 250, ...targets });
  for (const call of [...calls.slice(0, 3), write]) {
    assert.throws(() => call({}), { name: "SsvepError", message: /frequencies"? is required/ });
    for (const frequencies of [null, 10, "10", true])
      assert.throws(() => call({ frequencies }), {
        name: "SsvepError",
        message: /frequencies"?: expected a list/,
      });
    assert.throws(() => call({ frequencies: [9, 10, 11, 12], phases: 0 }), /phases"?: expected a list/);
  }
});
