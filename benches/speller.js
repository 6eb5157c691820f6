// `npm run bench -- speller`: the speller with 40 keys on Chromium's own frames. It times the first letter,
// and then the main thread while the simulated person, behind a WebSocket, types for a minute.
// They type spaces, after which prediction has the most words to weigh.

import { chromium } from "playwright-core";
import { buildSite } from "../scripts/lib/build.js";
import { chromiumFlags, ensureBrowser } from "../scripts/lib/toolchain.js";

const SECONDS = 60;

/** @typedef {{ name: string, pid: number, tid: number, ts: number, dur?: number, tdur?: number }} TraceEvent */
/** @typedef {{ lit: boolean, tasks: TraceEvent[] }} Frame */

/**
 * Shares out all the main thread's tasks among its frames.
 * @param {TraceEvent[]} events
 */
function framesIn(events) {
  const main = events.find(({ name }) => name === "FireAnimationFrame");
  const own = events
    .filter(({ pid, tid }) => pid === main?.pid && tid === main.tid)
    .sort((a, b) => a.ts - b.ts);
  /** @type {Frame[]} */
  const frames = [];
  /** @type {TraceEvent | undefined} */
  let task;
  for (const event of own) {
    const frame = frames.at(-1);
    if (event.name === "RunTask") frame?.tasks.push((task = event));
    if (event.name === "TimeStamp" && frame) frame.lit = true;
    // A frame begins with the task that runs its callbacks, whose event comes before theirs.
    if (event.name === "FireAnimationFrame" && (!task || frame?.tasks[0] !== task))
      frames.push({ lit: false, tasks: frame?.tasks.splice(-1) ?? [] });
  }
  /** @type {(frame: Frame, index: number) => boolean} */
  const isFlicker = ({ lit }, index) => lit && frames[index + 1]?.lit === true;
  return {
    "frames of flicker": frames.filter(isFlicker),
    "frames between trials, which show, predict and store": frames.filter(
      (frame, index) => !isFlicker(frame, index),
    ),
  };
}

/** @type {(frames: Frame[], clock: "dur" | "tdur") => number[]} */
const millisecondsOf = (frames, clock) =>
  frames.map(({ tasks }) => tasks.reduce((sum, task) => sum + (task[clock] ?? 0), 0) / 1000);

/** @param {number[]} values */
function summary(values) {
  const sorted = values.toSorted((a, b) => a - b);
  /** @param {number} share */
  const at = (share) => sorted[Math.floor(share * (sorted.length - 1))]?.toFixed(2);
  return `median ${at(0.5)}, 99th percentile ${at(0.99)}, most ${at(1)} ms`;
}

await buildSite();
const { startServer } = await import("../scripts/server/index.js");
const server = await startServer();
const browser = await chromium.launch({ executablePath: ensureBrowser().chromium, args: chromiumFlags });
try {
  const page = await browser.newPage({ viewport: { width: 1280, height: 720 }, serviceWorkers: "block" });
  const opened = performance.now();
  await page.goto(server.url);
  for (const name of ["Over WebSocket", "Skip to spelling", "Start", "Agree and start"])
    await page.getByRole("button", { name, exact: true }).click();
  await page.getByRole("button", { name: "E", exact: true }).hover();
  await page.locator("#typed", { hasText: "E" }).waitFor({ timeout: 120_000 });
  console.log(`First letter: ${((performance.now() - opened) / 1000).toFixed(1)} s after opening the page`);

  await page.getByRole("button", { name: "Space", exact: true }).hover();
  const status = await page.locator("#status").elementHandle();
  const repeats = await status?.evaluateHandle((element) => {
    /** @type {string[]} */
    const messages = [];
    const note = () => element.textContent.includes("repeated") && messages.push(element.textContent);
    new MutationObserver(note).observe(element, { childList: true });
    return messages;
  });
  await page.evaluate(() => {
    const request = requestAnimationFrame;
    globalThis.requestAnimationFrame = (callback) =>
      request((time) => {
        callback(time);
        if (document.querySelector("ssvep-flicker")?.shadowRoot?.querySelector(":popover-open"))
          console.timeStamp();
      });
  });
  const categories = ["devtools.timeline", "disabled-by-default-devtools.timeline"];
  await browser.startTracing(page, { categories });
  await page.waitForTimeout(1000 * SECONDS);
  const [typed, repeated] = [await page.locator("#typed").textContent(), await repeats?.jsonValue()];
  const frames = framesIn(JSON.parse(String(await browser.stopTracing())).traceEvents);

  console.log(
    `In ${SECONDS} s: typed ${typed?.slice(1).length} characters, and repeated ${repeated?.length} trials`,
  );
  for (const [kind, group] of Object.entries(frames)) {
    console.log(`Main thread in each of ${group.length} ${kind}:`);
    console.log(`  CPU time      ${summary(millisecondsOf(group, "tdur"))}`);
    console.log(`  elapsed time  ${summary(millisecondsOf(group, "dur"))}`);
  }
} finally {
  await browser.close();
  await server.close();
}
