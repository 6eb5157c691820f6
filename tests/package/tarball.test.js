// What is published: its manifest, its types and its size.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { gzipSync } from "node:zlib";
import { nodeTool, root } from "../../scripts/lib/shell.js";
import { pack } from "../support/tarball.js";

const tarball = pack();

function assertPasses([program, ...args]) {
  const { status, stdout, stderr } = spawnSync(program, args, { cwd: root, encoding: "utf8" });
  assert.equal(status, 0, stdout + stderr);
}

test("publint finds no fault, and has no warning", () => {
  assertPasses(nodeTool("publint/src/cli.js", "--strict", tarball));
});

// .attw.json excuses one thing: the package has only ES modules, which CommonJS must `import()`.
test("attw finds the types of every entry, however modules are resolved", () => {
  assertPasses(nodeTool("@arethetypeswrong/cli/dist/index.js", tarball));
});

const isQuickBuild = process.env.SSVEP_SKIP_WASM_OPT && "SSVEP_SKIP_WASM_OPT makes it larger";

test("the decoders are under 300 kB gzipped", { skip: isQuickBuild }, (t) => {
  const { length } = gzipSync(readFileSync(join(root, "dist/wasm/decoders_bg.wasm")), { level: 9 });
  t.diagnostic(`${length} bytes`);
  assert.ok(length < 300_000, `they are ${length} bytes`);
});
