// Fails if imports run in a circle, in Rust or in TypeScript.

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { circlesIn } from "./lib/circles.js";
import { rustImports, scriptImports } from "./lib/imports.js";
import { fail, root } from "./lib/shell.js";
import { filesIn } from "./lib/stamp.js";

/** @type {(folders: string[], pattern: RegExp) => Record<string, string>} */
const sourcesIn = (folders, pattern) => {
  const files = folders.flatMap(filesIn).filter((file) => pattern.test(file));
  return Object.fromEntries(files.map((file) => [file, readFileSync(join(root, file), "utf8")]));
};

const rust = sourcesIn(["src"], /\.rs$/);
const scripts = sourcesIn(["www", "scripts", "benches"], /\.[jt]s$/);
const circles = [rustImports(rust), scriptImports(scripts)].flatMap(circlesIn);
if (circles.length > 0) fail(`imports must point one way, but:\n\n${circles.join("\n")}`);
