// What would otherwise need someone's hands, in virtual time. After consent there is no click and no key.
/* global headset */

import assert from "node:assert/strict";
import { after, test } from "node:test";
import { launchBrowser } from "../support/browser.js";
import { connectHeadset } from "../support/live-devices.js";
import { openLiveSpeller, setSpeed } from "../support/live-speller.js";
import { click, hostStatically, inspect, shown } from "../support/speller.js";

const url = await hostStatically();
const browser = await launchBrowser();
after(() => browser.close());

/** Runs in the page: the person wakes the keys if they are paused, and otherwise spells `wish`. */
function instructViewer() {
  globalThis.wish = "";
  globalThis.viewerChoice = () => {
    const text = document.querySelector("#typed").textContent;
    const keys = [...document.querySelectorAll(".key:not([aria-label])")];
    const next = globalThis.wish.startsWith(text) ? globalThis.wish[text.length] : "Delete";
    return keys.find((key) => key.textContent === "Wake") ?? keys.find((key) => key.textContent === next);
  };
  Object.defineProperty(globalThis, "viewerIsAway", {
    get: () =>
      globalThis.followsOnlyFirstCues && !/to go/.test(document.querySelector("#status").textContent),
  });
  globalThis.locks = 0;
  navigator.wakeLock.request = async () => {
    globalThis.locks++;
    return { release: async () => globalThis.locks-- };
  };
}

const isInView = (page, selector) =>
  page.locator(selector).evaluate((element) => {
    const { top, bottom } = element.getBoundingClientRect();
    return top > -1 && bottom < innerHeight + 1;
  });

test("with no hands", async (t) => {
  const page = await openLiveSpeller(t, browser, url);
  const set = (values) => page.evaluate((values) => void Object.assign(globalThis, values), values);
  await page.setViewportSize({ width: 390, height: 844 });
  await page.evaluate(instructViewer);
  await connectHeadset(page, "muse");
  await click(page.locator("#steps"), "Spell");
  await page.getByLabel("Copy a phrase").check();
  await page.getByLabel("Phrase to copy").fill("HI");
  await set({ followsOnlyFirstCues: true });
  await click(page, "Start");
  await click(page, "Agree and start");
  await setSpeed(page, Infinity);

  await t.test("copy-spelling pauses itself, and goes on when it is woken", async () => {
    await shown(page, "#status", "Paused");
    const names = await page.locator(".key:visible").allTextContents();
    assert.deepEqual(names.sort(), ["Call for help", "No", "Wake", "Yes"]);
    await set({ followsOnlyFirstCues: false });
    await shown(page, "#copy-accuracy", "100%");
  });

  await t.test("its result is shown on a screen kept awake, and free typing follows", async () => {
    await shown(page, "#status", "Free typing starts in 15 s");
    await setSpeed(page, 1);
    assert.equal(await page.evaluate(() => globalThis.locks), 1);
    assert.ok(await isInView(page, "#copy-itr"));
    await set({ wish: "YES" });
    await shown(page, "#typed", /^Y/);
    assert.ok((await isInView(page, "#typed")) && (await isInView(page, "#keyboard")));
    await setSpeed(page, Infinity);
    await shown(page, "#typed", /^YES$/);
  });

  await t.test("a headset that is lost for a minute is waited for, and typing goes on", async () => {
    await page.evaluate(() => {
      headset.inReach = false;
      headset.drop();
    });
    await shown(page, "#electrodes", "No signal");
    await inspect(page, "lost");
    await set({ wish: "YESNO" });
    await page.evaluate(() => void setTimeout(() => (headset.inReach = true), 60_000));
    await shown(page, "#typed", /^YESNO$/);
  });

  await t.test(
    "a headset that the browser has forgotten can be chosen again, and the text is kept",
    async () => {
      await page.evaluate(() =>
        Object.assign(headset, { forgotten: true, watchAdvertisements: undefined }).drop(),
      );
      await shown(page, "#notices", /choose it again.*text are kept/i);
      await setSpeed(page, 1);
      await inspect(page, "forgotten");
      await click(page, "Connect again");
      await shown(page, "#connection", "Streaming");
      assert.equal(await page.locator("#typed").textContent(), "YESNO");
    },
  );
});
