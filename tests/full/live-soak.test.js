// Recorded sessions in the speller, over links that keep failing. SSVEP_SOAK_MINUTES sets their length.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { after, test } from "node:test";
import { init, readRecording, replaySession } from "ssvep-wasm";
import { openAnalysis } from "../support/analysis-page.js";
import { launchBrowser } from "../support/browser.js";
import { connectHeadset, connectSerial, connectSocket } from "../support/live-devices.js";
import { copyPhrase, openLiveSpeller, setSpeed } from "../support/live-speller.js";
import { memoryOf } from "../support/memory.js";
import { readWithPyxdf } from "../support/sessions.js";
import { button, click, downloadFrom, inspect, shown } from "../support/speller.js";
import { hostWithVirtualWorker } from "../support/virtual-worker.js";

const MINUTES = Number(process.env.SSVEP_SOAK_MINUTES ?? 2);
const IS_LONG = MINUTES >= 10;
const patient = { timeout: 60_000 * (10 + MINUTES) };
const LATENCY = 0.14;
const PHRASE = "THE QUICK BROWN FOX";

await init();
const url = await hostWithVirtualWorker();
const browser = await launchBrowser();
after(() => browser.close());

/** Runs in the page: one kind of fault after another. Every second one waits for a trial, to be sure to hit one. */
function startFaults() {
  const { faults } = globalThis;
  let isAiming = false;
  // Counted from the last fault, so that none falls into another's outage.
  const waitForNext = () =>
    (globalThis.faultTimer = setTimeout(
      () => (globalThis.faultCount % 2 ? strike() : (isAiming = true)),
      22_300,
    ));
  function strike() {
    faults[globalThis.faultCount++ % faults.length]();
    waitForNext();
  }
  globalThis.faultCount = 0;
  waitForNext();

  const { prototype } = Object.getPrototypeOf(Worker);
  const post = prototype.postMessage;
  prototype.postMessage = function (message, ...rest) {
    post.call(this, message, ...rest);
    if (!isAiming || !message.argumentList?.[0]?.value?.label?.startsWith?.("onset")) return;
    isAiming = false;
    setTimeout(strike, 100);
  };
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

async function calibrate(page) {
  await page.locator("#to-calibration").click();
  await page.getByLabel("Blocks").fill("1");
  await click(page, "Start");
  await click(page, "Agree and start");
  await setSpeed(page, Infinity);
  await shown(page, "#progress-text", "1 block recorded", { timeout: 900_000 });
  await setSpeed(page, 1);
  await click(page, "Go on to spell");
}

function assertFlat(t, [first, last]) {
  assert.deepEqual(Object.keys(last).sort(), ["decoder-worker", "page", "source-worker"]);
  for (const [part, { heap, wasm }] of Object.entries(last)) {
    const course = (kind) => `${kind} ${first[part][kind].toFixed(1)} to ${last[part][kind].toFixed(1)} MB`;
    t.diagnostic(`${part}: ${course("heap")}, ${course("wasm")}`);
    assert.ok(wasm > 0 && heap + wasm - first[part].heap - first[part].wasm < 3, `${part} grew`);
  }
}

/** Runs a session behind `connect(page, t)`, checks its recording, and gives that. */
async function soak(t, connect, { calibrates }) {
  const page = await openLiveSpeller(t, browser, url);
  const record = page.getByRole("switch", { name: "Record" });
  assert.equal(await record.isChecked(), false);
  await record.check();
  await connect(page, t);
  await shown(page, "#open-recordings", /\d kB/);
  if (calibrates) await inspect(page, "recording");
  await page.evaluate(startFaults);
  const minutes = () => page.evaluate(() => performance.now() / 60_000);
  const end = (await minutes()) + MINUTES;

  if (calibrates) await calibrate(page);
  else await click(page, "Skip to spelling");

  const [typed, memories] = [[], []];
  do {
    typed.push(await copyPhrase(page, PHRASE, { consent: !calibrates && typed.length === 0 }));
    if (IS_LONG && typed.length === 1) memories.push(await memoryOf(page));
  } while ((await minutes()) < end);
  if (IS_LONG) memories.push(await memoryOf(page));
  const faults = await page.evaluate(() => (clearTimeout(globalThis.faultTimer), globalThis.faultCount));

  await click(page.locator("#steps"), "Connect");
  await record.uncheck();
  await page.locator("#open-recordings").click();
  await shown(page, "#recordings-total", /^1 recording, [\d.]+ MB in all\.$/);
  const [download] = await Promise.all([page.waitForEvent("download"), click(page, "Download")]);
  const bytes = readFileSync(await download.path());
  const recording = readRecording(bytes);
  const rate = recording.sampleRate;
  const trials = trialsOf(recording.events);
  const decisions = replaySession(bytes);
  const selectionAt = (start) =>
    decisions.findLast(({ sample, live }) => live.state === "selected" && Math.abs(sample - start) < 10);

  await t.test("a trial is spoiled only by a fault in it, and all the others count", (t) => {
    const missing = (from, to) =>
      recording.data.subarray(from, Math.min(to, recording.shape[1])).some(Number.isNaN);
    const spoiled = trials.filter(({ outcome }) => outcome?.startsWith("spoiled"));
    t.diagnostic(
      `${faults} faults, ${trials.length} trials, ${spoiled.length} spoiled, ${(bytes.length / 1e6).toFixed(1)} MB`,
    );
    const breaks = recording.events.filter(({ label }) => /^(restart|lost)/.test(label));
    assert.ok(breaks.length >= faults - 1, `only ${breaks.length} breaks were recorded`);
    assert.ok(spoiled.length >= Math.floor(faults / 2) && spoiled.length <= faults);
    // A fault shows once the samples after it have come.
    for (const { start, end, outcome } of spoiled)
      assert.ok(missing(start - rate / 4, end + rate / 4), `${outcome} at ${start}`);
    for (const { start, outcome } of trials.filter((trial) => !spoiled.includes(trial))) {
      const used = outcome?.startsWith("trial") ? 1 : selectionAt(start)?.live.window;
      assert.ok(used && !missing(start, start + (LATENCY + used) * rate), `${outcome} at ${start}`);
    }
    assert.equal(trials.filter(({ outcome }) => outcome.startsWith("trial")).length, calibrates ? 40 : 0);
    assert.deepEqual(typed, Array(typed.length).fill(PHRASE));
  });

  await t.test(
    "memory stays flat in the page and its workers",
    { skip: !IS_LONG && "too short to tell" },
    (t) => assertFlat(t, memories),
  );

  await t.test("pyxdf finds the same events, and the layout", () => {
    const found = readWithPyxdf(bytes);
    const starts = (events) =>
      events
        .filter(({ label }) => /^(onset|trial)/.test(label))
        .sort((a, b) => a.label.localeCompare(b.label) || a.sample - b.sample);
    const exact = starts(found.events.map(({ label }, at) => ({ label, sample: found.positions[at] })));
    assert.equal(exact.length, starts(recording.events).length);
    // An onset halfway between two samples may be rounded either way.
    for (const [at, { label, sample }] of starts(recording.events).entries())
      assert.ok(
        label === exact[at].label && Math.abs(sample - exact[at].sample) < 0.5001,
        `${label} at ${sample}, not ${exact[at].sample}`,
      );
    assert.equal(found.events.length, recording.events.length);
    assert.ok(Math.abs(found.rate - rate) < 1e-6, `${found.rate} Hz`);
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
    t.diagnostic(`${decisions.length} decisions replayed`);
    assertAsLive(decisions);
    for (const { start, outcome } of trials.filter(({ outcome }) => outcome.startsWith("selected"))) {
      const { replayed } = selectionAt(start);
      assert.equal(`selected ${replayed.label}`, outcome);
    }
  });

  await t.test("Delete leaves nothing stored", async () => {
    page.once("dialog", (dialog) => dialog.accept());
    await button(page.locator("#recordings"), "Delete").click();
    await shown(page, "#recordings-total", "Nothing is stored.");
  });

  return { name: download.suggestedFilename(), mimeType: "application/octet-stream", buffer: bytes };
}

test(
  `serial: ${MINUTES} minutes with unplugging and power cuts lose only the trials under way`,
  patient,
  (t) => soak(t, (page) => connectSerial(page, "cyton"), { calibrates: false }),
);

test(`socket: ${MINUTES} minutes with drops and restarts lose only the trials under way`, patient, (t) =>
  soak(t, connectSocket, { calibrates: false }),
);

test(
  `Bluetooth: ${MINUTES} minutes with drops and restarts lose only the trials under way`,
  patient,
  async (t) => {
    const file = await soak(t, (page) => connectHeadset(page, "muse"), { calibrates: true });

    await t.test("the analysis page decodes the calibration's trials with no hints", async (t) => {
      const [analysis, page] = await openAnalysis(t, browser, { url });
      await page.locator("input[type=file]").first().setInputFiles(file);
      await page.getByText(/5 channels at 256 Hz.*40 trials of 40 targets/).waitFor();
      // The made-up person has two harmonics, so further bands would hold only noise.
      await analysis.fill({ Windows: 1, Bands: 1, Harmonics: 2 });
      const [[, , accuracy]] = await analysis.evaluate(["cca"]);
      assert.ok(parseFloat(accuracy) >= 90, accuracy);
    });
  },
);

test("replaying follows the speller through priors, learning and a deleted letter", patient, async (t) => {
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
  await page.keyboard.press("Escape");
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
