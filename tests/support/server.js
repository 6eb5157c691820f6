// The real server on a free port, and pages in a real browser, all closed when the test file ends.

import { mkdtempSync, cpSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after } from "node:test";
import { root } from "../../scripts/lib/shell.js";
import { startServer } from "../../scripts/server/index.js";

/** Serves site/ and the simulated amplifier: `{ url, amplifierUrl, clients(), dropSockets() }`. */
export async function serveSite(options) {
  const server = await startServer({ simulator: { seed: "1" }, ...options });
  after(() => server.close());
  return server;
}

/** Like `serveSite`, but with an empty page that can import the built package by name, unbundled. */
export function servePackage(files = []) {
  const folder = mkdtempSync(join(tmpdir(), "ssvep-wasm-"));
  after(() => rmSync(folder, { recursive: true }));
  for (const path of ["dist", ...files]) cpSync(join(root, path), join(folder, path), { recursive: true });
  const imports = {
    "ssvep-wasm": "/dist/lib/index.js",
    "ssvep-wasm/decode": "/dist/lib/decode.js",
    "ssvep-wasm/browser": "/dist/lib/browser/index.js",
  };
  writeFileSync(
    join(folder, "index.html"),
    `<!doctype html><script type="importmap">${JSON.stringify({ imports })}</script>`,
  );
  return serveSite({ folder });
}
