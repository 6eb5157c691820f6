// `npm test` runs every stage; `npm test -- lint package` runs those named.

import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { buildPackage, buildSite } from "./lib/build.js";
import { wasmTarget } from "./lib/debian.js";
import { bridgeFolder, ensureBridgePython } from "./lib/python.js";
import { fail, nodeTool, root, run, say } from "./lib/shell.js";
import { filesIn } from "./lib/stamp.js";
import {
  chromiumFlags,
  ensureBrowser,
  ensureFirefox,
  ensureRust,
  ensureRustLinters,
  ensureWasmPack,
} from "./lib/toolchain.js";

/** @param {string} folder */
const testsIn = (folder) => filesIn(folder).filter((file) => file.endsWith(".test.js"));

/**
 * One file at a time, because the browser tests measure frames and must not compete for cores.
 * @param {string[]} files
 * @param {Record<string, string>} [env]
 */
function runNodeTests(files, env) {
  run([process.execPath, "--test", "--test-concurrency=1", "--test-reporter=spec", ...files], { env });
}

/** @type {Record<string, () => void | Promise<void>>} */
const stages = {
  clippy() {
    ensureRust();
    ensureRustLinters();
    for (const crate of [".", "scripts/bindgen"])
      run(["cargo", "fmt", "--check"], { cwd: join(root, crate) });
    for (const target of [[], ["--target", wasmTarget]]) {
      run(["cargo", "clippy", "--locked", "--all-targets", ...target, "--", "-D", "warnings"]);
    }
  },
  async lint() {
    await buildPackage();
    run(nodeTool("prettier/bin/prettier.cjs", "--check", "."));
    run(nodeTool("eslint/bin/eslint.js", "--max-warnings", "0", "."));
    run(nodeTool("typescript/bin/tsc"));
    run([process.execPath, "scripts/circles.js"]);
  },
  native() {
    ensureRust();
    run(["cargo", "test", "--locked"]);
  },
  wasm() {
    ensureRust();
    ensureWasmPack();
    const { chromium, chromedriver } = ensureBrowser();
    const capabilities = { "goog:chromeOptions": { binary: chromium, args: chromiumFlags } };
    writeFileSync(join(root, "webdriver.json"), JSON.stringify(capabilities));
    const browser = ["--headless", "--chrome", "--chromedriver", chromedriver];
    run(["wasm-pack", "test", ...browser, "--mode", "no-install", "--test", "web"], {
      env: { WASM_BINDGEN_TEST_TIMEOUT: "300" },
    });
    runNodeTests(testsIn("tests/wasm-pack"));
  },
  async package() {
    await buildPackage();
    ensureBrowser();
    runNodeTests(testsIn("tests/package"));
  },
  bridge() {
    const python = ensureBridgePython();
    for (const check of [["ruff", "format", "--check"], ["ruff", "check"], ["mypy"], ["pytest", "--quiet"]]) {
      run([python, "-m", ...check], { cwd: bridgeFolder });
    }
    run([python, "-m", "ruff", "check", "benches", "tests"]);
  },
  async e2e() {
    await buildSite();
    ensureBrowser();
    runNodeTests(testsIn("tests/e2e"));
  },
  async firefox() {
    await buildSite();
    ensureFirefox();
    const inEitherBrowser = ["bundlers", "serial", "session", "sources", "workers"];
    const files = inEitherBrowser.map((name) => `tests/package/${name}.test.js`);
    runNodeTests([...files, ...testsIn("tests/firefox")], { SSVEP_BROWSER: "firefox" });
  },
};

const chosen = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(stages);
for (const name of chosen) {
  const stage =
    stages[name] ?? fail(`there is no stage "${name}"; choose from ${Object.keys(stages).join(", ")}`);
  say(`Stage: ${name}`);
  await stage();
}
say(`Passed: ${chosen.join(", ")}`);
