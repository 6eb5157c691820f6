// The standard job through the built package, in Node and in Chromium, beside the Python toolboxes.

import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { cpus, tmpdir } from "node:os";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { chromium } from "playwright-core";
import * as library from "ssvep-wasm/decode";
import { root, say } from "../scripts/lib/shell.js";
import { chromiumFlags, ensureBrowser } from "../scripts/lib/toolchain.js";
import { startServer } from "../scripts/server/index.js";
import { makeJob, standard, timeMethod } from "./lib/job.js";
import { runPeer, writeJob } from "./lib/peers.js";
import { percent, printTable, rounded } from "./lib/table.js";

/** @typedef {Partial<Record<string, { fit: number, predict: number, accuracy: number }>>} Times */

const methods = /** @type {const} */ (["etrca", "cca", "tdca", "auto"]);
const steps = /** @type {const} */ ([
  ["eTRCA predict", "etrca", "predict"],
  ["FBCCA predict", "cca", "predict"],
  ["TDCA predict", "tdca", "predict"],
  ["eTRCA fit", "etrca", "fit"],
  ["`auto` predict", "auto", "predict"],
  ["`auto` fit", "auto", "fit"],
]);

/**
 * @param {string} folder
 * @returns {Promise<{ times: Times, ready: number }>}
 */
async function inChromium(folder) {
  for (const path of ["dist", "benches/lib"])
    cpSync(join(root, path), join(folder, path), { recursive: true });
  writeFileSync(join(folder, "index.html"), "<!doctype html>");
  const server = await startServer({ folder });
  const browser = await chromium.launch({ executablePath: ensureBrowser().chromium, args: chromiumFlags });
  try {
    const page = await browser.newPage();
    await page.goto(server.url);
    return await page.evaluate(
      async ({ entry, jobs, methods }) => {
        const library = /** @type {typeof import("ssvep-wasm")} */ (await import(entry));
        const { makeJob, standard, timeMethod } = /** @type {typeof import("./lib/job.js")} */ (
          await import(jobs)
        );
        const start = performance.now();
        await library.init();
        const ready = performance.now() - start;
        const job = makeJob(library, standard);
        return {
          ready,
          times: Object.fromEntries(methods.map((method) => [method, timeMethod(library, job, method)])),
        };
      },
      { entry: "/dist/lib/index.js", jobs: "/benches/lib/job.js", methods },
    );
  } finally {
    await browser.close();
    await server.close();
  }
}

const scripts = /** @type {const} */ ([
  ["meegkit", "peers", "with_meegkit"],
  ["MetaBCI", "peers", "with_metabci"],
  ["Toolbox", "toolbox", "with_toolbox"],
  ["NumPy", "peers", "with_numpy"],
]);

await library.init();
const job = makeJob(library, standard);
const folder = mkdtempSync(join(tmpdir(), "ssvep-bench-"));
writeJob(job, folder);

/** @type {[string, Times][]} */
const peers = scripts.map(([name, environment, script]) => {
  say(`Timing ${name}`);
  return [name, /** @type {Times} */ (runPeer(environment, script, folder))];
});
say("Timing Node and Chromium");
/** @type {Times} */
const node = Object.fromEntries(methods.map((method) => [method, timeMethod(library, job, method)]));
const browser = await inChromium(folder);
rmSync(folder, { recursive: true });

/** @type {[string, Times][]} */
const columns = [["Node", node], ["Chromium", browser.times], ...peers];
const rows = steps.map(([title, method, step]) => {
  const all = columns.map(([, times]) => times[method]?.[step]);
  const fastest = Math.min(
    ...peers.flatMap(([name, times]) => (name === "NumPy" ? [] : (times[method]?.[step] ?? []))),
  );
  const ratios = all.slice(0, 2).map((ours) => `${rounded(fastest / (ours ?? NaN))}x`);
  return [
    title,
    ...all.map((time) => (time === undefined ? "" : rounded(time))),
    fastest < Infinity ? ratios.join(", ") : "",
  ];
});
const names = columns.map(([name]) => name);
console.log(`\n${cpus()[0]?.model ?? ""}, Node ${process.version}, one thread\n`);
printTable(["Median (ms)", ...names, "Lead over the fastest toolbox"], rows);
printTable(
  ["Accuracy, to show that all do the same job", ...names],
  methods.map((method) => [
    method,
    ...columns.map(([, times]) => (times[method] ? percent(times[method].accuracy) : "")),
  ]),
);
for (const name of ["decoders", "readers", "mat73"]) {
  const bytes = gzipSync(readFileSync(join(root, `dist/wasm/${name}_bg.wasm`)), { level: 9 }).length;
  console.log(`${name}: ${(bytes / 1000).toFixed(0)} kB gzipped`);
}
console.log(`init() of both in Chromium, fetching from loopback included: ${rounded(browser.ready)} ms`);
