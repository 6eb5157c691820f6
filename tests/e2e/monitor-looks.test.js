// The monitor's flicker test compares the two looks, within what was agreed to. It runs in virtual time.

import assert from "node:assert/strict";
import { join } from "node:path";
import { after, test } from "node:test";
import { launchBrowser } from "../support/browser.js";
import { installLight } from "../support/light.js";
import { button, shown } from "../support/speller.js";
import { installVirtualTime } from "../support/virtual-time.js";
import { hostWithVirtualWorker, shareVirtualTime } from "../support/virtual-worker.js";

const url = await hostWithVirtualWorker();
const browser = await launchBrowser();
after(() => browser.close());

/** Runs in the browser: notes each look's greys, and blinds the simulated person to the gentle one. */
function installWatcher() {
  const greys = (globalThis.greys = { gentle: new Set(), strong: new Set() });
  const square = () => document.getElementById("square");
  requestAnimationFrame(function note() {
    requestAnimationFrame(note);
    if (!square()) return;
    const [gentle, strong] = [
      globalThis.greyOver(square()),
      parseInt(square().style.backgroundColor.slice(4)),
    ];
    if (gentle !== undefined) greys.gentle.add(gentle);
    if (!Number.isNaN(strong)) greys.strong.add(strong);
  });
  const { postMessage } = Worker.prototype;
  Worker.prototype.postMessage = function (message, ...rest) {
    const marker = message.argumentList?.[0]?.value;
    if (marker?.gaze && !square().style.backgroundColor) marker.gaze = null;
    postMessage.call(this, message, ...rest);
  };
}

/** Runs the test on somebody who responds only to the strong look. */
async function runWith(choice, options) {
  const page = await browser.newPage(options);
  page.setDefaultTimeout(180_000);
  await page.addInitScript(installVirtualTime);
  await page.addInitScript(installLight, { paint: false });
  await page.addInitScript(installWatcher);
  await page.goto(`${url}monitor/`);
  await shareVirtualTime(page);
  await button(page, "Start the simulator").click();
  await shown(page, "#status", /Streaming/);
  const picture = (name) =>
    process.env.SSVEP_SCREENSHOTS &&
    page.screenshot({ path: join(process.env.SSVEP_SCREENSHOTS, `monitor-${choice.length}-${name}.png`) });

  await button(page, "Test the response").click();
  await picture("question");
  const suggested = await page.textContent("#consent .primary");
  await button(page, choice).click();
  await page.evaluate("virtualTime.speed = 100");
  const verdict = await shown(page, "#response", /\(p = /);
  await page.evaluate("virtualTime.speed = 1");
  await picture("verdict");
  const [gentle, strong] = await page.evaluate("[[...greys.gentle], [...greys.strong]]");
  const rows = await page.locator("#response-rows th").allTextContents();
  await page.close();
  return { suggested, verdict, gentle, strong, rows };
}

test("at low contrast both looks are compared, and the strong one is advised if only it works", async () => {
  const { suggested, verdict, gentle, strong, rows } = await runWith("Agree, at low contrast");
  assert.equal(suggested, "Agree and start");
  assert.match(verdict, /^Response seen in simulated EEG/);
  assert.match(verdict, /The gentle look gave (no clear response|-?\d\d?% of the strong one's)/);
  assert.deepEqual(rows, ["Gentle", "Strong"]);
  // The light swings from 0.3 to 0.7.
  for (const greys of [gentle, strong])
    assert.deepEqual([Math.min(...greys), Math.max(...greys)], [149, 218]);
});

test("with reduced motion the gentle look is suggested, and the square then never flashes", async () => {
  const choice = "Agree to the gentle look only";
  const { suggested, gentle, strong, rows } = await runWith(choice, { reducedMotion: "reduce" });
  assert.equal(suggested, choice);
  assert.deepEqual([Math.min(...gentle), Math.max(...gentle), strong, rows], [0, 255, [], ["Gentle"]]);
});
