// Builds what is missing or out of date: the package in dist/, and the pages in site/.

import { copyFileSync, mkdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { nodeTool, root, run, say } from "./shell.js";
import { filesIn, whenChanged } from "./stamp.js";
import { ensureNodePackages, ensureRust, ensureWasmTools } from "./toolchain.js";

/** @param {string} path */
const isReaderSource = (path) => /^src\/(bindings\/)?recording/.test(path);

/** The crate becomes two wasm modules, so that a page which only decodes need not fetch the readers. */
const modules = [
  {
    name: "decoders",
    feature: "decoder-bindings",
    sources: () => filesIn("src").filter((path) => !isReaderSource(path)),
  },
  { name: "readers", feature: "reader-bindings", sources: () => filesIn("src") },
];

/**
 * @param {string} name
 * @param {string} feature
 */
function buildModule(name, feature) {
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
  ]);
  mkdirSync(wasm, { recursive: true });
  for (const file of [`${name}.js`, `${name}.d.ts`]) copyFileSync(join(packed, file), join(wasm, file));
  const binary = `${name}_bg.wasm`;
  run(
    nodeTool("binaryen/bin/wasm-opt", "-Os", "--strip-debug", join(packed, binary), "-o", join(wasm, binary)),
  );
}

export function buildPackage() {
  ensureNodePackages();
  for (const { name, feature, sources } of modules) {
    const inputs = [...sources(), "Cargo.toml", "Cargo.lock", ".cargo", "scripts/lib/build.js"];
    whenChanged(`dist/${name}.stamp`, inputs, () => {
      buildModule(name, feature);
    });
  }
  whenChanged("dist/lib.stamp", ["www/lib", "dist/wasm", "tsconfig.json"], () => {
    say("Compiling the TypeScript library");
    rmSync(join(root, "dist/lib"), { recursive: true, force: true });
    run(nodeTool("typescript/bin/tsc", "--project", "www/lib"));
  });
}

export function buildSite() {
  buildPackage();
  whenChanged("site/.stamp", ["www", "dist", "vite.config.js", "package-lock.json"], () => {
    say("Building the pages");
    run(nodeTool("vite/bin/vite.js", "build", "--logLevel", "warn"));
  });
}
