import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { ensureReadersPython } from "../../scripts/lib/python.js";
import { snippetsIn } from "./snippets.js";
import { scratchFolder, sh } from "./tarball.js";

/** Runs a page's Python among `files`, and then `question`. Gives the last line printed. */
export function runPython(page, files, question) {
  const python = ensureReadersPython();
  const folder = scratchFolder();
  for (const [name, bytes] of Object.entries(files)) writeFileSync(join(folder, name), bytes);
  const { code } = snippetsIn(page).find(({ language }) => language === "python");
  return sh(folder, python, "-c", code + question)
    .trim()
    .split("\n")
    .at(-1);
}
