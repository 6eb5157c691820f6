// The stages of the tests. Each installs the tools that it lacks, and gives its jobs.

import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { wasmTarget } from "./debian.js";
import { bridgeFolder, ensureBridgePython, ensureReadersPython } from "./python.js";
import { dataFolder, nodeTool, root } from "./shell.js";
import { filesIn } from "./stamp.js";
import {
  chromiumFlags,
  ensureBrowser,
  ensureFirefox,
  ensureRust,
  ensureRustLinters,
  ensureWasmPack,
  ensureWasmTestRunner,
} from "./toolchain.js";

/** @typedef {import("./jobs.js").Job} Job */

/** @type {Job} */
const build = { name: "build", command: [process.execPath, "scripts/build.js", "--site"], lane: "live" };

/** @param {string[]} folders */
const testsIn = (...folders) => folders.flatMap(filesIn).filter((file) => file.endsWith(".test.js"));

/** @type {(file: string, pattern: RegExp) => boolean} */
const mentions = (file, pattern) => pattern.test(readFileSync(join(root, file), "utf8"));

/** @type {(file: string) => import("./jobs.js").Lane} */
function laneOf(file) {
  // LSL and BrainFlow keep real clocks of their own.
  if (mentions(file, /\bstartBridge\b/)) return "timed";
  return mentions(file, /\b(launch[A-Z]\w+|openLibraryPage|startServer)\b/) ? "live" : "computing";
}

/**
 * @param {string[]} files
 * @param {Record<string, string>} [env]
 * @returns {Job[]}
 */
function nodeTests(files, env = {}) {
  ensureBrowser();
  // Two files must not make one environment at once.
  ensureBridgePython();
  ensureReadersPython();
  return files.map((file) => ({
    name: [...Object.entries(env).map((pair) => pair.join("=")), file].join(" "),
    command: [process.execPath, "--test", "--test-reporter=spec", file],
    env,
    lane: laneOf(file),
    needs: build,
  }));
}

/** @type {(args: string[], env?: Record<string, string>) => Job} */
function cargo(args, env) {
  ensureRust();
  return { name: `cargo ${args.join(" ")}`, command: ["cargo", ...args], env, lane: "cargo" };
}

/** @returns {Record<string, string>} what tells wasm-bindgen's test runner how to start Chromium */
function webDriver() {
  const { chromium, chromedriver } = ensureBrowser();
  const capabilities = { "goog:chromeOptions": { binary: chromium, args: chromiumFlags } };
  writeFileSync(join(root, "webdriver.json"), JSON.stringify(capabilities));
  return {
    CHROMEDRIVER: chromedriver,
    WASM_BINDGEN_TEST_TIMEOUT: "600",
    WASM_BINDGEN_TEST_DRIVER_TIMEOUT: "120",
  };
}

/** The stages of `npm test`. @type {Record<string, () => Job[]>} */
export const usualStages = {
  e2e: () => nodeTests(testsIn("tests/e2e")),
  package: () => nodeTests(testsIn("tests/package")),
  native() {
    // The tests that need real recordings are the ignored ones.
    const ignored = existsSync(dataFolder) ? ["--", "--include-ignored"] : [];
    return [cargo(["test", "--locked", ...ignored], { SSVEP_DATA: dataFolder })];
  },
  wasm() {
    ensureRust();
    ensureWasmTestRunner();
    const env = { ...webDriver(), CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_RUNNER: "wasm-bindgen-test-runner" };
    return [cargo(["test", "--locked", "--target", wasmTarget, "--test", "web"], env)];
  },
  clippy() {
    ensureRust();
    ensureRustLinters();
    const clippy = ["clippy", "--locked", "--all-targets"];
    return [
      cargo(["fmt", "--check"]),
      cargo(["fmt", "--check", "--manifest-path", "scripts/bindgen/Cargo.toml"]),
      cargo([...clippy, "--", "-D", "warnings"]),
      cargo([...clippy, "--target", wasmTarget, "--", "-D", "warnings"]),
    ];
  },
  lint: () => [
    { name: "eslint", command: nodeTool("eslint/bin/eslint.js", "--max-warnings", "0", "."), needs: build },
    { name: "tsc", command: nodeTool("typescript/bin/tsc"), needs: build },
    { name: "prettier", command: nodeTool("prettier/bin/prettier.cjs", "--check", "--cache", ".") },
    { name: "circles", command: [process.execPath, "scripts/circles.js"] },
  ],
  bridge() {
    const python = ensureBridgePython();
    /** @type {(check: string, rest?: Partial<Job>) => Job} */
    const job = (check, rest) => ({
      name: check,
      command: [python, "-m", ...check.split(" ")],
      cwd: bridgeFolder,
      ...rest,
    });
    return [
      job("pytest --quiet", { lane: "live", needs: build }),
      ...["mypy", "ruff format --check", "ruff check"].map((check) => job(check)),
      job("ruff check benches tests", { cwd: root }),
    ];
  },
};

/** The stages of `npm run test:full`. @type {Record<string, () => Job[]>} */
export const longStages = {
  long() {
    const haveLongForms = testsIn("tests/e2e", "tests/package").filter((file) =>
      mentions(file, /\/tiers\.js"/),
    );
    return nodeTests([...testsIn("tests/full"), ...haveLongForms], { SSVEP_FULL: "1" });
  },
  firefox() {
    ensureFirefox();
    const inEitherBrowser = ["serial", "session", "sources", "workers"].map(
      (name) => `tests/package/${name}.test.js`,
    );
    const files = ["tests/full/bundlers.test.js", ...inEitherBrowser, ...testsIn("tests/firefox")];
    return nodeTests(files, { SSVEP_BROWSER: "firefox" });
  },
  "wasm-pack"() {
    ensureRust();
    ensureWasmPack();
    const env = webDriver();
    const browser = ["--headless", "--chrome", "--chromedriver", env.CHROMEDRIVER ?? ""];
    const command = ["wasm-pack", "test", ...browser, "--mode", "no-install", "--test", "web"];
    const builds = nodeTests(testsIn("tests/wasm-pack"));
    return [{ name: "wasm-pack test", command, env, lane: "cargo" }, ...builds];
  },
};
