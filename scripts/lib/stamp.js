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
 * Runs `step` unless it has already finished on inputs with the same content.
 * @param {string} stamp a file that is lost whenever the step's output is
 * @param {string[]} inputs files and folders
 * @param {() => void} step
 */
export function whenChanged(stamp, inputs, step) {
  const hash = createHash("sha256");
  for (const file of inputs.flatMap(filesIn)) hash.update(file).update(readFileSync(join(root, file)));
  const digest = hash.digest("hex");

  const path = join(root, stamp);
  if (existsSync(path) && readFileSync(path, "utf8") === digest) return;
  rmSync(path, { force: true });
  step();
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, digest);
}
