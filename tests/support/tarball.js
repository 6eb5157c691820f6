// Projects of a user's, which have installed the package. They are removed when the test file ends.

import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after } from "node:test";
import { root } from "../../scripts/lib/shell.js";

// npm passes its settings down, and they describe this checkout and not the new folder.
const env = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^npm_(package|lifecycle|config_local)/.test(name)),
);

export const sh = (cwd, program, ...args) =>
  execFileSync(program, args, { cwd, env, encoding: "utf8", stdio: "pipe" });

export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), "ssvep-install-"));
  after(() => rmSync(folder, { recursive: true }));
  return folder;
}

export function install(source) {
  const folder = scratchFolder();
  writeFileSync(join(folder, "package.json"), `{ "type": "module" }`);
  sh(folder, "npm", "install", "--prefer-offline", "--no-audit", source);
  return folder;
}

/** The path of a new tarball of the package. */
export function pack() {
  const folder = scratchFolder();
  return join(
    folder,
    sh(root, "npm", "pack", "--silent", "--pack-destination", folder).trim().split("\n").at(-1),
  );
}

export const installTarball = () => install(pack());
