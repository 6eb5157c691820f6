// What the monitor and the speller say about a poor link, and the way from one page to the other.

import assert from "node:assert/strict";
import { after, describe, test } from "node:test";
import { installBluetooth } from "../support/bluetooth.js";
import { launchBrowser } from "../support/browser.js";
import { binaryFrame, header, startSender } from "../support/sender.js";
import { serveSite } from "../support/server.js";
import { button, click, openPage, shown } from "../support/speller.js";

const site = await serveSite();
const browser = await launchBrowser();
after(() => browser.close());

async function openMonitor(t, options) {
  const page = await openPage(t, browser, site.url, { realFrames: true, ...options });
  await page.getByRole("link", { name: "Monitor" }).click();
  return page;
}

/** Sends every `tick` ms the samples that were taken `delay(time)` ms ago or earlier. */
const amplifier =
  ({ stated = 250, tick = 16, delay = () => 0 }) =>
  (socket) => {
    socket.send(header({ name: "Bench", channels: ["Oz"], sampleRate: stated }));
    const start = performance.now();
    let next = 0;
    const timer = setInterval(() => {
      const time = performance.now() - start;
      const count = Math.floor((time - delay(time)) / 4) - next;
      if (count <= 0) return;
      socket.send(
        binaryFrame(
          1,
          next,
          Array.from({ length: count }, (_, at) => 9 * Math.sin(next + at)),
        ),
      );
      next += count;
    }, tick);
    socket.on("close", () => clearInterval(timer));
  };

async function connect(t, page, link) {
  await page.getByLabel("WebSocket address").fill(await startSender(t, amplifier(link)));
  await click(page.locator("#sources"), "Connect");
}

const pages = {
  monitor: openMonitor,
  speller: (t, options) => openPage(t, browser, site.url, { realFrames: true, ...options }),
};
const says = (page, words) => page.getByText(words).waitFor();

// These take real time and little work, so they run side by side. More pages at once stall the senders.
describe("links", { concurrency: 4 }, () => {
  for (const [name, open] of Object.entries(pages)) {
    test(`the ${name} names long lumps, and the remedy for this system`, async (t) => {
      const page = await open(t, { device: { userAgent: "Mozilla/5.0 (Windows NT 10.0; Win64; x64)" } });
      await connect(t, page, { tick: 480 });
      await says(page, /lumps of \d{3} ms.*Device Manager/);
    });

    test(`the ${name} warns when onsets are too poor for phase`, async (t) => {
      const page = await open(t);
      await connect(t, page, { delay: (time) => 40 + 40 * Math.sin(time / 2000) });
      await says(page, /known only to about \d+ ms.*connect to the device directly/);
    });

    test(`the ${name} names both rates when the stated one is wrong`, async (t) => {
      const page = await open(t);
      await connect(t, page, { stated: 1000 });
      await says(page, /1000 Hz.* 2\d\d Hz/);
    });
  }

  test("the monitor opens on the choice of a source, and the speller goes on with it", async (t) => {
    const page = await openMonitor(t);
    await button(page, "Start the simulator").waitFor();
    assert.deepEqual([await page.textContent("#status"), await page.isVisible("#epochs")], ["", false]);
    await connect(t, page, {});
    await page.getByRole("link", { name: "Go on to the speller" }).click();
    await shown(page, "#signal-summary", "Bench");
    await page.reload();
    await shown(page, "#connection", "Not connected");
  });

  test("a headset that the browser must ask for again has its button ready", async (t) => {
    const page = await openMonitor(t, { prepare: `(${installBluetooth})(); new StandInHeadset("muse")` });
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
      await page.goto(site.url + path);
      assert.match(await page.innerText("body"), /^This browser is too old.*Safari 17\.4[^\n]*$/);
    }
  });
});
