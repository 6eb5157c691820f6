// What the monitor and the speller say about a poor link, and the way from one page to the other.

import assert from "node:assert/strict";
import { after, describe, test } from "node:test";
import { installBluetooth } from "../support/bluetooth.js";
import { launchBrowser } from "../support/browser.js";
import { virtualTimeScript } from "../support/gaze-page.js";
import { binaryFrame, header, startSender } from "../support/sender.js";
import { button, click, inspect, openPage, shown } from "../support/speller.js";
import { hostWithVirtualWorker, onTicks } from "../support/virtual-worker.js";

const url = await hostWithVirtualWorker();
const browser = await launchBrowser();
after(() => browser.close());

async function openSpeller(t, { prepare = "", ...options } = {}) {
  return openPage(t, browser, url, { realFrames: true, prepare: virtualTimeScript + prepare, ...options });
}

async function openMonitor(t, options) {
  const page = await openSpeller(t, options);
  await page.getByRole("link", { name: "Monitor" }).click();
  return page;
}

/** Sends every `period` ms the samples that were taken `delay(time)` ms ago or earlier. */
const amplifier =
  ({ stated = 250, period = 1, delay = () => 0 }) =>
  (socket) => {
    socket.send(header({ name: "Bench", channels: ["Oz"], sampleRate: stated }));
    let next = 0;
    onTicks(socket, (seconds) => {
      const time = period * Math.floor(Math.round(1000 * seconds) / period);
      const count = Math.floor((time - delay(time)) / 4) - next;
      if (count <= 0) return;
      const samples = Array.from({ length: count }, (_, at) => 9 * Math.sin(next + at));
      socket.send(binaryFrame(1, next, samples));
      next += count;
    });
  };

async function connect(t, page, link) {
  await page.getByLabel("WebSocket address").fill(await startSender(t, amplifier(link)));
  await click(page.locator("#sources"), "Connect");
}

const pages = { monitor: openMonitor, speller: openSpeller };
/** Time stands still otherwise, lest a warning come and go before anyone looks. */
const LET_TIME_PASS = "virtualTime.speed = 1;";
const says = (page, words) =>
  page.evaluate(async (words) => {
    // Nothing flickers, and drawing would take most of the time.
    globalThis.virtualTime.refreshRate = 1;
    for (let seconds = 0; seconds < 60 && !words.test(document.body.innerText); seconds++)
      await globalThis.wait(1);
    if (!words.test(document.body.innerText)) throw new Error(`the page never said ${words}`);
  }, words);

describe("links", () => {
  for (const [name, open] of Object.entries(pages)) {
    test(`the ${name} names long lumps, and the remedy for this system`, async (t) => {
      const page = await open(t, { device: { userAgent: "Mozilla/5.0 (Windows NT 10.0; Win64; x64)" } });
      await connect(t, page, { period: 480 });
      await says(page, /lumps of \d{3} ms.*Device Manager/);
    });

    test(`the ${name} warns when onsets are too poor for phase`, async (t) => {
      const page = await open(t);
      await connect(t, page, { delay: (time) => 18 + 18 * Math.sin(time / 2000) });
      await says(page, /known only to about \d+ ms.*connect to the device directly/);
    });

    test(`the ${name} tells of both, where both hold`, async (t) => {
      const page = await open(t);
      await connect(t, page, { period: 480, delay: (time) => 60 + 60 * Math.sin(time / 2000) });
      await says(page, /lumps of \d{3} ms.*known only to about \d+ ms/);
      if (name === "speller") await inspect(page, "poor-link");
    });

    test(`the ${name} names both rates when the stated one is wrong`, async (t) => {
      const page = await open(t);
      await connect(t, page, { stated: 1000 });
      await says(page, /1000 Hz.* 2\d\d Hz/);
    });
  }

  test("the monitor opens on the choice of a source, and the speller goes on with it", async (t) => {
    const page = await openMonitor(t, { prepare: LET_TIME_PASS });
    await button(page, "Start the simulator").waitFor();
    assert.deepEqual([await page.textContent("#status"), await page.isVisible("#epochs")], ["", false]);
    await connect(t, page, {});
    await page.getByRole("link", { name: "Go on to the speller" }).click();
    await shown(page, "#signal-summary", "Bench");
    await page.reload();
    await shown(page, "#connection", "Not connected");
  });

  test("a headset that the browser must ask for again has its button ready", async (t) => {
    const page = await openMonitor(t, {
      prepare: `${LET_TIME_PASS} (${installBluetooth})(); new StandInHeadset("muse")`,
    });
    await click(page, "Choose a headset");
    await page.getByRole("link", { name: "Go on to the speller" }).click();
    await page.locator("button:focus", { hasText: "Choose a headset" }).press("Enter");
    await shown(page, "#signal-summary", "Muse");
  });

  test("a browser that is too old is told so by every page", async (t) => {
    const page = await browser.newPage();
    t.after(() => page.close());
    await page.addInitScript(() => delete AbortSignal.any);
    for (const path of ["", "monitor/", "analysis/"]) {
      await page.goto(url + path);
      assert.match(await page.innerText("body"), /^This browser is too old.*Safari 17\.4[^\n]*$/);
    }
  });
});
