// Python for the bridge and the benchmarks, in virtual environments of their own.

import { createHash } from "node:crypto";
import { existsSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { installPackages, isDebian } from "./debian.js";
import { cache, fail, output, root, run, say } from "./shell.js";

export const bridgeFolder = join(root, "bridge");

/** Prints what the bridge and its checks require. */
const LIST_REQUIREMENTS = `
import tomllib
project = tomllib.load(open("bridge/pyproject.toml", "rb"))["project"]
print(*project["dependencies"], *project["optional-dependencies"]["checks"])`;

/** @returns {string} Python 3.11 or later, with the pip that a virtual environment needs */
function ensurePython() {
  const find = () =>
    ["python3", "python"].find((name) => output([name, "-c", "import ensurepip, tomllib"]) !== undefined);
  if (isDebian && !find()) installPackages(["python3-venv"]);
  return find() ?? fail("Python 3.11 or later is needed on PATH");
}

/**
 * A virtual environment in the cache, made once for each set of arguments.
 * @param {string} name
 * @param {string[][]} installs the arguments of each `pip install`
 * @returns {string} its interpreter
 */
export function ensureEnvironment(name, installs) {
  const digest = createHash("sha256").update(JSON.stringify(installs)).digest("hex");
  const environment = join(cache, `${name}-${digest.slice(0, 12)}`);
  const interpreter = join(environment, process.platform === "win32" ? "Scripts/python.exe" : "bin/python");
  const stamp = join(environment, ".complete");
  if (existsSync(stamp) && existsSync(interpreter)) return interpreter;

  say(`Installing Python packages for the ${name} (once)`);
  run([ensurePython(), "-m", "venv", "--clear", environment]);
  for (const packages of installs) {
    run([interpreter, "-m", "pip", "install", "--quiet", "--disable-pip-version-check", ...packages]);
  }
  writeFileSync(stamp, "");
  return interpreter;
}

/** @returns {string} an interpreter that has everything that the bridge needs */
export function ensureBridgePython() {
  const requirements =
    output([ensurePython(), "-c", LIST_REQUIREMENTS]) ?? fail("bridge/pyproject.toml cannot be read");
  return ensureEnvironment("bridge", [requirements.split(" ")]);
}

/** @returns {string} an interpreter with the readers that the tests compare ours with */
export const ensureReadersPython = () => ensureEnvironment("snippets", [["pyxdf==1.17.5", "mne>=1.8"]]);
