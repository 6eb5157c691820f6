// Builds what is missing or out of date: the package in dist/, and the pages in site/.

import { copyFileSync, mkdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { bundleWorkers, writeEmbeddedEntries } from "./bundle.js";
import { nodeTool, root, run, say } from "./shell.js";
import { filesIn, whenChanged } from "./stamp.js";
import { ensureNodePackages, ensureRust, ensureWasmTools } from "./toolchain.js";

/** @param {string} path */
const isReaderSource = (path) => /^src\/(bindings\/)?(recording|diagnostics)/.test(path);

/** The crate becomes two wasm modules, so that a page which only decodes need not fetch the readers. */
const modules = [
  {
    name: "decoders",
    feature: "decoder-bindings",
    sources: () => filesIn("src").filter((path) => !isReaderSource(path)),
  },
  {
    name: "readers",
    feature: "reader-bindings",
    sources: () => filesIn("src"),
    // A file is read once, so here a small download counts for more than speed.
    cargoFlags: ["--config", "profile.release.package.ssvep-wasm.opt-level='z'"],
  },
];

/** @param {(typeof modules)[number]} module */
function buildModule({ name, feature, cargoFlags = [] }) {
  ensureRust();
  ensureWasmTools();
  say(`Building the ${name} for wasm`);
  const packed = join(root, "target/packed");
  const wasm = join(root, "dist/wasm");
  run([
    ...["wasm-pack", "--quiet", "build", "--target", "web", "--mode", "no-install", "--no-pack"],
    ...[
      "--out-dir",
      packed,
      "--out-name",
      name,
      "--",
      "--locked",
      "--no-default-features",
      "--features",
      feature,
    ],
    ...cargoFlags,
  ]);
  mkdirSync(wasm, { recursive: true });
  for (const file of [`${name}.js`, `${name}.d.ts`]) copyFileSync(join(packed, file), join(wasm, file));
  const binary = `${name}_bg.wasm`;
  // Functions compress best when they are left whole, and when copies of one generic lie together.
  const flags = [
    "-Os",
    "--one-caller-inline-max-function-size=0",
    "--reorder-functions-by-name",
    "--strip-debug",
  ];
  run(nodeTool("binaryen/bin/wasm-opt", ...flags, join(packed, binary), "-o", join(wasm, binary)));
}

export function buildPackage() {
  ensureNodePackages();
  for (const module of modules) {
    const inputs = [...module.sources(), "Cargo.toml", "Cargo.lock", ".cargo", "scripts/lib/build.js"];
    whenChanged(`dist/${module.name}.stamp`, inputs, () => {
      buildModule(module);
    });
  }
  whenChanged("dist/lib.stamp", ["www/lib", "dist/wasm", "tsconfig.json", "scripts/lib/bundle.js"], () => {
    say("Compiling the TypeScript library");
    rmSync(join(root, "dist/lib"), { recursive: true, force: true });
    run(nodeTool("typescript/bin/tsc", "--project", "www/lib"));
    bundleWorkers();
    writeEmbeddedEntries(modules.map(({ name }) => name));
  });
}

export function buildSite() {
  buildPackage();
  whenChanged(
    "site/.stamp",
    ["www", "dist", "vite.config.js", "scripts/lib/lexicon.js", "package-lock.json"],
    () => {
      say("Building the pages");
      run(nodeTool("vite/bin/vite.js", "build", "--logLevel", "warn"));
    },
  );
}
