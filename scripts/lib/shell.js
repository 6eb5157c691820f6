// Running other programs, and saying so.

import { spawn, spawnSync } from "node:child_process";
import { homedir } from "node:os";
import { delimiter, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";

export const root = fileURLToPath(new URL("../..", import.meta.url));

/** Tools that take minutes to build live here, where every checkout finds them. */
export const cache = join(process.env.XDG_CACHE_HOME ?? join(homedir(), ".cache"), "ssvep-wasm");

/** Real recordings, which are not part of the project, and may be absent. */
export const dataFolder = resolve(root, process.env.SSVEP_DATA ?? "../shared/data");

/** Whether npm runs this by itself, to install or pack the package. The system is then left alone. */
export const isInstalling = process.env.npm_lifecycle_event === "prepare";

/** @typedef {{ cwd?: string, env?: Record<string, string> }} RunOptions */

/** @param {string} message */
export function say(message) {
  console.error(`==> ${message}`);
}

/**
 * @param {string} message
 * @returns {never}
 */
export function fail(message) {
  console.error(`\nerror: ${message}`);
  process.exit(1);
}

/**
 * @param {string[]} command
 * @param {RunOptions} options
 * @param {import("node:child_process").StdioOptions} stdio
 */
function spawnAndWait([program = "", ...args], { cwd = root, env }, stdio) {
  // npm is a batch file on Windows, which only a shell can start.
  const shell = process.platform === "win32" && program === "npm";
  return spawnSync(program, args, { cwd, env: { ...process.env, ...env }, stdio, shell, encoding: "utf8" });
}

/**
 * Runs a command in view of the user, and ends this process if it fails.
 * @param {string[]} command
 * @param {RunOptions} [options]
 */
export function run(command, options = {}) {
  const { status, error } = spawnAndWait(command, options, "inherit");
  if (status !== 0) fail(`\`${command.join(" ")}\` failed${error ? `: ${error.message}` : ""}`);
}

/**
 * Like `run`, but this process goes on meanwhile. The command ends with it.
 * @param {string[]} command
 * @returns {Promise<void>}
 */
export function runAlongside(command) {
  const [program = "", ...args] = command;
  const child = spawn(program, args, { cwd: root, stdio: "inherit" });
  const end = () => child.kill();
  process.on("exit", end);
  return new Promise((resolve) => {
    child.on("error", (error) => fail(`\`${command.join(" ")}\` failed: ${error.message}`));
    child.on("exit", (status) => {
      process.off("exit", end);
      if (status !== 0) fail(`\`${command.join(" ")}\` failed`);
      resolve();
    });
  });
}

/**
 * What a command prints, or `undefined` if it is missing or fails.
 * @param {string[]} command
 * @param {RunOptions} [options]
 * @returns {string | undefined}
 */
export function output(command, options = {}) {
  const { status, stdout } = spawnAndWait(command, options, "pipe");
  return status === 0 ? stdout.trim() : undefined;
}

/** @param {string} folder */
export function putFirstOnPath(folder) {
  process.env.PATH = `${folder}${delimiter}${process.env.PATH ?? ""}`;
}

/**
 * The command that runs a tool from the project's npm packages.
 * @param {string} script its path under node_modules
 * @param {string[]} args
 * @returns {string[]}
 */
export function nodeTool(script, ...args) {
  return [process.execPath, join(root, "node_modules", script), ...args];
}
