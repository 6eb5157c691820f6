// A short session on the built speller, with the pointer as the simulated person's gaze.

import assert from "node:assert/strict";
import { after, test } from "node:test";
import { launchFirefox } from "../support/browser.js";
import { installDisplay } from "../support/display.js";
import { serveSite } from "../support/server.js";

const { url } = await serveSite();
const browser = await launchFirefox();
after(() => browser.close());

test("the speller types the keys under the pointer, and resumes after a reload", async () => {
  const page = await browser.newPage();
  const faults = [];
  page.on("pageerror", (error) => faults.push(error.message));
  page.setDefaultTimeout(180_000);
  await page.evaluateOnNewDocument(installDisplay);

  /** The button of this name, once it can be used. */
  const button = (name) =>
    page.waitForFunction(
      (name) =>
        [...document.querySelectorAll("button:enabled")].find(
          (button) =>
            (button.ariaLabel ?? button.textContent.trim()) === name &&
            button.checkVisibility() &&
            !button.closest("[inert]"),
        ),
      {},
      name,
    );
  const click = async (...names) => {
    for (const name of names) await (await button(name)).click();
  };
  const untilTyped = (text) =>
    page.waitForFunction((text) => document.querySelector("#typed").value.includes(text), {}, text);

  await page.goto(url);
  await click("Start the simulator", "Skip to spelling", "Start", "Agree and start");
  for (const letter of "HI") {
    await (await button(letter)).hover();
    await untilTyped(letter);
  }
  await page.keyboard.press("Escape");
  await button("Start");

  await page.reload();
  await untilTyped("I");
  await click("Agree and resume");
  await (await button("Q")).hover();
  await untilTyped("Q");
  assert.deepEqual(faults, []);
});
