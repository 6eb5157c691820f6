// The speller in virtual time, with a made-up person behind stand-in devices.

import { readFileSync } from "node:fs";
import { installBluetooth } from "./bluetooth.js";
import { installLight } from "./light.js";
import { click, openPage } from "./speller.js";
import { installViewer } from "./viewer.js";
import { installVirtualTime } from "./virtual-time.js";

/** A script that makes globals of serial-port.js's exports. */
export const serialStandIns = `${readFileSync(new URL("serial-port.js", import.meta.url), "utf8").replaceAll("export ", "")};
  Object.assign(globalThis, { StandInPort, cyton, cytonPacket, unicornFrame });`;
const prepare = [
  `(${installLight})({ paint: false });`,
  ...[installVirtualTime, installViewer, installBluetooth].map((install) => `(${install})();`),
  serialStandIns,
].join("\n");

export const openLiveSpeller = (t, browser, url, { prepare: more = "", ...options } = {}) =>
  openPage(t, browser, url, { realFrames: true, prepare: `${prepare};\n${more}`, ...options });

export const setSpeed = (page, speed) =>
  page.evaluate((speed) => void (globalThis.virtualTime.speed = speed), speed);

/** Has the person copy `phrase` as fast as the machine allows, and gives what came out. */
export async function copyPhrase(page, phrase, { consent = false } = {}) {
  await page.getByLabel("Copy a phrase").check();
  await page.getByLabel("Phrase to copy").fill(phrase);
  await click(page, "Reset");
  await click(page, "Start");
  if (consent) await click(page, "Agree and start");
  await setSpeed(page, Infinity);
  await page
    .locator("#copied b[data-tone]")
    .nth(phrase.length - 1)
    .waitFor({ state: "attached", timeout: 900_000 });
  await setSpeed(page, 1);
  // Left alone, the page would go on to free typing.
  await page.getByRole("button", { name: "Start", exact: true }).waitFor();
  await page.keyboard.press("Shift");
  return (await page.locator("#copied b").allTextContents()).join("").replaceAll("␣", " ");
}
