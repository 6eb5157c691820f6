// What lets the compiled library in dist/lib load anywhere, with or without a bundler.

import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { basename, join } from "node:path";
import { gzipSync } from "node:zlib";
import { root } from "./shell.js";
import { filesIn } from "./stamp.js";

/** Every file whose name ends so is the script of a worker. */
const workerFiles = () => filesIn("dist/lib/browser").filter((file) => file.endsWith("-worker.js"));

/**
 * Replaces each file by a bundle of it and all that it imports.
 * @param {string[]} files
 * @param {Record<string, string>} [define]
 */
function bundleInPlace(files, define) {
  // This script may have started before the npm packages were installed.
  /** @type {typeof import("esbuild")} */
  const esbuild = createRequire(import.meta.url)("esbuild");
  esbuild.buildSync({
    absWorkingDir: root,
    entryPoints: files,
    outbase: "dist",
    outdir: "dist",
    allowOverwrite: true,
    bundle: true,
    format: "esm",
    define,
  });
}

/** A worker of one file can be started from a blob, and a bundler need only copy it. */
export function bundleWorkers() {
  bundleInPlace(["dist/lib/browser/workers/comlink.js"]);
  // Workers get their wasm from the window, so bundlers should not see a URL of it in them.
  bundleInPlace(workerFiles(), { "import.meta.url": "location.href" });
}

/**
 * Entries for bundlers that do not follow `new URL(file, import.meta.url)`, as esbuild does not.
 * @param {string[]} modules the names of the wasm modules
 */
export function writeEmbeddedEntries(modules) {
  const folder = join(root, "dist/lib/embedded");
  mkdirSync(folder);
  /** @type {(name: string, lines: string[]) => void} */
  const write = (name, lines) => writeFileSync(join(folder, `${name}.js`), `${lines.join("\n")}\n`);

  for (const name of modules) {
    const gzipped = gzipSync(readFileSync(join(root, `dist/wasm/${name}_bg.wasm`)), { level: 9 });
    write(`${name}-wasm`, [`export default "${gzipped.toString("base64")}";`]);
  }

  /** @param {string} name */
  const listModule = (name) => `embeddedModules.set("${name}", () => import("./${name}-wasm.js"));`;
  /** @param {string} file */
  const listWorker = (file) =>
    `embeddedWorkers.set("${basename(file, ".js")}", ${JSON.stringify(readFileSync(join(root, file), "utf8"))});`;
  /** @type {(name: string, original: string, files: string[]) => void} */
  const entry = (name, original, files) =>
    write(name, [
      `import { embeddedModules, embeddedWorkers } from "../runtime/embedded.js";`,
      `export * from "${original}";`,
      ...files,
    ]);
  entry("index", "../index.js", modules.map(listModule));
  entry("decode", "../decode.js", [listModule("decoders")]);
  // Recording and Bluetooth load the readers when they are first used.
  const forSources = ["decoders", "readers"].map(listModule);
  entry("browser", "../browser/index.js", [...forSources, ...workerFiles().map(listWorker)]);
}
