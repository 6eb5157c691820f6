// The English texts that the speller's languages must translate.

import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { root } from "../../scripts/lib/shell.js";

const read = (path) => readFileSync(join(root, "www", path), "utf8");
const matches = (text, pattern) => Array.from(text.matchAll(pattern), (match) => match.findLast(Boolean));

function inCode() {
  const files = readdirSync(join(root, "www/speller"), { recursive: true }).filter((name) =>
    name.endsWith(".ts"),
  );
  const call = /\b(?:t|translatable)\(\s*(?:"([^"]+)"|'([^']+)')/g;
  return files.flatMap((name) => matches(read(`speller/${name}`), call));
}

function inPage() {
  const page = read("index.html").replace(/<(code|script|noscript)\b.*?<\/\1\s*>/gs, "<>");
  const texts = [...matches(page, />([^<>]+)</g), ...matches(page, /(?:aria-label|title)="([^"]+)"/g)];
  return texts.map((text) => text.replace(/\s+/g, " ").trim());
}

/** These files serve the monitor too, so nothing marks their texts. Each is a string with a capital. */
function inSharedParts() {
  const code = ["ui/link-troubles.ts", "ui/source-chooser.ts", "ui/traces.ts"]
    .map(read)
    .join("")
    .replace(/^\s*(\/\/|\/?\*).*/gm, "");
  return [...matches(code, /"([A-Zµ][^"\n]+)"/g), ...matches(code, /[{,] (Channels|Baud):/g)];
}

const NAMES = /^(ssvep-wasm|OpenBCI .*|g\.tec .*|Muse|Windows|Macintosh|X11|WebSocket|\d+ Hz|\P{L}*)$/u;

export const englishTexts = () =>
  [...new Set([...inPage(), ...inSharedParts(), ...inCode()])].filter((text) => !NAMES.test(text));
