// `npm run bench -- analysis`: the analysis page in Chromium, from the click to the results, on simulated EEG.

import { availableParallelism } from "node:os";
import { chromium } from "playwright-core";
import { benchmarkTargets, init, simulate, writeEpochs } from "ssvep-wasm";
import { buildSite } from "../scripts/lib/build.js";
import { chromiumFlags, ensureBrowser } from "../scripts/lib/toolchain.js";
import { printTable } from "./lib/table.js";

/** @import { Page } from "playwright-core" */

const RUNS = 3;
const METHODS = ["auto", "cca", "etrca", "tdca", "ms-ecca"];
const WINDOWS = "0.2 0.4 0.6 0.8 1";

await init();
const stimuli = { ...benchmarkTargets(), sampleRate: 250 };
const person = writeEpochs({
  ...stimuli,
  ...simulate({ ...stimuli, channels: 9, blocks: 6, duration: 1.2 }),
});

/**
 * Seconds from a click on the button to the first accuracy on the page, and to the last.
 * @param {Page} page
 * @param {string} name
 */
async function time(page, name) {
  const seconds = await page
    .getByRole("button", { name })
    .evaluate(async (/** @type {HTMLElement} */ button) => {
      const start = performance.now();
      /** @type {(selector: string, text: string) => Promise<number>} */
      const shown = (selector, text) =>
        new Promise((resolve) => {
          const look = () =>
            [...document.querySelectorAll(selector)].some((one) => one.textContent.includes(text));
          const observer = new MutationObserver(() => {
            if (!look()) return;
            observer.disconnect();
            resolve((performance.now() - start) / 1000);
          });
          observer.observe(document.body, { childList: true, subtree: true });
        });
      button.click();
      return Promise.all([shown("#results td:not(:last-child)", "%"), shown("#status", "Evaluated")]);
    });
  const failures = await page.locator("#results td[colspan]").allTextContents();
  if (failures.length > 0) throw new Error(`a setting failed: ${failures[0]}`);
  return seconds;
}

/** @type {Record<string, (page: Page) => Promise<number[]>>} */
const jobs = {
  "Try simulated data": (page) => time(page, "Try simulated data"),
  async "A Benchmark-sized person"(page) {
    await page.getByLabel("Windows").fill(WINDOWS);
    for (const box of await page.locator("#methods input").all())
      await box.setChecked(METHODS.includes(await box.inputValue()));
    await page.locator("#files").setInputFiles({ name: "S1.npz", mimeType: "", buffer: Buffer.from(person) });
    await page.getByRole("img", { name: "Signal-to-noise" }).waitFor();
    return time(page, "Evaluate");
  },
};

await buildSite();
const { startServer } = await import("../scripts/server/index.js");
const server = await startServer();
const browser = await chromium.launch({ executablePath: ensureBrowser().chromium, args: chromiumFlags });
try {
  const rows = [];
  for (const [name, job] of Object.entries(jobs)) {
    /** @type {number[][]} */
    const runs = [];
    while (runs.length < RUNS) {
      // Each page has a new, empty cache.
      const page = await browser.newPage();
      await page.goto(new URL("analysis/", server.url).href);
      await page.locator("#methods input").first().waitFor();
      runs.push(await job(page));
      await page.close();
    }
    /** @param {number} column */
    const median = (column) => runs.map((run) => run[column] ?? NaN).sort((a, b) => a - b)[RUNS >> 1];
    rows.push([name, ...[0, 1].map((column) => median(column)?.toFixed(1) ?? "")]);
  }
  printTable(
    [`Median of ${RUNS}, on ${availableParallelism()} cores`, "First result (s)", "All results (s)"],
    rows,
  );
} finally {
  await browser.close();
  await server.close();
}
