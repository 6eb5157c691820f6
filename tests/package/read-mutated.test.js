// Damaged files must give a result or a refusal. These run in wasm, where sizes are 32 bits wide.

import assert from "node:assert/strict";
import { test } from "node:test";
import { init, initMat73, openFile } from "ssvep-wasm";
import { fixture, lines, range, wave } from "../support/files.js";

await init();

const ROUNDS = Number(process.env.SSVEP_MUTATIONS ?? 1000);

/** Whole numbers below `limit`, from a fixed seed. */
function generator(state) {
  return (limit) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return Math.floor((state / 2 ** 32) * limit);
  };
}

const TROUBLE = [
  "\xff\xff\xff\xff",
  "\xff\xff\xff\x7f",
  "\0\0\0\0",
  "99999999",
  "-1",
  "0",
  "1e999",
  "nan",
  "\n",
  ",",
  ";",
  '"',
  "é",
  "<",
];

function mutate(original, random) {
  let bytes = Buffer.from(original);
  for (let edits = 1 + random(4); edits > 0; edits--) {
    // Headers are at the start, and matter most.
    const at = random(random(2) ? bytes.length : Math.min(bytes.length, 400));
    const trouble = Buffer.from(TROUBLE[random(TROUBLE.length)], "latin1");
    const [before, after] = [bytes.subarray(0, at), bytes.subarray(at)];
    const changes = [
      [before, Buffer.of(random(256)), after.subarray(1)],
      [before, trouble, after.subarray(trouble.length)],
      [before, trouble, after.subarray(trouble.length)],
      [before, trouble, after],
      [before, after.subarray(random(40))],
      [before],
    ];
    bytes = Buffer.concat(changes[random(changes.length)]);
  }
  return bytes;
}

const rows = (count, end) =>
  range(14, (sample) => [sample, ...range(count, (channel) => wave(channel, sample)), ...end(sample)]);
const texts = {
  csv: lines(["n,O1 (mV),Oz,time,marker", ...rows(2, (sample) => [sample / 250, sample % 5])]),
  "bare table": lines(
    rows(1, () => []),
    " ",
  ),
  openbci: lines(["%OpenBCI", "%Number of channels = 4", ...rows(7, () => ["12:00:01.5"])], ", "),
  brainflow: lines(
    rows(12, (sample) => [1.7e9 + sample / 200, 0]),
    "\t",
  ),
  muse: lines(["timestamps,TP9,AF7,AF8,TP10", ...rows(4, () => [])]),
  json: '{"fs": 250, "labels": [0, 1], "channels": ["a"], "events": [{"sample": 1, "label": "x"}]}',
};
const binaries = [
  "annotated.edf",
  "status.bdf",
  "two-clocks.xdf",
  "two-clocks.xdfz",
  "rows.npy",
  "packed.npz",
  "plain.mat",
  "struct.mat",
  "version-1.gdf",
  "version-2.gdf",
  "inside.set",
  "epochs.set",
  "single_raw.fif",
  "inserted_raw.fif",
  "fieldtrip.mat",
  "struct-v73.mat",
];
const files = [...Object.entries(texts), ...binaries.map((name) => [name, fixture(name)])];
const facts = { labels: [0, 1, 1, 0], sampleRate: 250, frequencies: [10, 12] };

for (const [name, original] of files) {
  test(`mutations of ${name} never trap`, async () => {
    if (name.includes("v73")) await initMat73();
    const random = generator(original.length);
    const outcomes = new Set();
    for (let round = 0; round < ROUNDS; round++) {
      try {
        outcomes.add(openFile(mutate(original, random), round % 4 ? facts : {}).kind);
      } catch (error) {
        assert.ok(
          error.name === "SsvepError" && error.code !== "internal",
          `round ${round}: ${error.message}`,
        );
        outcomes.add("refused");
      }
    }
    assert.ok(outcomes.has("refused") && outcomes.size > 1, "some should be read, and some refused");
  });
}
