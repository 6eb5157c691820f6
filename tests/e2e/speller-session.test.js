// One whole session in real time, with the simulated amplifier behind a real WebSocket.

import assert from "node:assert/strict";
import { after, test } from "node:test";
import { launchBrowser } from "../support/browser.js";
import { installLight } from "../support/light.js";
import { serveSite } from "../support/server.js";
import {
  changeSettings,
  click,
  connectTo,
  inspect,
  openPage,
  shown,
  untilFlickering,
} from "../support/speller.js";

const PHRASE = "QUICK BROWN FOX, 27.";
const slow = { timeout: 300_000 };

// Real time moves the trials about in the noise, so a seed is not enough: the response must be clear.
const server = await serveSite({ simulator: { seed: "1", noise: "0.6" } });
const browser = await launchBrowser();
after(() => browser.close());

const trialsDone = (page) => page.locator("#progress").evaluate((progress) => progress.value);
const untilTrials = (page, count) =>
  page.waitForFunction((count) => document.querySelector("#progress").value >= count, count, slow);

/** Copies the phrase, and gives the characters that came out. */
async function copy(page, phrase) {
  await page.getByLabel("Copy a phrase").check();
  await page.getByLabel("Phrase to copy").fill(phrase);
  await page.getByLabel("The simulated person types it").check();
  await click(page, "Start");
  await page
    .locator("#copied b[data-tone]")
    .nth(phrase.length - 1)
    .waitFor(slow);
  return (await page.locator("#copied b").allTextContents()).map((text) => text.replace("␣", " "));
}

const countRight = (typed, phrase) => typed.filter((character, index) => character === phrase[index]).length;

test("connect, calibrate and spell", async (t) => {
  const page = await openPage(t, browser, server.url, { prepare: `(${installLight})({ paint: false })` });

  await t.test("the server's simulator is one click away, and its channels are shown", async () => {
    await inspect(page, "welcome");
    await click(page, "Over WebSocket");
    await page.locator(".quality", { hasText: "Good" }).nth(8).waitFor();
    assert.equal(server.clients(), 1);
    assert.ok(await page.getByText("Simulated EEG", { exact: true }).isVisible());
    await inspect(page, "connected");
  });

  await t.test("a reload in mid-calibration keeps the trials", async () => {
    await page.locator("#to-calibration").click();
    await changeSettings(page, { pause: 0.3 });
    await page.getByLabel("Blocks").fill("1");
    await click(page, "Start");
    await inspect(page, "consent");
    await click(page, "Agree and start");
    await untilTrials(page, 5);
    await untilFlickering(page);
    const before = await trialsDone(page);
    await page.reload();

    await click(page, "Over WebSocket");
    await page.locator("#to-calibration").click();
    assert.ok((await trialsDone(page)) >= before);
    await inspect(page, "resume");
  });

  await t.test("a dropped socket costs only the trial under way", async () => {
    assert.equal(await page.getByLabel("Blocks").inputValue(), "1");
    await click(page, "Resume");
    await click(page, "Agree and start");
    await untilTrials(page, 10);
    await untilFlickering(page);
    server.dropSockets();
    await shown(page, "#status", /stream broke off.*repeated/);
    assert.ok((await trialsDone(page)) >= 10);
    await shown(page, "#progress-text", "1 block recorded", slow);
    assert.equal(await trialsDone(page), 40);
    await page.keyboard.press("Shift");
    await shown(page, "#advice", /\w/);
    await inspect(page, "calibrated");
  });

  await t.test("at least 95% of a phrase comes out right", async (t) => {
    await click(page, "Go on to spell");
    await changeSettings(page, { confidence: 99.5 });
    const typed = await copy(page, PHRASE);
    t.diagnostic(`typed "${typed.join("")}" at ${await page.locator("#copy-itr").textContent()} bits/min`);
    const right = countRight(typed, PHRASE);
    assert.ok(right >= 0.95 * PHRASE.length, typed.join(""));
    assert.equal(await page.locator("#copy-accuracy").textContent(), `${(100 * right) / PHRASE.length}%`);
    await inspect(page, "copied");
  });

  await t.test("with the response switched off, forced decisions fall to chance", async (t) => {
    await click(page.locator("#steps"), "Connect");
    await click(page, "Disconnect");
    await connectTo(page, `${server.amplifierUrl}?response=0`);
    await click(page, "Spell");
    await changeSettings(page, { idle: false });
    const phrase = "ABCDEFGHIJKLMNO";
    const typed = await copy(page, phrase);
    t.diagnostic(`typed "${typed.join("")}"`);
    // Guessing gets 5 of 15 right in one run of 40,000.
    assert.ok(countRight(typed, phrase) < 5, typed.join(""));
  });
});
