// Installing on a machine that has no Rust for wasm, where a stand-in for apt-get notes its calls.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { cpSync, existsSync, mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { debianRustIsReady } from "../../scripts/lib/debian.js";
import { root } from "../../scripts/lib/shell.js";
import { scratchFolder } from "../support/tarball.js";

const skip =
  (process.platform === "win32" && "the stand-in is a shell script") ||
  (debianRustIsReady() && "Debian's Rust is installed, and cannot be hidden");

function prepare(command, { inCheckout }) {
  const folder = scratchFolder();
  for (const path of ["scripts", "package.json"])
    cpSync(join(root, path), join(folder, path), { recursive: true });
  for (const path of ["node_modules/typescript", "bin"]) mkdirSync(join(folder, path), { recursive: true });
  writeFileSync(join(folder, "bin/apt-get"), `#!/bin/sh\necho > "${folder}/apt-ran"`, { mode: 0o755 });
  const env = {
    PATH: join(folder, "bin"),
    XDG_CACHE_HOME: folder,
    INIT_CWD: inCheckout ? folder : root,
    npm_command: command,
    npm_lifecycle_event: "prepare",
  };
  const options = { cwd: folder, env, encoding: "utf8" };
  const { status, stderr } = spawnSync(process.execPath, ["scripts/build.js"], options);
  assert.ok(!existsSync(join(folder, "apt-ran")));
  return { status, stderr };
}

test("installing from git, or packing, says what is missing and runs no package manager", { skip }, () => {
  for (const { status, stderr } of [
    prepare("install", { inCheckout: false }),
    prepare("pack", { inCheckout: true }),
  ]) {
    assert.equal(status, 1);
    assert.match(stderr, /rustup target add wasm32-unknown-unknown/);
  }
});

test("npm install in a checkout leaves the build for later", { skip }, () => {
  const { status, stderr } = prepare("install", { inCheckout: true });
  assert.equal(status, 0);
  assert.match(stderr, /nothing was built/);
});
