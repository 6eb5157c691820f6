// Whatever a release saved opens, and answers as it did then. tests/fixtures/models/write.js wrote the files.
// Only `auto` may come to score better, since it stores sums and not rules.

import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { test } from "node:test";
import { crc32 } from "node:zlib";
import { init, load, loadSelector, readEpochs, simulate } from "ssvep-wasm";
import { outcomeOf, sitting } from "../support/saved-auto.js";
import { epochsOf, slice } from "../support/trials.js";
import { answersOf } from "../support/saved.js";

await init();

/** Later releases may add properties to an answer, and round differently. */
function assertHolds(found, expected, path) {
  if (typeof expected === "number") {
    const tolerance = 1e-9 * Math.max(1, Math.abs(expected));
    assert.ok(Math.abs(found - expected) <= tolerance, `${path} is ${found}, not ${expected}`);
  } else if (typeof expected === "object") {
    assert.equal(found?.length, expected.length, path);
    for (const [key, value] of Object.entries(expected)) assertHolds(found[key], value, `${path}.${key}`);
  } else {
    assert.equal(found, expected, path);
  }
}

/** What an `auto` that holds sums must still answer: all but what is estimated from them. */
function besideEstimates({ settings, channels, tuning, shown, windows, latency }) {
  const learned = tuning && {
    trials: tuning.trials,
    remainder: tuning.remainder,
    onsetShift: tuning.onsetShift,
  };
  const kept = {
    settings,
    channels,
    tuning: learned,
    shown: shown && { templates: shown.templates },
    windows,
    latency,
  };
  return JSON.parse(JSON.stringify(kept));
}

const holdsSums = (release, name) => release !== "release-0.1.0" && /^(auto|uncalibrated)/.test(name);

const fixtures = new URL("../fixtures/models/", import.meta.url);
const releases = readdirSync(fixtures).filter((name) => name.startsWith("release-"));
assert.ok(releases.includes("release-0.1.0"));

for (const release of releases) {
  const read = (name) => new Uint8Array(readFileSync(new URL(`${release}/${name}`, fixtures)));
  const answers = JSON.parse(new TextDecoder().decode(read("answers.json")));
  for (const [name, expected] of Object.entries(answers)) {
    test(`${name} of ${release} opens as it was saved`, () => {
      if (name.endsWith(".npz")) return assertHolds(readEpochs(read(name)), expected, name);
      const open = name.endsWith(".selector") ? loadSelector : load;
      const promised = holdsSums(release, name) ? besideEstimates(expected) : expected;
      const answered = answersOf(open(read(name)));
      assertHolds(answered, promised, name);
      assertHolds(answersOf(open(open(read(name)).save())), answered, `${name}, saved again`);
    });
  }
}

const ofAuto = new URL("../fixtures/auto/", import.meta.url);
const readAuto = (name) => readFileSync(new URL(name, ofAuto));

for (const notes of readdirSync(ofAuto).filter((name) => name.endsWith(".json"))) {
  for (const [kind, then] of Object.entries(JSON.parse(readAuto(notes)))) {
    const name = notes.replace(/json$/, kind);
    test(`the auto of ${name} keeps all its sums, decodes as well, and goes on learning`, () => {
      const bytes = readAuto(name);
      const decoder = (kind === "model" ? load : loadSelector)(new Uint8Array(bytes));
      const sums = bytes.subarray(bytes.indexOf("cross_spectra"), bytes.lastIndexOf("weight") + 15);
      assert.ok(sums.length > 10_000 && Buffer.from(decoder.save()).includes(sums));

      const now = outcomeOf(decoder, simulate);
      assertHolds(now.learned, then.learned, name);
      assert.ok(now.right >= then.right - 2, `${now.right} right, and ${then.right} then`);

      for (const epoch of epochsOf(sitting(simulate, 3, 2))) decoder.learn(slice(epoch, 3, 410));
      assert.ok(!Buffer.from(decoder.save()).includes(sums));
      assert.ok(outcomeOf(decoder, simulate).right >= then.right - 2);
    });
  }
}

test("sums of a later version are refused, and not misread", () => {
  const bytes = Buffer.from(load(new Uint8Array(readAuto("release-0.2.0.model"))).save());
  bytes[bytes.indexOf("version") + "version".length] = 2;
  bytes.writeUInt32LE(crc32(bytes.subarray(0, -4)), bytes.length - 4);
  assert.throws(() => load(new Uint8Array(bytes)), { code: "newer-format" });
});
