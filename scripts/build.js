import { resolve } from "node:path";
import { buildPackage, buildSite } from "./lib/build.js";
import { isInstalling, root, say } from "./lib/shell.js";
import { findRust } from "./lib/toolchain.js";

/** `npm install` in a checkout is asked for the npm packages, and need not fail for want of Rust. */
const buildIsOptional =
  isInstalling &&
  resolve(process.env.INIT_CWD ?? "") === resolve(root) &&
  ["install", "ci"].includes(process.env.npm_command ?? "");

if (buildIsOptional && !findRust())
  say("Rust for wasm is missing, so nothing was built. `npm start` installs it.");
else if (process.argv.includes("--site")) await buildSite();
else await buildPackage();
