// Every fenced block of the README and the docs. docs/architecture.md says how to write one.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { init, simulate, writeEpochs } from "ssvep-wasm";
import { root } from "../../scripts/lib/shell.js";
import { filesIn } from "../../scripts/lib/stamp.js";
import { runPython } from "../support/python-snippet.js";
import { snippetsIn, typeErrorsIn } from "../support/snippets.js";

const read = (path) => readFileSync(join(root, path), "utf8");
const pages = ["README.md", ...filesIn("docs").filter((file) => file.endsWith(".md"))];
const snippets = pages.flatMap((page) => snippetsIn(page));
const written = (...languages) =>
  snippets.filter(({ language, runner }) => !runner && languages.includes(language));

test("the JavaScript passes as strict TypeScript, and wrong code would not", () => {
  const wrong = snippetsIn("wrong.md", "```js\nfit({ sampleRate: 250 });\n```\n```js\nnobody.fit();\n```\n");
  assert.ok(written("js", "ts").length >= 10);
  const errors = typeErrorsIn([...written("js", "ts"), ...wrong]);
  assert.deepEqual(
    errors.filter((error) => !error.startsWith("wrong.md")),
    [],
  );
  assert.match(errors.join("\n"), /frequencies.*\n.*nobody/);
});

test("the commands name scripts and benchmarks that exist", () => {
  const { scripts } = JSON.parse(read("package.json"));
  for (const { code, place } of written("sh")) {
    for (const [, name] of code.matchAll(/npm (?:run |(?=start|test))([\w:]+)/g))
      assert.ok(name in scripts, place);
    for (const [, name] of code.matchAll(/npm run bench -- (\w+)/g))
      assert.ok(filesIn("benches").includes(`benches/${name}.js`), place);
  }
});

test("the JSON parses", () => {
  for (const { code, place } of written("json")) assert.doesNotThrow(() => JSON.parse(code), place);
});

test("any other code is run by the test that it names", () => {
  const checked = written("js", "ts", "sh", "json", "text", "");
  for (const { page, place, runner } of snippets.filter((snippet) => !checked.includes(snippet))) {
    assert.ok(runner, `${place} is checked by no test`);
    assert.ok(read(runner).includes(page.split("/").at(-1)), `${runner} does not read ${page}`);
  }
});

test("the Python in docs/formats.md opens an export", async () => {
  await init();
  const frequencies = [9, 11];
  const trials = simulate({ frequencies, blocks: 1 });
  const files = { "calibration.npz": writeEpochs({ ...trials, frequencies, sampleRate: 250 }) };
  const shape = runPython("docs/formats.md", files, `print(*file["data"].shape)`);
  assert.equal(shape, trials.shape.join(" "));
});
