// Builds what is missing or out of date: the package in dist/, and the pages in site/.

import { rmSync } from "node:fs";
import { join } from "node:path";
import { bundleWorkers, writeEmbeddedEntries } from "./bundle.js";
import { nodeTool, root, run, say } from "./shell.js";
import { whenChanged } from "./stamp.js";
import { ensureNodePackages } from "./toolchain.js";
import { buildModules, modules } from "./wasm.js";

/** @typedef {{ quick?: boolean }} Haste whether larger modules will do, which are ready sooner */

/** @param {Haste} [haste] */
export async function buildPackage({ quick = Boolean(process.env.SSVEP_SKIP_WASM_OPT) } = {}) {
  ensureNodePackages();
  await buildModules(quick);
  whenChanged("dist/lib.stamp", ["www/lib", "dist/wasm", "tsconfig.json", "scripts/lib/bundle.js"], () => {
    say("Compiling the TypeScript library");
    rmSync(join(root, "dist/lib"), { recursive: true, force: true });
    run(nodeTool("typescript/bin/tsc", "--project", "www/lib"));
    bundleWorkers();
    writeEmbeddedEntries(modules.map(({ name }) => name));
  });
}

/** @param {Haste} [haste] */
export async function buildSite(haste) {
  await buildPackage(haste);
  whenChanged(
    "site/.stamp",
    ["www", "dist", "vite.config.js", "scripts/lib/lexicon.js", "package-lock.json"],
    () => {
      say("Building the pages");
      run(nodeTool("vite/bin/vite.js", "build", "--logLevel", "warn"));
    },
  );
}
