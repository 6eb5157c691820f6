// Getting recorded sessions out of a page, and reading them with pyxdf.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { ensureReadersPython } from "../../scripts/lib/python.js";

/** The bytes of the session with this name, from a page of `openLibraryPage`. */
export async function sessionBytes(page, name) {
  const url = await page.evaluate(async (name) => {
    const file = (await globalThis.listSessions()).find((file) => file.name === name);
    const reader = new FileReader();
    reader.readAsDataURL(file);
    await new Promise((resolve) => (reader.onload = resolve));
    return reader.result;
  }, name);
  return new Uint8Array(Buffer.from(url.split(",")[1], "base64"));
}

/** What read_xdf.py prints. pyxdf must find nothing wrong. */
export function readWithPyxdf(bytes) {
  const python = ensureReadersPython();
  const folder = mkdtempSync(join(tmpdir(), "ssvep-wasm-"));
  try {
    const file = join(folder, "session.xdf");
    writeFileSync(file, bytes);
    const script = new URL("read_xdf.py", import.meta.url);
    const { stdout, stderr } = spawnSync(python, [fileURLToPath(script), file], {
      encoding: "utf8",
      maxBuffer: 1 << 28,
    });
    assert.equal(stderr, "");
    return JSON.parse(stdout);
  } finally {
    rmSync(folder, { recursive: true });
  }
}
