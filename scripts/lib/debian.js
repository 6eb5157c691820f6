// What Debian's packages can supply: a browser, and Rust for wasm where rustup cannot fetch it.

import {
  copyFileSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  renameSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { cache, fail, output, putFirstOnPath, root, run, say } from "./shell.js";

export const wasmTarget = "wasm32-unknown-unknown";

const rustPackages = ["rustc-web", "cargo-web", "rust-web-src", "rust-web-clippy", "rustfmt-web"];
const rustPrograms = ["cargo", "rustc", "rustdoc", "rustfmt", "cargo-fmt", "cargo-clippy", "clippy-driver"];
const rustc = "/usr/bin/rustc";

export const isDebian = existsSync("/etc/debian_version");
const isRoot = process.getuid?.() === 0;

/**
 * Installs whichever of the packages are missing.
 * @param {string[]} packages
 */
export function installPackages(packages) {
  const missing = packages.filter(
    (name) => output(["dpkg-query", "-W", "-f=${db:Status-Status}", name]) !== "installed",
  );
  if (missing.length === 0) return;
  const install = ["apt-get", "install", "-y", "--no-install-recommends", ...missing];
  if (!isRoot)
    fail(
      `system packages are missing. Run this, then try again:\n\n  sudo apt-get update && sudo ${install.join(" ")}`,
    );
  say(`Installing system packages with apt-get: ${missing.join(", ")}`);
  run(["apt-get", "update"]);
  run(install, { env: { DEBIAN_FRONTEND: "noninteractive" } });
}

/**
 * The folder of a compiler's wasm standard library, whether or not it exists.
 * @param {string} compiler
 * @returns {string | undefined}
 */
export function wasmLibraries(compiler) {
  return output([compiler, "--print", "target-libdir", "--target", wasmTarget]);
}

/**
 * Names the compiler that built the libraries, since an upgraded one cannot read them.
 * @returns {string}
 */
function readyMarker() {
  const version = output([rustc, "-V"])?.split(" ")[1] ?? "none";
  return join(wasmLibraries(rustc) ?? "", `built-by-${version}`);
}

/** @returns {boolean} */
export function debianRustIsReady() {
  return isDebian && existsSync(readyMarker());
}

/** Puts Debian's Rust, and nothing else of /usr/bin, ahead of rustup's. */
export function selectDebianRust() {
  const links = join(cache, "debian-rust");
  mkdirSync(links, { recursive: true });
  for (const program of rustPrograms.filter((name) => !existsSync(join(links, name)))) {
    symlinkSync(join("/usr/bin", program), join(links, program));
  }
  putFirstOnPath(links);
}

/** Debian ships the standard library's source but no current build of it for wasm. */
export function installDebianRust() {
  installPackages(rustPackages);
  const details = output([rustc, "-vV"]) ?? "";
  const linker = `lld-${/LLVM version: (\d+)/.exec(details)?.[1] ?? ""}`;
  installPackages([linker]);
  if (!isRoot) {
    fail(
      `the wasm standard library must go under /usr. Run this, then try again:\n\n  sudo "${process.execPath}" "${join(root, "scripts/debian-rust.js")}"`,
    );
  }

  const hostTools = join(dirname(output([rustc, "--print", "target-libdir"]) ?? ""), "bin");
  mkdirSync(hostTools, { recursive: true });
  rmSync(join(hostTools, "rust-lld"), { force: true });
  symlinkSync(join("/usr/bin", linker), join(hostTools, "rust-lld"));
  buildStandardLibrary();
}

function buildStandardLibrary() {
  say("Building Rust's standard library for wasm (once, about 2 minutes)");
  const crate = mkdtempSync(join(tmpdir(), "wasm-std-"));
  writeFileSync(join(crate, "lib.rs"), "");
  writeFileSync(
    join(crate, "Cargo.toml"),
    `[package]\nname = "empty"\nedition = "2021"\n[lib]\npath = "lib.rs"\n[profile.release]\npanic = "abort"\n`,
  );
  const libraries = dirname(readyMarker());
  rmSync(libraries, { recursive: true, force: true });
  run(
    [
      "/usr/bin/cargo",
      "build",
      "--release",
      "--target",
      wasmTarget,
      "--target-dir",
      "target",
      "-Zbuild-std=std,panic_abort,test",
    ],
    {
      cwd: crate,
      env: {
        RUSTC: rustc,
        RUSTC_BOOTSTRAP: "1",
        RUSTFLAGS: "-Cembed-bitcode=yes -Zforce-unstable-if-unmarked",
      },
    },
  );

  // Renamed into place, so that an interrupted copy is not taken for a finished one.
  const built = join(crate, "target", wasmTarget, "release/deps");
  const staging = `${libraries}.partial`;
  mkdirSync(staging, { recursive: true });
  for (const file of readdirSync(built).filter((name) => /^lib(?!empty).*\.(rlib|rmeta)$/.test(name))) {
    copyFileSync(join(built, file), join(staging, file));
  }
  renameSync(staging, libraries);
  writeFileSync(readyMarker(), "");
  rmSync(crate, { recursive: true });
}
