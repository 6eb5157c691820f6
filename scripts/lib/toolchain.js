// Finds each tool that the project needs, and installs it if it is missing.

import { existsSync, readFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import {
  debianRustIsReady,
  installDebianRust,
  installPackages,
  isDebian,
  selectDebianRust,
  wasmLibraries,
  wasmTarget,
} from "./debian.js";
import { cache, fail, isInstalling, output, putFirstOnPath, root, run, runAlongside, say } from "./shell.js";
import { whenChanged } from "./stamp.js";

export function ensureNodePackages() {
  // Under `prepare`, npm has just installed them and still holds the folder.
  if (isInstalling && existsSync(join(root, "node_modules/typescript"))) return;
  whenChanged("node_modules/.stamp", ["package-lock.json"], () => {
    say("Installing npm packages");
    run(["npm", "ci", "--ignore-scripts", "--include=dev", "--no-global", "--no-dry-run"]);
  });
}

/** @returns {boolean} whether there is a compiler for wasm: the one on PATH, else Debian's, else rustup's */
export function findRust() {
  if (existsSync(wasmLibraries("rustc") ?? "")) return true;
  if (debianRustIsReady()) {
    selectDebianRust();
    return true;
  }
  say(`Asking rustup for the ${wasmTarget} target`);
  return output(["rustup", "target", "add", wasmTarget]) !== undefined;
}

export function ensureRust() {
  if (findRust()) return;
  if (!isDebian || isInstalling) {
    const viaDebian = isDebian
      ? `\n\nWhere rustup cannot fetch it, \`npm run build\` in a checkout installs Debian's Rust.`
      : "";
    fail(
      `Rust for wasm is missing. Install rustup (https://rustup.rs), then run:\n\n  rustup target add ${wasmTarget}${viaDebian}`,
    );
  }
  say("rustup cannot supply it; using Debian's Rust instead");
  installDebianRust();
  selectDebianRust();
}

export function ensureRustLinters() {
  for (const [command, component] of Object.entries({ fmt: "rustfmt", clippy: "clippy" })) {
    if (output(["cargo", command, "--version"]) === undefined) run(["rustup", "component", "add", component]);
  }
}

/** The version of wasm-bindgen that the crate is locked to, and the folder for tools of that version. */
function useWasmTools() {
  const lock = readFileSync(join(root, "Cargo.lock"), "utf8");
  const version = /name = "wasm-bindgen"\r?\nversion = "(.+)"/.exec(lock)?.[1] ?? "";
  const tools = join(cache, `tools-${version}`);
  putFirstOnPath(join(tools, "bin"));
  return { version, tools, hasBindgen: output(["wasm-bindgen", "--version"]) === `wasm-bindgen ${version}` };
}

/**
 * wasm-bindgen if it is installed, and otherwise scripts/bindgen, which compiles far sooner.
 * @returns {Promise<(wasm: string, folder: string) => string[]>} the command that binds a module
 */
export async function ensureBindgen() {
  if (useWasmTools().hasBindgen) {
    const flags = ["--target", "web", "--omit-default-module-path"];
    return (wasm, folder) => ["wasm-bindgen", ...flags, wasm, "--out-dir", folder];
  }
  const target = join(cache, "bindgen");
  const crate = ["--manifest-path", "scripts/bindgen/Cargo.toml", "--target-dir", target];
  await runAlongside(["cargo", "build", "--quiet", "--locked", ...crate]);
  return (wasm, folder) => [join(target, "debug/ssvep-bindgen"), wasm, folder];
}

/**
 * @param {string[]} crate its name, and flags for `cargo install`
 * @param {string} optimisation
 */
function installTool(crate, optimisation) {
  say(`Building ${crate[0]} (once, a few minutes)`);
  run(["cargo", "install", "--root", useWasmTools().tools, ...crate], {
    env: { CARGO_PROFILE_RELEASE_OPT_LEVEL: optimisation },
  });
}

/** The whole of wasm-bindgen, which runs Rust's tests in a browser. */
export function ensureWasmTestRunner() {
  const { version, hasBindgen } = useWasmTools();
  // Its default feature is TLS, which takes minutes to compile and which a local driver does not use.
  if (!hasBindgen) installTool(["wasm-bindgen-cli", "--version", version, "--no-default-features"], "1");
}

export function ensureWasmPack() {
  ensureWasmTestRunner();
  if (output(["wasm-pack", "--version"]) === undefined) installTool(["wasm-pack", "--locked"], "0");
}

/**
 * @param {string[]} names
 * @returns {string | undefined}
 */
function findOnPath(names) {
  const folders = (process.env.PATH ?? "").split(delimiter);
  return names.flatMap((name) => folders.map((folder) => join(folder, name))).find(existsSync);
}

/** @returns {string | undefined} */
export function findChromium() {
  return process.env.CHROMIUM ?? findOnPath(["chromium", "chromium-browser", "google-chrome"]);
}

/** @returns {string | undefined} Chromium without its windows where there is one, which takes a third less work */
export function findLightChromium() {
  return process.env.CHROMIUM ?? findOnPath(["chromium-headless-shell"]) ?? findChromium();
}

/** Chromium makes no connections of its own with these. */
export const chromiumFlags = [
  "--disable-quic",
  "--no-first-run",
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
  ...(process.getuid?.() === 0 ? ["--no-sandbox"] : []),
];

/** @returns {{ chromium: string, chromedriver: string }} */
export function ensureBrowser() {
  const findDriver = () => process.env.CHROMEDRIVER ?? findOnPath(["chromedriver"]);
  if (isDebian && !(findChromium() && findDriver()))
    installPackages(["chromium", "chromium-driver", "chromium-headless-shell"]);
  const [chromium, chromedriver] = [findChromium(), findDriver()];
  if (!chromium || !chromedriver) {
    fail(
      "the tests need Chromium or Chrome, and chromedriver. Put them on PATH, or set CHROMIUM and CHROMEDRIVER.",
    );
  }
  return { chromium, chromedriver };
}

/** @returns {string | undefined} */
export function findFirefox() {
  return process.env.FIREFOX ?? findOnPath(["firefox-esr", "firefox"]);
}

export function ensureFirefox() {
  if (isDebian && !findFirefox()) installPackages(["firefox-esr"]);
  if (!findFirefox()) fail("these tests need Firefox. Put it on PATH, or set FIREFOX.");
}
