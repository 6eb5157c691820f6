// The monitor's checks of a continuous source, by keyboard on a desktop and by touch on a phone and a tablet.

import assert from "node:assert/strict";
import { join } from "node:path";
import { after, describe, test } from "node:test";
import axe from "axe-core";
import { installBluetooth } from "../support/bluetooth.js";
import { launchBrowser } from "../support/browser.js";
import { installDisplay } from "../support/display.js";
import { virtualTimeScript } from "../support/gaze-page.js";
import { installLight } from "../support/light.js";
import { serialStandIns } from "../support/live-speller.js";
import { binaryFrame, header, startSender } from "../support/sender.js";
import { button, shown } from "../support/speller.js";
import { hostWithVirtualWorker, onTicks } from "../support/virtual-worker.js";

const site = await hostWithVirtualWorker();
const browser = await launchBrowser();
after(() => browser.close());

const DESKTOP = { viewport: { width: 1440, height: 900 } };
const PHONE = { viewport: { width: 390, height: 844 }, hasTouch: true, isMobile: true };
const TABLET = { viewport: { width: 820, height: 1180 }, hasTouch: true, isMobile: true };

const REAL_TIME = `(${installDisplay})();`;
const VIRTUAL_TIME = `${virtualTimeScript} (${installLight})({ paint: false }); virtualTime.speed = 1;`;

/** Lets virtual time race until the element's text matches, and gives that text. */
async function soon(page, selector, pattern) {
  await page.evaluate(
    async ([selector, pattern]) => {
      await globalThis.until(() => pattern.test(document.querySelector(selector).textContent));
      globalThis.virtualTime.speed = 1;
    },
    [selector, pattern],
  );
  return page.textContent(selector);
}

async function connect(t, device, address, time = REAL_TIME) {
  const page = await browser.newPage(device);
  const errors = [];
  page.on("pageerror", (error) => errors.push(error));
  t.after(async () => {
    await page.close();
    assert.deepEqual(errors, []);
  });
  page.setDefaultTimeout(180_000);
  for (const standIn of [time, installBluetooth, serialStandIns]) await page.addInitScript(standIn);
  await page.goto(`${site}monitor/`);
  const press = (name) => button(page, name)[device.hasTouch ? "tap" : "click"]();
  if (address) await page.getByLabel("WebSocket address").fill(address);
  await press(address ? "Connect" : "Start the simulator");
  await shown(page, "#status", /Streaming|No samples/);
  return { page, press };
}

/** Runs axe, and checks the width. With SSVEP_SCREENSHOTS set to a folder, it also saves a picture. */
async function inspect(page, name) {
  const folder = process.env.SSVEP_SCREENSHOTS;
  const { width } = page.viewportSize();
  const isModal = await page.locator("dialog[open]").isVisible();
  if (folder)
    await page.screenshot({ path: join(folder, `monitor-${name}-${width}.png`), fullPage: !isModal });
  await page.evaluate(axe.source);
  const { violations } = await page.evaluate("axe.run()");
  assert.deepEqual(
    violations.map(({ id, nodes }) => `${id}: ${nodes[0].target}`),
    [],
  );
  assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), width);
}

/**
 * Oz carries 23 Hz and O2 is flat. Samples 100 to 106 are lost. The light follows the page's flashes by 28 and
 * 32 ms in turn. Samples are 0.9 s late, and come with stamps.
 */
function amplifierWithPhotodiode(socket) {
  socket.send(header({ name: "Bench", channels: ["Oz", "O2", "Light"], auxiliary: ["Light"] }));
  const edges = [];
  socket.on("message", (message) => {
    const { label, sample } = JSON.parse(message);
    if (label === "flash") edges.push(sample + 7 + (edges.length % 2));
  });
  const light = (n) => {
    const since = n - (edges.findLast((edge) => edge < n + 2) ?? Infinity);
    return since < 100 ? 600 * Math.min(1, Math.max(0, since / 3 + 0.5)) : 0;
  };
  const sampleOf = (n) => [20 * Math.sin((2 * Math.PI * 23 * n) / 250) + Math.sin(n * n), 0, light(n)];
  let next = 0;
  onTicks(socket, (sent) => {
    for (; (next + 4) / 250 < sent - 0.9; next += next === 95 ? 12 : 5) {
      socket.send(JSON.stringify({ type: "stamp", sample: next + 4, time: (next + 4) / 250, sent }));
      socket.send(
        binaryFrame(
          1,
          next,
          [0, 1, 2, 3, 4].flatMap((at) => sampleOf(next + at)),
        ),
      );
      if (next === 502) socket.send(JSON.stringify({ type: "event", sample: next, label: "block 1" }));
    }
  });
}

describe("the monitor", () => {
  test("one key runs the flicker test, which Escape stops, and which sees a response", async (t) => {
    const { page, press } = await connect(t, DESKTOP, undefined, VIRTUAL_TIME);
    await page.keyboard.press("f");
    await press("Cancel");
    assert.ok(await page.locator("#stage").isHidden());

    await page.keyboard.press("f");
    await press("Agree to the gentle look only");
    await page.locator("ssvep-flicker canvas").waitFor();
    await page.keyboard.press("Escape");
    await shown(page, "#response", "Stopped before the end");
    assert.equal(await page.locator("ssvep-flicker").count(), 0);

    await page.keyboard.press("f");
    await press("Agree to the gentle look only");
    await soon(page, "#response", /\(p = /);
    assert.match(await page.textContent("#response"), /^Response seen in simulated EEG/);
    await inspect(page, "response");
  });

  test("on a tablet, a tone at another of the test's frequencies is no response", async (t) => {
    const url = await startSender(t, (socket) => {
      socket.send(header());
      let hertz = 10;
      socket.on("message", (message) => {
        const [, cue] = /^onset (\d)/.exec(JSON.parse(message).label) ?? [];
        if (cue) hertz = [12.2, 13.4, 15.2, 8.6][cue];
      });
      const wave = (n) => 9 * Math.sin((2 * Math.PI * hertz * n) / 250);
      const tone = (n) => [0, 1].map((channel) => wave(n) + 10 * Math.sin(n * n + channel));
      let next = 0;
      onTicks(socket, (seconds) => {
        for (; next < 250 * seconds; next++) socket.send(binaryFrame(1, next, tone(next)));
      });
    });
    const { page, press } = await connect(t, TABLET, url, VIRTUAL_TIME);
    await press("Test the response");
    await press("Agree to the gentle look only");
    assert.match(await soon(page, "#response", /\(p = /), /^No response seen/);
    await inspect(page, "no-response");
  });

  test("on a phone it shows quality, spectrum, losses, timing and events, and measures the display", async (t) => {
    const { page, press } = await connect(
      t,
      PHONE,
      await startSender(t, amplifierWithPhotodiode),
      VIRTUAL_TIME,
    );
    await soon(page, "#channels", /OzGood · 14 µV\s*O2Flat\s*LightNot EEG/);
    await shown(page, "#peak", "23.0 Hz");
    await shown(page, "#lost", /^7$/);
    await soon(page, "#rate", /^(249\.|250\.)/);
    await shown(page, "#jitter-note", /sender's stamps, 9\d\d ms/);
    await shown(page, "#events-note", "block 1");

    await press("Measure the display");
    await inspect(page, "consent");
    await press("Agree and start");
    await inspect(page, "stage");
    await press("Begin the flashes");
    await shown(page, "#stage-progress", /\d of 20/);
    await press("Stop the test");
    await shown(page, "#display", "Stopped before the end");

    await press("Measure the display");
    await press("Agree and start");
    await press("Begin the flashes");
    const words = await soon(page, "#display", /Delay/);
    t.diagnostic(words);
    const [delay, scatter] = words.match(/[\d.]+/g).map(Number);
    assert.ok(Math.abs(delay - 30) < 1 && Math.abs(scatter - 2) < 1, words);
    await inspect(page, "display");
    await press("Stop");
    assert.ok(await button(page, "Measure the display").isDisabled());
  });

  test("it takes a fast amplifier, and then a Bluetooth headset", async (t) => {
    const url = await startSender(t, (socket) => {
      socket.send(header({ sampleRate: 4000, channels: ["Oz"] }));
      const tone = Array.from({ length: 20_000 }, (_, n) => 10 * Math.sin((2 * Math.PI * 50 * n) / 4000));
      socket.send(binaryFrame(1, 0, tone));
    });
    const { page, press } = await connect(t, DESKTOP, url);
    await shown(page, "#peak", "50.0 Hz");
    await shown(page, "#status", "No samples are arriving");

    await page.evaluate(() => void new globalThis.StandInHeadset("muse", { signal: () => 0 }));
    await press("Choose a headset");
    await shown(page, "#channels", /TP9Flat.*AUXFlat/);
  });

  test("a Cyton shows its losses, adds its analog pins, and comes back after unplugging", async (t) => {
    const { page, press } = await connect(t, DESKTOP);
    await page.evaluate(() => {
      const { cyton, cytonPacket, StandInPort } = globalThis;
      const start = (port) => {
        const began = performance.now();
        let n = 0;
        const timer = setInterval(() => {
          if (!port.written.endsWith("b")) return clearInterval(timer);
          for (; 4 * n < performance.now() - began; n++) {
            const microvolts = Array(8).fill(20 * Math.sin((2 * Math.PI * 17 * n) / 250) + Math.sin(n * n));
            if (n < 100 || n > 102) port.send(cytonPacket(n, microvolts, [0, n % 500, 0]));
          }
        }, 16);
      };
      globalThis.plugIn = () => (globalThis.port = new StandInPort(cyton({ start })));
      navigator.serial.requestPort = async () => globalThis.port ?? globalThis.plugIn();
    });
    assert.ok(await button(page, "Add the analog pins").isHidden());
    await press("Choose a port");
    await shown(page, "#channels", /Ch8Good · 14 µV$/);
    await shown(page, "#peak", "17.0 Hz");
    await shown(page, "#lost", /^3$/);
    await inspect(page, "cyton");

    await press("Add the analog pins");
    await shown(page, "#channels", /A5Not EEG\s*A6Not EEG\s*A7Not EEG/);
    assert.equal(await page.getByLabel("Photodiode channel").inputValue(), "A5");
    assert.match(await page.evaluate(() => globalThis.port.written), /svd\/2b$/);

    await page.evaluate(() => globalThis.port.unplug());
    await shown(page, "#status", "Reconnecting");
    await page.evaluate(() => globalThis.plugIn().announce("connect"));
    await shown(page, "#status", "Streaming OpenBCI Cyton (11 channels");
    await shown(page, "#lost-note", "drops and restarts: 1");
  });

  test("a recording is played, and a failure brings the sources back", async (t) => {
    const { page, press } = await connect(t, PHONE);
    const rows = Array.from({ length: 2500 }, (_, n) => `${n / 250},${20 * Math.sin((Math.PI * n) / 12.5)}`);
    const file = (text) => ({ name: "run.csv", mimeType: "text/csv", buffer: Buffer.from(text) });
    await page.locator("#recording").setInputFiles(file(["time,Oz", ...rows].join("\n")));
    await shown(page, "#status", /Streaming Replay|has ended/);
    await shown(page, "#peak", "10.0 Hz");
    assert.ok(await button(page, "Test the response").isHidden());

    await page.locator("#recording").setInputFiles(file(""));
    await shown(page, "#status", /^Stopped: .*empty/);
    await inspect(page, "sources");
    await press("Simulate epochs");
    await shown(page, "#verdict", "Chose");
    await inspect(page, "epochs");
  });
});
