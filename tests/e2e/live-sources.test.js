// Each device, and a recording, from its bytes to letters in the speller.

import assert from "node:assert/strict";
import { after, test } from "node:test";
import { launchBrowser } from "../support/browser.js";
import { connectHeadset, connectSerial } from "../support/live-devices.js";
import { copyPhrase, openLiveSpeller, setSpeed } from "../support/live-speller.js";
import { changeSettings, click, inspect, shown } from "../support/speller.js";
import { hostWithVirtualWorker, shareVirtualTime } from "../support/virtual-worker.js";

const patient = { timeout: 600_000 };
const url = await hostWithVirtualWorker();
const browser = await launchBrowser();
after(() => browser.close());

for (const [connect, devices] of [
  [connectSerial, ["cyton", "cyton-daisy", "unicorn", "text"]],
  [connectHeadset, ["muse", "athena", "ganglion-2", "ganglion-3"]],
]) {
  for (const device of devices) {
    test(`${device}: the person types what they look at`, patient, async (t) => {
      const page = await openLiveSpeller(t, browser, url);
      await connect(page, device);
      await click(page, "Skip to spelling");
      await page.locator("#layout").selectOption({ label: "12 keys" });
      // At the usual 95%, one of so many selections would often be wrong.
      await changeSettings(page, { confidence: 99.5 });
      assert.equal(await copyPhrase(page, "29", { consent: true }), "29");
    });
  }
}

test("a recording is played in a new profile, and types what was looked at in it", patient, async (t) => {
  const page = await openLiveSpeller(t, browser, url);
  const seconds = (count) =>
    page.evaluate((count) => new Promise((resolve) => setTimeout(resolve, 1000 * count)), count);
  // The person rests, and then looks steadily at 9.2 Hz, which is the key B.
  await page.evaluate(() => {
    const resting = globalThis.viewerEeg;
    const response = (time) => (time > globalThis.lookFrom ? 5 * Math.sin(2 * Math.PI * 0.0092 * time) : 0);
    globalThis.viewerEeg = (time, channel) => resting(time, channel) + response(time);
  });
  await page.getByRole("switch", { name: "Record" }).check();
  await connectSerial(page, "cyton");
  await shown(page, "#open-recordings", /\d kB/);
  await page.evaluate(() => void (globalThis.lookFrom = performance.now() + 20_000));
  await setSpeed(page, Infinity);
  await seconds(45);
  await setSpeed(page, 1);
  await click(page, "Skip to spelling");
  // A recording's response is locked to no onset, which only a decoder that ignores phase can take.
  await click(page, "Settings");
  await page.locator("#method").selectOption("cca");
  await click(page, "Save");
  await click(page.locator("#steps"), "Connect");
  await click(page, "Disconnect");

  await shareVirtualTime(page);
  await page.locator("#open-recordings").click();
  await shown(page, "#recordings-total", /^1 recording, [\d.]+ MB in all\.$/);
  await inspect(page, "recordings");
  // The clock stands almost still while the test clicks, so the recording's rest is not missed.
  await setSpeed(page, 0.2);
  await click(page, "Play");
  await shown(page, "#signal-summary", "Replay · 250 Hz · 8 channels");
  await shown(page, "#open-profiles", "Playback");
  await inspect(page, "playing");
  await click(page, "Skip to spelling");
  // Copying has no word prior, which would resist a third B. The recording cannot see the cues.
  assert.equal(await copyPhrase(page, "AAA", { consent: true }), "BBB");
  await setSpeed(page, Infinity);
  await shown(page, "#notices", "The recording has ended");
  await page.reload();
  await page.locator("#open-profiles", { hasText: "Profile 1" }).click();
  assert.doesNotMatch(await shown(page, "#profile-list", "Profile 1"), /Playback/);
});
