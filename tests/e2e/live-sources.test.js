// Each device, from its bytes to letters in the speller.
/* global cyton, cytonPacket, StandInPort, unicornFrame, viewerEeg */

import assert from "node:assert/strict";
import { after, test } from "node:test";
import { launchBrowser } from "../support/browser.js";
import { connectHeadset, copyPhrase, openLiveSpeller } from "../support/live-speller.js";
import { click, hostStatically, shown } from "../support/speller.js";

const url = await hostStatically();
const browser = await launchBrowser();
after(() => browser.close());

/** Runs in the page: plugs in a serial device that streams the person's EEG at 250 Hz. */
function plugIn(device) {
  const encode = {
    cyton: cytonPacket,
    unicorn: unicornFrame,
    text: (_, microvolts) => `${microvolts[0].toFixed(2)}\r\n`,
  }[device];
  function stream(port) {
    const start = performance.now();
    let sent = 0;
    setInterval(() => {
      for (let time; (time = start + 4 * sent) <= performance.now(); sent++)
        port.send(
          encode(
            sent,
            Array.from({ length: 8 }, (_, channel) => viewerEeg(time, channel)),
          ),
        );
    }, 16);
  }
  const port = new StandInPort(
    device === "cyton" ? cyton({ start: stream }) : (command) => command[0] === "\x61" && stream(port),
  );
  navigator.serial.requestPort = async () => {
    if (device === "text") stream(port);
    return port;
  };
}

async function connectSerial(page, device) {
  await page.evaluate(plugIn, device);
  await page.getByLabel("Device", { exact: true }).selectOption(device);
  await click(page, "Choose a port");
  await shown(page, "#connection", "Streaming");
}

for (const [connect, devices] of [
  [connectSerial, ["cyton", "unicorn", "text"]],
  [connectHeadset, ["muse", "athena", "ganglion-2", "ganglion-3"]],
]) {
  for (const device of devices) {
    test(`${device}: the person types what they look at`, async (t) => {
      const page = await openLiveSpeller(t, browser, url);
      await connect(page, device);
      await click(page, "Skip to spelling");
      await page.locator("#layout").selectOption({ label: "12 keys" });
      assert.equal(await copyPhrase(page, "29", { consent: true }), "29");
    });
  }
}
