// Skipping a step whose inputs have not changed.

import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readFileSync, readdirSync, rmSync, statSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { root } from "./shell.js";

/**
 * Every file at or below a path of the project, in a fixed order.
 * @param {string} path
 * @returns {string[]}
 */
export function filesIn(path) {
  if (!existsSync(join(root, path))) return [];
  if (!statSync(join(root, path)).isDirectory()) return [path];
  return readdirSync(join(root, path))
    .sort()
    .flatMap((name) => filesIn(`${path}/${name}`));
}

/**
 * Whether a step has yet to finish on inputs with this content.
 * @param {string} stamp a file that is lost whenever the step's output is
 * @param {string[]} inputs files and folders
 * @param {string} [settings] whatever else the output depends on
 * @returns {(() => void) | undefined} if so, a function to call once it has
 */
export function outdated(stamp, inputs, settings = "") {
  const hash = createHash("sha256").update(settings);
  for (const file of inputs.flatMap(filesIn)) hash.update(file).update(readFileSync(join(root, file)));
  const digest = hash.digest("hex");

  const path = join(root, stamp);
  if (existsSync(path) && readFileSync(path, "utf8") === digest) return undefined;
  rmSync(path, { force: true });
  return () => {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, digest);
  };
}

/**
 * Runs `step` if it is `outdated`.
 * @param {string} stamp
 * @param {string[]} inputs
 * @param {() => void} step
 */
export function whenChanged(stamp, inputs, step) {
  const done = outdated(stamp, inputs);
  if (!done) return;
  step();
  done();
}
