// The standard job through the built package, in Node and in Chromium, beside the Python toolboxes.
// Each round times all of them in turn, so that a slow spell of the machine falls on all alike.

import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { cpus, tmpdir } from "node:os";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { chromium } from "playwright-core";
import * as library from "ssvep-wasm/decode";
import { root, say } from "../scripts/lib/shell.js";
import { chromiumFlags, ensureBrowser } from "../scripts/lib/toolchain.js";
import { startServer } from "../scripts/server/index.js";
import { makeJob, measure, median, standard } from "./lib/job.js";
import { startPeer, writeJob } from "./lib/peers.js";
import { percent, printTable, rounded } from "./lib/table.js";

/** @typedef {import("./lib/job.js").Contender} Contender */

const ROUNDS = Number(process.argv[2] ?? 9);
const TOOLBOXES = ["meegkit", "MetaBCI", "Toolbox"];
const steps = /** @type {const} */ ([
  ["eTRCA predict", "etrca", "predict"],
  ["FBCCA predict", "cca", "predict"],
  ["TDCA predict", "tdca", "predict"],
  ["eTRCA fit", "etrca", "fit"],
  ["`auto` predict", "auto", "predict"],
  ["`auto` predict, uncalibrated", "auto", "predict uncalibrated"],
  ["`auto` fit", "auto", "fit"],
  ["`auto` learn", "auto", "learn"],
  ["`auto` learn, uncalibrated", "auto", "learn uncalibrated"],
]);

/**
 * @param {string} folder
 * @returns {Promise<Contender & { ready: number }>}
 */
async function startChromium(folder) {
  for (const path of ["dist", "benches/lib"])
    cpSync(join(root, path), join(folder, path), { recursive: true });
  writeFileSync(join(folder, "index.html"), "<!doctype html>");
  const server = await startServer({ folder });
  const browser = await chromium.launch({ executablePath: ensureBrowser().chromium, args: chromiumFlags });
  const page = await browser.newPage();
  await page.goto(server.url);
  const inPage = await page.evaluateHandle(
    async ({ entry, jobs }) => {
      const library = /** @type {typeof import("ssvep-wasm")} */ (await import(entry));
      const { makeJob, measure, standard } = /** @type {typeof import("./lib/job.js")} */ (
        await import(jobs)
      );
      const start = performance.now();
      await library.init();
      return {
        ready: performance.now() - start,
        measure: measure.bind(null, library, makeJob(library, standard)),
      };
    },
    { entry: "/dist/lib/index.js", jobs: "/benches/lib/job.js" },
  );
  return {
    ready: await inPage.evaluate(({ ready }) => ready),
    measure: (method, step) =>
      inPage.evaluate(({ measure }, { method, step }) => measure(method, step), { method, step }),
    close: () => browser.close().then(() => server.close()),
  };
}

await library.init();
const job = makeJob(library, standard);
const folder = mkdtempSync(join(tmpdir(), "ssvep-bench-"));
writeJob(job, folder);

const browser = await startChromium(folder);
/** @type {Record<string, Contender>} */
const contenders = {
  Node: { measure: async (method, step) => measure(library, job, method, step), close() {} },
  Chromium: browser,
  meegkit: startPeer("peers", "with_meegkit", folder),
  MetaBCI: startPeer("peers", "with_metabci", folder),
  Toolbox: startPeer("toolbox", "with_toolbox", folder),
  NumPy: startPeer("peers", "with_numpy", folder),
};
const names = Object.keys(contenders);

/** @type {(...step: Parameters<Contender["measure"]>) => Promise<Record<string, number>>} NaN for those that lack the method */
async function inTurn(method, step) {
  /** @type {Record<string, number>} */
  const round = {};
  // The others have no `auto`, so it is set against their eTRCA.
  const isPitted = method === "auto" && step.startsWith("predict");
  for (const [name, { measure }] of Object.entries(contenders)) {
    const standIn = isPitted && TOOLBOXES.includes(name);
    round[name] = (await (standIn ? measure("etrca", "predict") : measure(method, step))) ?? NaN;
  }
  return round;
}

/** @type {(value: number | undefined, format: (value: number) => string) => string} */
const cell = (value = NaN, format) => (Number.isFinite(value) ? format(value) : "");

// This warms every contender up, too.
const accuracies = [];
for (const method of new Set(steps.map(([, method]) => method))) {
  const round = await inTurn(method, "accuracy");
  accuracies.push([method, ...names.map((name) => cell(round[name], percent))]);
}

const times = [];
const leads = [];
for (const [title, method, step] of steps) {
  say(`Timing ${title}`);
  /** @type {Record<string, number>[]} */
  const rounds = [];
  while (rounds.length < ROUNDS) rounds.push(await inTurn(method, step));
  const usual = (/** @type {string} */ name) => median(rounds.map((round) => round[name] ?? NaN));
  times.push([title, ...names.map((name) => cell(usual(name), rounded))]);

  const [fastest] = TOOLBOXES.filter((name) => usual(name) > 0).sort((a, b) => usual(a) - usual(b));
  if (!fastest) continue;
  const ratios = (/** @type {string} */ name) =>
    rounds.map((round) => (round[fastest] ?? NaN) / (round[name] ?? NaN));
  const inNode = ratios("Node");
  const figures = [median(inNode), median(ratios("Chromium")), Math.min(...inNode), Math.max(...inNode)];
  leads.push([title, fastest, ...figures.map(rounded)]);
}
for (const { close } of Object.values(contenders)) await close();
rmSync(folder, { recursive: true });

console.log(`
${cpus()[0]?.model ?? ""}, Node ${process.version}, one thread, medians of ${ROUNDS} rounds
`);
printTable(["Time (ms)", ...names], times);
printTable(["Times faster", "Than", "Node", "Chromium", "Node's worst round", "Node's best round"], leads);
printTable(["Accuracy, to show that all do the same job", ...names], accuracies);
for (const name of ["decoders", "readers", "mat73"]) {
  const bytes = gzipSync(readFileSync(join(root, `dist/wasm/${name}_bg.wasm`)), { level: 9 }).length;
  console.log(`${name}: ${(bytes / 1000).toFixed(0)} kB gzipped`);
}
console.log(`init() of both in Chromium, fetching from loopback included: ${rounded(browser.ready)} ms`);
