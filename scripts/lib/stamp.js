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
 * @param {string[]} [grades] those of the output that will do. The step makes the first.
 * @returns {(() => void) | undefined} if so, a function to call once it has
 */
export function outdated(stamp, inputs, grades = [""]) {
  const hash = createHash("sha256");
  for (const file of inputs.flatMap(filesIn)) hash.update(file).update(readFileSync(join(root, file)));
  const digest = hash.digest("hex");
  const accepted = grades.map((grade) => digest + grade);

  const path = join(root, stamp);
  if (existsSync(path) && accepted.includes(readFileSync(path, "utf8"))) return undefined;
  rmSync(path, { force: true });
  return () => {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, accepted[0] ?? "");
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
