// Whatever a release saved opens, and answers as it did then. tests/fixtures/models/write.js wrote the files.

import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { test } from "node:test";
import { init, load, loadSelector, readEpochs } from "ssvep-wasm";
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
      assertHolds(answersOf(open(read(name))), expected, name);
      assertHolds(answersOf(open(open(read(name)).save())), expected, `${name}, saved again`);
    });
  }
}
