// A file of the Benchmark's size in the analysis view, with simulated EEG in its occipital channels.

import assert from "node:assert/strict";
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, test } from "node:test";
import { deflateSync } from "node:zlib";
import { init, simulate } from "ssvep-wasm";
import { AnalysisPage } from "../support/analysis-page.js";
import { launchBrowser } from "../support/browser.js";
import { fixture } from "../support/files.js";
import { serveSite } from "../support/server.js";

await init();
const server = await serveSite();
const folder = mkdtempSync(join(tmpdir(), "ssvep-wasm-"));
after(() => rmSync(folder, { recursive: true }));

const [CHANNELS, SAMPLES, TARGETS, BLOCKS] = [64, 1500, 40, 6];
const ONSET = 125;
const OCCIPITAL = [47, 53, 54, 55, 56, 57, 60, 61, 62];
const SIZE = 8 * CHANNELS * SAMPLES * TARGETS * BLOCKS;

const words = (...values) => Buffer.from(Uint32Array.from(values).buffer);

function benchmarkMatrix() {
  const values = new Float64Array(SIZE / 8);
  const { data, shape, labels, blocks } = simulate({ blocks: BLOCKS, noise: 0.3 });
  const length = shape[2];
  for (const [index, value] of data.entries()) {
    const [trial, channel] = [Math.floor(index / length / 9), Math.floor(index / length) % 9];
    const sample = SAMPLES * (labels[trial] + TARGETS * blocks[trial]) + ONSET + (index % length);
    values[CHANNELS * sample + OCCIPITAL[channel]] = value;
  }
  const shapeAndName = [
    words(6, 8, 6, 0, 5, 16, CHANNELS, SAMPLES, TARGETS, BLOCKS, 0x40001),
    Buffer.from("data"),
  ];
  return Buffer.concat([words(14, 56 + SIZE), ...shapeAndName, words(9, SIZE), Buffer.from(values.buffer)]);
}

/** Follows the peak resident memory of the tab's process, which holds its workers too. */
async function watchTab(browser) {
  const { processInfo } = await (await browser.newBrowserCDPSession()).send("SystemInfo.getProcessInfo");
  const statuses = processInfo
    .filter(({ type }) => type === "renderer")
    .map(({ id }) => `/proc/${id}/status`);
  let peak = 0;
  const look = () => {
    for (const status of statuses.filter(existsSync)) {
      peak = Math.max(peak, 1024 * (/VmHWM:\s*(\d+)/.exec(readFileSync(status, "utf8"))?.[1] ?? 0));
    }
    return peak;
  };
  // The kernel's high-water mark can be reset, so one reading at the end might miss the peak.
  return { look, timer: setInterval(look, 20) };
}

const matrix = benchmarkMatrix();
// Level 0 stands for real EEG, whose doubles hardly compress.
const packed = deflateSync(matrix, { level: 0 });
const bodies = { plain: [matrix], compressed: [words(15, packed.length), packed] };
const onLinux = { skip: process.platform !== "linux" && "peak memory is read from /proc" };

for (const [kind, body] of Object.entries(bodies)) {
  test(`a ${kind} file of 184 MB is evaluated in under four times that memory`, onLinux, async (context) => {
    const path = join(folder, "S1.mat");
    writeFileSync(path, Buffer.concat([fixture("plain.mat").subarray(0, 128), ...body]));
    const browser = await launchBrowser();
    let watch;
    context.after(() => {
      clearInterval(watch?.timer);
      return browser.close();
    });
    const page = await browser.newPage();
    page.setDefaultTimeout(120_000);
    await page.goto(new URL("analysis/", server.url).href);
    await page.locator("#methods input").first().waitFor();
    watch = await watchTab(browser);
    const view = new AnalysisPage(page);
    await page.locator("#files").setInputFiles(path);
    await view.fill({ Windows: 1 });
    const [[, , accuracy]] = await view.evaluate(["etrca"]);
    await page.getByRole("img", { name: "Spatial patterns" }).waitFor();
    assert.match(await view.card("S1.mat").textContent(), /Benchmark layout.*240 trials of 40 targets/);
    assert.ok(parseFloat(accuracy) > 90, accuracy);
    const peak = watch.look();
    context.diagnostic(`peak ${Math.round(peak / 1e6)} MB, ${(peak / SIZE).toFixed(2)} times the file`);
    assert.ok(peak > SIZE && peak < 4 * SIZE, `the peak was ${peak} bytes`);
  });
}
