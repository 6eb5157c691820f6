// Builds what is missing or out of date: the package in dist/, and the pages in site/.

import { rmSync } from "node:fs";
import { join } from "node:path";
import { bundleWorkers, writeEmbeddedEntries } from "./bundle.js";
import { nodeTool, root, run, say } from "./shell.js";
import { whenChanged } from "./stamp.js";
import { ensureNodePackages } from "./toolchain.js";
import { buildModules, modules } from "./wasm.js";

export async function buildPackage() {
  ensureNodePackages();
  await buildModules();
  whenChanged("dist/lib.stamp", ["www/lib", "dist/wasm", "tsconfig.json", "scripts/lib/bundle.js"], () => {
    say("Compiling the TypeScript library");
    rmSync(join(root, "dist/lib"), { recursive: true, force: true });
    run(nodeTool("typescript/bin/tsc", "--project", "www/lib"));
    bundleWorkers();
    writeEmbeddedEntries(modules.map(({ name }) => name));
  });
}

export async function buildSite() {
  await buildPackage();
  whenChanged(
    "site/.stamp",
    ["www", "dist", "vite.config.js", "scripts/lib/lexicon.js", "package-lock.json"],
    () => {
      say("Building the pages");
      run(nodeTool("vite/bin/vite.js", "build", "--logLevel", "warn"));
    },
  );
}
