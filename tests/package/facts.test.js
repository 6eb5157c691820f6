import assert from "node:assert/strict";
import { test } from "node:test";
import * as ssvep from "ssvep-wasm";
import { fixture } from "../support/files.js";

const { SsvepError, cutEpochs, evaluate, fit, init, openFiles, readRecording, simulate } = ssvep;
await init();

const options = { method: "cca", sampleRate: 250, frequencies: [10, 12] };
const trials = () => simulate({ frequencies: [10, 12], channels: 2, blocks: 2, duration: 1, seed: 1 });
const table = (header, row) =>
  new TextEncoder().encode([header, ...Array.from({ length: 100 }, (_, n) => row(n)), ""].join("\n"));
const marked = table("O1,O2,marker", (n) => `${Math.sin(n)},${Math.cos(n)},${n === 50 ? 7 : 0}`);

/** The fields of what `call` throws, but for its name and message. */
async function refusalOf(call) {
  const error = await (async () => call())().then(assert.fail, (thrown) => thrown);
  assert.ok(error instanceof SsvepError);
  return Object.fromEntries(Object.entries(error).filter(([key]) => key !== "name"));
}

test("a refused option comes with its name, its value and its bounds", async () => {
  const code = "invalid-option";
  for (const [change, facts] of [
    [{ notch: 200 }, { code, option: "notch", value: 200, least: 0, most: 125 }],
    [{ frequencies: [10, 130] }, { code, option: "frequencies", index: 1, value: 130, least: 0, most: 125 }],
    [{ harmonics: 20 }, { code, option: "harmonics", value: 20, least: 1, most: 10 }],
    [{ latency: 140 }, { code, option: "latency", value: 140, most: 10 }],
    [{ bands: "many" }, { code, option: "bands" }],
  ])
    assert.deepEqual(await refusalOf(() => fit({ ...options, ...change })), facts);
  const { option, choices } = await refusalOf(() => fit({ ...options, notches: 50 }));
  assert.deepEqual([option, choices.includes("notch")], ["notches", true]);
});

test("so does one of the simulator, of a statistic or of the TypeScript", async () => {
  for (const [call, facts] of [
    [
      () => simulate({ noise: -1 }),
      { code: "invalid-option", option: "noise", value: -1, least: 0, most: 1000 },
    ],
    [
      () => ssvep.itr(40, 95, 1),
      { code: "invalid-argument", option: "accuracy", value: 95, least: 0, most: 1 },
    ],
    [() => ssvep.stackEpochs([{ data: [1], shape: [1, 1] }], [0]), { code: "invalid-argument", trial: 0 }],
  ])
    assert.deepEqual(await refusalOf(call), facts);
});

test("refused trials say which person, block, trial, channel and target", async () => {
  const [own, lent] = [trials(), trials()];
  lent.data[5 * 250 + 100] = NaN;
  assert.deepEqual(
    await refusalOf(() => fit({ ...options, method: "lst" }, undefined, { others: [own, lent] })),
    {
      code: "non-finite",
      person: 1,
      trial: 2,
      channel: 1,
      sample: 100,
    },
  );
  assert.deepEqual(await refusalOf(() => evaluate({ ...options, method: "trca" }, own)), {
    code: "too-few-trials",
    block: 0,
    target: 0,
    value: 1,
    least: 2,
  });
});

test("a refused file says which hint, line, column or file", async () => {
  const damaged = table("O1,O2", (n) => `${Math.sin(n)},${n === 60 ? "oops" : Math.cos(n)}`);
  const recording = readRecording(marked, { sampleRate: 250 });
  for (const [call, facts] of [
    [() => readRecording(marked), { code: "missing-hint", hint: "sampleRate" }],
    [
      () => readRecording(marked, { pick: ["Oz"] }),
      { code: "invalid-option", hint: "pick", text: "Oz", choices: ["O1", "O2", "marker"] },
    ],
    [() => readRecording(damaged), { code: "damaged-file", line: 62, channels: ["O2"], text: "oops" }],
    [
      () => cutEpochs(recording, { frequencies: { 1: 10 }, seconds: 0.1 }),
      { code: "missing-hint", option: "frequencies", choices: ["7"] },
    ],
    [
      () => openFiles([new File([fixture("beside.set")], "beside.set")]),
      { code: "missing-file", file: "beside.fdt" },
    ],
  ])
    assert.deepEqual(await refusalOf(call), facts);
});

test("each warning is also there with its code and facts", () => {
  const { warnings, warningDetails } = readRecording(fixture("annotated.edf"), { sampleRate: 25 });
  assert.deepEqual(
    warningDetails.map(({ message }) => message),
    warnings,
  );
  assert.deepEqual(warningDetails[0], {
    code: "rate-doubtful",
    message: warnings[0],
    hint: "sampleRate",
    value: 25,
  });
});

test("an error keeps its facts on the way to another thread", () => {
  const error = new SsvepError("invalid-option", "too loud", { option: "volume", most: 10, cause: "why" });
  const copy = SsvepError.fromJSON(structuredClone(error.toJSON()));
  assert.deepEqual([{ ...copy }, copy.message], [{ ...error }, "too loud"]);
  assert.deepEqual([error.option, error.most, error.cause], ["volume", 10, "why"]);
});
