// A recorded session in the speller, with a headset that keeps failing. SSVEP_SOAK_MINUTES sets its length.
/* global headset */

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { after, test } from "node:test";
import { init, readRecording, replaySession } from "ssvep-wasm";
import { openAnalysis } from "../support/analysis-page.js";
import { launchBrowser } from "../support/browser.js";
import { connectHeadset, copyPhrase, openLiveSpeller, setSpeed } from "../support/live-speller.js";
import { readWithPyxdf } from "../support/sessions.js";
import { button, click, downloadFrom, hostStatically, inspect, shown } from "../support/speller.js";

const MINUTES = Number(process.env.SSVEP_SOAK_MINUTES ?? 4);
const PHRASE = "THE QUICK BROWN FOX";
const RATE = 256;

await init();
const url = await hostStatically();
const browser = await launchBrowser();
after(() => browser.close());

/** Runs in the page: one kind of fault after another, at times that have nothing to do with the trials. */
function startFaults() {
  const forAWhile = (change, milliseconds) => {
    Object.assign(headset, change);
    setTimeout(() => Object.assign(headset, { muted: false, inReach: true }), milliseconds);
  };
  const faults = [
    () => headset.drop(),
    () => forAWhile({ muted: true }, 150),
    () => headset.restart(),
    () => (headset.drop(), forAWhile({ inReach: false }, 8000)),
    () => forAWhile({ muted: true }, 7000),
  ];
  globalThis.faults = 0;
  globalThis.faultTimer = setInterval(() => faults[globalThis.faults++ % faults.length](), 23_300);
}

/** Each trial's first and last sample, and how it ended. */
function trialsOf(events) {
  const trials = [];
  for (const { sample, label } of events) {
    if (label.startsWith("onset")) trials.push({ start: sample, cue: label.split(" ")[1] });
    else if (/^(spoiled|selected|trial) /.test(label))
      Object.assign(trials.at(-1), { end: sample, outcome: label });
  }
  return trials;
}

function assertAsLive(decisions) {
  for (const { live, replayed } of decisions) {
    assert.deepEqual([replayed.state, replayed.label], [live.state, live.label]);
    assert.ok(Math.abs(replayed.confidence - live.confidence) < 1e-6);
  }
}

test(`${MINUTES} minutes with drops and restarts lose only the trials under way`, async (t) => {
  const page = await openLiveSpeller(t, browser, url);
  const record = page.getByRole("switch", { name: "Record" });
  assert.equal(await record.isChecked(), false);
  await record.check();
  await connectHeadset(page, "muse");
  await shown(page, "#open-recordings", /\d kB/);
  await inspect(page, "recording");
  await page.evaluate(startFaults);
  const minutes = () => page.evaluate(() => performance.now() / 60_000);
  const end = (await minutes()) + MINUTES;

  await page.locator("#to-calibration").click();
  await page.getByLabel("Blocks").fill("1");
  await click(page, "Start");
  await click(page, "Agree and start");
  await setSpeed(page, Infinity);
  await shown(page, "#progress-text", "1 block recorded", { timeout: 900_000 });
  await setSpeed(page, 1);
  await click(page, "Go on to spell");

  const devtools = await page.context().newCDPSession(page);
  const [typed, heaps] = [[], []];
  do {
    typed.push(await copyPhrase(page, PHRASE));
    await devtools.send("HeapProfiler.collectGarbage");
    const { usedSize, backingStorageSize } = await devtools.send("Runtime.getHeapUsage");
    heaps.push(usedSize + backingStorageSize);
  } while ((await minutes()) < end);
  const faults = await page.evaluate(() => (clearInterval(globalThis.faultTimer), globalThis.faults));

  await click(page.locator("#steps"), "Connect");
  await record.uncheck();
  await page.locator("#open-recordings").click();
  await shown(page, "#recordings-total", /^1 recording, [\d.]+ MB in all\.$/);
  await inspect(page, "recordings");
  const [download] = await Promise.all([page.waitForEvent("download"), click(page, "Download")]);
  const bytes = readFileSync(await download.path());
  const recording = readRecording(bytes);
  const trials = trialsOf(recording.events);

  await t.test("a trial is spoiled only by a fault in it, and all the others count", (t) => {
    const missing = (from, to) =>
      recording.data.subarray(from, Math.min(to, recording.shape[1])).some(Number.isNaN);
    const spoiled = trials.filter(({ outcome }) => outcome?.startsWith("spoiled"));
    const growth = (heaps.at(-1) - heaps[0]) / 1e6;
    t.diagnostic(
      `${faults} faults, ${trials.length} trials, ${spoiled.length} spoiled, ${(bytes.length / 1e6).toFixed(1)} MB`,
    );
    t.diagnostic(`the page's memory grew by ${growth.toFixed(1)} MB over ${typed.length} phrases`);
    assert.ok(recording.events.filter(({ label }) => /^(restart|lost)/.test(label)).length >= faults - 1);
    assert.ok(spoiled.length > 0 && spoiled.length <= faults);
    // A fault shows once the samples after it have come.
    for (const { start, end, outcome } of spoiled)
      assert.ok(missing(start - RATE / 4, end + RATE / 4), `${outcome} at ${start}`);
    for (const { start, outcome } of trials.filter((trial) => !spoiled.includes(trial)))
      assert.ok(outcome && !missing(start, start + RATE / 2), `${outcome} at ${start}`);
    assert.equal(trials.filter(({ outcome }) => outcome.startsWith("trial")).length, 40);
    assert.deepEqual(typed, Array(typed.length).fill(PHRASE));
    assert.ok(growth < 4, `${growth} MB`);
  });

  await t.test("pyxdf finds the same events, and the layout", () => {
    const found = readWithPyxdf(bytes);
    const names = (events) =>
      events
        .filter(({ label }) => /^(onset|trial)/.test(label))
        .map(({ sample, label }) => `${sample} ${label}`)
        .sort();
    assert.deepEqual(names(found.events), names(recording.events));
    assert.equal(found.events.length, recording.events.length);
    assert.ok(Math.abs(found.rate - RATE) < 1e-6, `${found.rate} Hz`);
    const { frequencies } = found.log.find(({ type }) => type === "layout");
    const { keys } = found.log.find(({ name }) => name === "keys").value;
    assert.deepEqual(
      frequencies,
      keys.map((key) => key.frequency),
    );
    const cues = found.events.filter(({ label }) => label.startsWith("cue "));
    assert.ok(cues.length >= trials.filter(({ cue }) => cue).length);
  });

  await t.test("replaying gives the live decisions", (t) => {
    const decisions = replaySession(bytes);
    t.diagnostic(`${decisions.length} decisions replayed`);
    assertAsLive(decisions);
    const selections = decisions.filter(({ replayed }) => replayed.state === "selected");
    for (const { start, outcome } of trials.filter(({ outcome }) => outcome.startsWith("selected"))) {
      const { replayed } = selections.find(({ sample }) => Math.abs(sample - start) < 10);
      assert.equal(`selected ${replayed.label}`, outcome);
    }
  });

  await t.test("Delete leaves nothing stored", async () => {
    page.once("dialog", (dialog) => dialog.accept());
    await button(page.locator("#recordings"), "Delete").click();
    await shown(page, "#recordings-total", "Nothing is stored.");
  });

  await t.test("the analysis page decodes the calibration's trials with no hints", async (t) => {
    const [analysis, page] = await openAnalysis(t, browser, { url });
    const file = { name: download.suggestedFilename(), mimeType: "application/octet-stream", buffer: bytes };
    await page.locator("input[type=file]").first().setInputFiles(file);
    await page.getByText(/5 channels at 256 Hz.*40 trials of 40 targets/).waitFor();
    // The made-up person has two harmonics, so further bands would hold only noise.
    await analysis.fill({ Windows: 1, Bands: 1, Harmonics: 2 });
    const [[, , accuracy]] = await analysis.evaluate(["cca"]);
    assert.ok(parseFloat(accuracy) >= 90, accuracy);
  });
});

test("replaying follows the speller through priors, learning and a deleted letter", async (t) => {
  const page = await openLiveSpeller(t, browser, url);
  const record = page.getByRole("switch", { name: "Record" });
  await record.check();
  await connectHeadset(page, "ganglion-3");
  await page.evaluate(() => {
    const next = { "": "H", H: "E", HE: "X", HEX: "Delete" };
    globalThis.viewerChoice = () => {
      const text = document.querySelector("#typed").textContent.toUpperCase();
      if (text === "HEX") next.HE = "N";
      return [...document.querySelectorAll(".key")].find(
        (key) => !key.ariaLabel && key.textContent === next[text],
      );
    };
  });
  await click(page, "Start typing");
  await click(page, "Agree and start");
  await setSpeed(page, 10);
  await shown(page, "#typed", /^HEN$/i, { timeout: 300_000 });
  await click(page.locator("#steps"), "Connect");
  await record.uncheck();
  await page.locator("#open-recordings").click();
  const bytes = await downloadFrom(button(page, "Download"));

  const { log } = readWithPyxdf(bytes);
  const count = (type) => log.filter((entry) => entry.type === type).length;
  assert.ok(count("learn") >= 3 && count("selector") >= 2, `${count("learn")}, ${count("selector")}`);
  assert.ok(log.some(({ options }) => options?.prior?.length === 40));
  const decisions = replaySession(bytes);
  assert.equal(decisions.length, count("decide"));
  assertAsLive(decisions);
});
