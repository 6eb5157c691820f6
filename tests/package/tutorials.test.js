// The tutorials and the README's page, from the very blocks that a reader copies.
/* global cyton, cytonPacket, StandInPort, until, viewerEeg */

import assert from "node:assert/strict";
import { mkdirSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { after, test } from "node:test";
import * as vite from "vite";
import { root } from "../../scripts/lib/shell.js";
import { launchBrowser } from "../support/browser.js";
import { openVirtualPage } from "../support/gaze-page.js";
import { openLiveSpeller, setSpeed } from "../support/live-speller.js";
import { serveSite } from "../support/server.js";
import { snippetsIn } from "../support/snippets.js";
import { button, click } from "../support/speller.js";
import { scratchFolder, sh } from "../support/tarball.js";

const browser = await launchBrowser();
after(() => browser.close());

const blocksOf = (page, wanted) =>
  snippetsIn(page).flatMap(({ language, code }) => (language === wanted ? [code] : []));

/** A reader's folder, with the package installed. */
function project(files) {
  const folder = scratchFolder();
  mkdirSync(join(folder, "node_modules"));
  symlinkSync(root, join(folder, "node_modules/ssvep-wasm"));
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
  return folder;
}

/** Bundles a page, and serves it at `dist/` under an empty one. */
async function serve(files) {
  const folder = project(files);
  await vite.build({ root: folder, base: "./", configFile: false, logLevel: "error" });
  rmSync(join(folder, "node_modules"), { recursive: true });
  writeFileSync(join(folder, "index.html"), "");
  return (await serveSite({ folder })).url;
}

async function openAndAgree(t, files) {
  const page = await openVirtualPage(t, browser, await serve(files), { path: "dist/" });
  await click(page, "Agree, with gentle flicker");
  await page.evaluate(() =>
    until(() => document.querySelector(".ssvep-panel")?.textContent.includes("point at a target")),
  );
  return page;
}

const [html] = blocksOf("docs/tutorials/first-page.md", "html");

test("the README's page", async (t) => {
  const page = await openAndAgree(t, { "index.html": blocksOf("README.md", "html")[0] });
  await button(page, "Next").hover();
  await page.evaluate(() => until(() => document.body.innerText.includes("Skipped")));
  assert.deepEqual(await page.locator("[data-ssvep]").allTextContents(), ["Play", "Skipped"]);
});

test("your first gaze-controlled page", async (t) => {
  const [script] = blocksOf("docs/tutorials/first-page.md", "js");
  const page = await openAndAgree(t, { "index.html": html, "main.js": script });
  await button(page, "Gold").hover();
  await page.evaluate(() => until(() => document.body.style.background));
  assert.equal(await page.evaluate(() => document.body.style.background), "gold");
});

test("decode a recording", () => {
  const [practice, ...steps] = blocksOf("docs/tutorials/recording.md", "js");
  const folder = project({ "practice.mjs": practice, "decode.mjs": steps.join("") });
  sh(folder, process.execPath, "practice.mjs");
  const promised = steps.join("").match(/(?<=\/\/ ).*/g);
  assert.deepEqual(sh(folder, process.execPath, "decode.mjs").trim().split("\n"), promised);
});

/** Runs in the page: a Cyton on a person who follows the cues, and otherwise looks at the element `wanted`. */
function wearCyton() {
  function start(port) {
    const began = performance.now();
    let sent = 0;
    setInterval(() => {
      for (let time; (time = began + 4 * sent) <= performance.now(); sent++) {
        const microvolts = Array.from({ length: 8 }, (_, channel) => viewerEeg(time, channel));
        port.send(cytonPacket(sent, microvolts));
      }
    }, 16);
  }
  navigator.serial.requestPort = async () => new StandInPort(cyton({ start }));
  globalThis.viewerChoice = () => {
    const cue = document.querySelector('[data-mark="cued"]')?.getBoundingClientRect();
    if (!cue) return globalThis.wanted;
    return document.elementFromPoint(cue.x + cue.width / 2, cue.y + cue.height / 2);
  };
}

test("connect your amplifier", async (t) => {
  const [script] = blocksOf("docs/tutorials/amplifier.md", "js");
  const url = await serve({ "index.html": html, "main.js": script });
  const page = await openLiveSpeller(t, browser, `${url}dist/`);
  await page.evaluate(wearCyton);
  await click(page, "Connect");
  await click(page, "Agree, with gentle flicker");
  await button(page, "Teal").evaluate((teal) => void (globalThis.wanted = teal));
  await setSpeed(page, Infinity);
  await page.locator('body[style*="background"]').waitFor({ state: "attached", timeout: 300_000 });
  assert.equal(await page.evaluate(() => document.body.style.background), "teal");
});
