// Builds the crate into the wasm modules in dist/wasm.

import { copyFileSync, existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import { wasmTarget } from "./debian.js";
import { nodeTool, output, root, run, runAlongside, say } from "./shell.js";
import { filesIn, outdated } from "./stamp.js";
import { ensureBindgen, ensureRust } from "./toolchain.js";

/** @param {string} path */
const isReaderSource = (path) => /^src\/(recording|bindings\/(recording|diagnostics))/.test(path);

/** What the readers use of the rest of the crate. @param {string} path */
const isSharedSource = (path) =>
  /^src\/(bindings\/(mod|convert|output|panic)|signal\/mod|linalg\/order|lib|checksum|epoch|error|limits)\.rs$/.test(
    path,
  );

// A file is read once, so for the readers a small download counts for more than speed.
const smallest = ["--config", "profile.release.package.ssvep-wasm.opt-level='z'"];

/** The crate becomes several modules, so that a page which only decodes need not fetch the readers. */
export const modules = [
  {
    name: "decoders",
    features: "decoder-bindings",
    sources: () => filesIn("src").filter((path) => !isReaderSource(path)),
  },
  {
    name: "readers",
    features: "reader-bindings",
    sources: () => filesIn("src"),
    cargoFlags: smallest,
  },
  {
    name: "mat73",
    features: "mat73",
    sources: () => filesIn("src").filter((path) => isReaderSource(path) || isSharedSource(path)),
    cargoFlags: smallest,
  },
];

const unoptimised = join(root, "target/modules");
const finished = join(root, "dist/wasm");

/** Link-time optimisation keeps to one core, so a quick build does without it, and without wasm-opt. */
const QUICK = ["--config", "profile.release.lto=false", "--config", "profile.release.codegen-units=16"];

/**
 * Panic messages name source files, and must not give away the folders of the machine that built them.
 * @returns {string} a setting for Cargo, which adds it to the flags in .cargo/config.toml
 */
function hideLocalPaths() {
  run(["cargo", "fetch", "--quiet", "--locked", "--target", wasmTarget]);
  const sources = join(process.env.CARGO_HOME ?? join(homedir(), ".cargo"), "registry/src");
  const registries = existsSync(sources) ? readdirSync(sources).map((name) => join(sources, name)) : [];
  const folders = [...registries, output(["rustc", "--print", "sysroot"]) ?? []].flat();
  const flags = folders.map((folder) => `--remap-path-prefix=${folder}=`);
  return `target.${wasmTarget}.rustflags=${JSON.stringify(flags)}`;
}

/**
 * @param {(typeof modules)[number]} module
 * @param {string[]} settings
 */
async function compile({ name, features, cargoFlags = [] }, settings) {
  say(`Building the ${name} for wasm`);
  await runAlongside([
    // Cargo skips link-time optimisation of a library that is also built as an rlib.
    ...["cargo", "rustc", "--lib", "--crate-type", "cdylib", "--release", "--locked"],
    ...["--target", wasmTarget, "--target-dir", "target", ...settings],
    ...["--no-default-features", "--features", features, ...cargoFlags],
  ]);
  copyFileSync(
    join(root, "target", wasmTarget, "release/ssvep_wasm.wasm"),
    join(unoptimised, `${name}.wasm`),
  );
}

/**
 * The package's own types import these, so they must not need the DOM's or `Symbol.dispose`.
 * @param {string} declarations as wasm-bindgen writes them
 */
function portable(declarations) {
  const end = declarations.indexOf("export type InitInput");
  const init =
    "export default function (options?: { module_or_path: object }): Promise<{ memory: { buffer: ArrayBuffer } }>;\n";
  const exports = declarations.slice(0, end).replaceAll(/^.*\[Symbol\.dispose\].*\n/gm, "");
  return exports.replaceAll(/: any\b/g, ": unknown") + init;
}

/**
 * @param {string} name a module that has been bound
 * @param {boolean} quick
 */
async function finish(name, quick) {
  copyFileSync(join(unoptimised, `${name}.js`), join(finished, `${name}.js`));
  const declarations = readFileSync(join(unoptimised, `${name}.d.ts`), "utf8");
  writeFileSync(join(finished, `${name}.d.ts`), portable(declarations));

  const [input, result] = [join(unoptimised, `${name}_bg.wasm`), join(finished, `${name}_bg.wasm`)];
  if (quick) return copyFileSync(input, result);
  // Functions compress best when they are left whole, and when copies of one generic lie together.
  const flags = ["-Os", "--one-caller-inline-max-function-size=0", "--reorder-functions-by-name"];
  await runAlongside(nodeTool("binaryen/bin/wasm-opt", ...flags, "--strip-debug", input, "-o", result));
}

/**
 * Cargo builds one module at a time, so the other steps run beside it.
 * @param {boolean} quick whether larger modules will do, which are ready sooner
 */
export async function buildModules(quick) {
  const grades = quick ? [" quick", ""] : [""];
  const shared = ["Cargo.toml", "Cargo.lock", ".cargo", "scripts/lib/wasm.js"];
  const jobs = modules.flatMap((module) => {
    const done = outdated(`dist/${module.name}.stamp`, [...module.sources(), ...shared], grades);
    return done ? { module, done } : [];
  });
  if (jobs.length === 0) return;

  ensureRust();
  for (const folder of [unoptimised, finished]) mkdirSync(folder, { recursive: true });
  const settings = ["--config", hideLocalPaths(), ...(quick ? QUICK : [])];
  const bindgen = ensureBindgen();
  /** @param {(typeof jobs)[number]} job */
  const bindAndFinish = async ({ module: { name }, done }) => {
    await runAlongside((await bindgen)(join(unoptimised, `${name}.wasm`), unoptimised));
    await finish(name, quick);
    done();
  };
  const finishing = [];
  for (const job of jobs) {
    await compile(job.module, settings);
    finishing.push(bindAndFinish(job));
  }
  await Promise.all(finishing);
}
