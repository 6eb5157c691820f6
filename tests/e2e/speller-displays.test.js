// One profile on several displays and connections, in virtual time. The made-up person's EEG follows the
// light that was really drawn, so a missed frame costs them what it would cost anyone.
// SSVEP_DISPLAY_PHRASES sets how often the phrase is copied on each display, and SSVEP_DISPLAY_NOISE the noise.
/* global virtualTime */

import assert from "node:assert/strict";
import { after, test } from "node:test";
import { launchBrowser } from "../support/browser.js";
import { connectHeadset } from "../support/live-devices.js";
import { copyPhrase, openLiveSpeller } from "../support/live-speller.js";
import { button, click, downloadFrom, hostStatically } from "../support/speller.js";
import { slow } from "../support/tiers.js";

const PHRASE = "THE QUICK BROWN FOX JUMPS OVER A LAZY DOG";
const PHRASES = Number(process.env.SSVEP_DISPLAY_PHRASES ?? 1);
const NOISE = Number(process.env.SSVEP_DISPLAY_NOISE ?? 1.5);

const url = await hostStatically();
const browser = await launchBrowser();
after(() => browser.close());

async function exportProfile(page) {
  await page.locator("#open-profiles").click();
  const profile = JSON.parse(await downloadFrom(button(page, "Export")));
  await click(page, "Done");
  return profile;
}

/** Right characters a minute on a display that misses the frames for which `misses` holds. */
async function speedOn(page, misses) {
  await page.evaluate(`virtualTime.misses = ${misses}; undefined`);
  let [right, seconds] = [0, 0];
  for (let phrase = 0; phrase < PHRASES; phrase++) {
    const typed = await copyPhrase(page, PHRASE);
    right += [...typed].filter((character, index) => character === PHRASE[index]).length;
    for (const selection of (await exportProfile(page)).typing.copied) seconds += selection.seconds;
  }
  await page.evaluate(() => void (virtualTime.misses = () => false));
  return (60 * right) / seconds;
}

async function assertNearFullSpeed(t, page, misses) {
  const [full, hindered] = [await speedOn(page, () => false), await speedOn(page, misses)];
  const figures = `${hindered.toFixed(1)} right characters a minute, against ${full.toFixed(1)}`;
  t.diagnostic(figures);
  assert.ok(hindered >= 0.9 * full, figures);
}

test("a profile on other displays and connections", async (t) => {
  const page = await openLiveSpeller(t, browser, url);
  await page.evaluate((noise) => void (globalThis.viewerNoise = noise), NOISE);
  const adaptation = () => page.locator("#adaptation").textContent();
  const lessons = async () => (await exportProfile(page)).lessons?.length ?? 0;
  await connectHeadset(page, "athena");
  for (const name of ["AUX1", "AUX2", "AUX3", "AUX4"]) await page.getByLabel(name).uncheck();
  await click(page.locator("#steps"), "Spell");
  await copyPhrase(page, "A", { consent: true });

  await t.test("a stall of 40 ms each second leaves 90% of full speed", slow, async (t) => {
    await assertNearFullSpeed(t, page, (time) => time % 1000 < 40);
    assert.deepEqual([await adaptation(), await lessons()], ["", 0]);
  });

  await t.test("at 240 Hz the decoder is fitted for that rate, adapts, and says so", async () => {
    await page.evaluate(() => void (virtualTime.refreshRate = 240));
    assert.equal(await copyPhrase(page, "HI"), "HI");
    assert.match(await adaptation(), /^Adapted to another display\./);
    const profile = await exportProfile(page);
    assert.ok(Math.abs(profile.settings.refreshRate - 240) < 0.1);
    assert.equal(profile.lessons.length, 5);
  });

  await t.test("missing 0.3% of the frames at 240 Hz leaves 90% of full speed", slow, async (t) => {
    await assertNearFullSpeed(t, page, (time) => Math.round(0.24 * time) % 333 === 0);
    assert.equal(await lessons(), 5);
  });

  await t.test("another headset and a screen of another size are both named", async () => {
    await page.evaluate(() => void Object.defineProperty(screen, "width", { value: 2560 }));
    await click(page.locator("#steps"), "Connect");
    await connectHeadset(page, "muse");
    await click(page.locator("#steps"), "Spell");
    assert.equal(await copyPhrase(page, "OK"), "OK");
    assert.match(await adaptation(), /^Adapted to another display and connection\./);
    assert.equal(await lessons(), 10);
  });
});
