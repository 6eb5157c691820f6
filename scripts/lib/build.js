// Builds what is missing or out of date: the package in dist/, and the pages and the manual in site/.

import { cpSync, rmSync } from "node:fs";
import { join } from "node:path";
import { bundleWorkers, writeEmbeddedEntries } from "./bundle.js";
import { nodeTool, root, run, runAlongside, say } from "./shell.js";
import { outdated, whenChanged } from "./stamp.js";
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

/** Vite empties site/ and lists it for the offline cache, so the manual is written apart and copied in last. */
const MANUAL = "node_modules/.cache/manual";

async function buildManual() {
  const done = outdated(`${MANUAL}.stamp`, ["docs", "dist/lib.stamp", "scripts/manual", "package-lock.json"]);
  if (!done) return;
  say("Writing the manual");
  await runAlongside([process.execPath, "scripts/manual/index.js", MANUAL]);
  done();
}

/** @param {Haste} [haste] */
export async function buildSite(haste) {
  await buildPackage(haste);
  const manual = buildManual();
  whenChanged(
    "site/.stamp",
    ["www", "dist", "vite.config.js", "scripts/lib/lexicon.js", "package-lock.json"],
    () => {
      say("Building the pages");
      run(nodeTool("vite/bin/vite.js", "build", "--logLevel", "warn"));
    },
  );
  await manual;
  whenChanged("site/manual/.stamp", [`${MANUAL}.stamp`], () => {
    rmSync(join(root, "site/manual"), { recursive: true, force: true });
    cpSync(join(root, MANUAL), join(root, "site/manual"), { recursive: true });
  });
}
