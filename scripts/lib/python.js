// The bridge's Python, in a virtual environment of its own.

import { createHash } from "node:crypto";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { installPackages, isDebian } from "./debian.js";
import { cache, fail, output, root, run, say } from "./shell.js";

export const bridgeFolder = join(root, "bridge");

/** Prints what the bridge and its checks require. It fails before Python 3.11, or without venv's pip. */
const LIST_REQUIREMENTS = `
import ensurepip, tomllib
project = tomllib.load(open("bridge/pyproject.toml", "rb"))["project"]
print(*project["dependencies"], *project["optional-dependencies"]["checks"])`;

function findPython() {
  for (const python of ["python3", "python"]) {
    const requirements = output([python, "-c", LIST_REQUIREMENTS]);
    if (requirements) return { python, requirements: requirements.split(" ") };
  }
  return undefined;
}

/** @returns {string} an interpreter that has everything that the bridge needs */
export function ensureBridgePython() {
  const digest = createHash("sha256")
    .update(readFileSync(join(bridgeFolder, "pyproject.toml")))
    .digest("hex");
  const environment = join(cache, `bridge-${digest.slice(0, 12)}`);
  const interpreter = join(environment, process.platform === "win32" ? "Scripts/python.exe" : "bin/python");
  const stamp = join(environment, ".complete");
  if (existsSync(stamp) && existsSync(interpreter)) return interpreter;

  if (isDebian && !findPython()) installPackages(["python3-venv"]);
  const { python, requirements } = findPython() ?? fail("the bridge needs Python 3.11 or later on PATH");
  say("Installing the bridge's Python packages (once)");
  run([python, "-m", "venv", "--clear", environment]);
  run([interpreter, "-m", "pip", "install", "--quiet", "--disable-pip-version-check", ...requirements]);
  writeFileSync(stamp, "");
  return interpreter;
}
