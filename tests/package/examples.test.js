// The examples that ship in the tarball, run from it as a user would.
/* global until */

import assert from "node:assert/strict";
import { cpSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { after, test } from "node:test";
import * as vite from "vite";
import { root } from "../../scripts/lib/shell.js";
import { launchBrowser } from "../support/browser.js";
import { openVirtualPage } from "../support/gaze-page.js";
import { serveSite } from "../support/server.js";
import { button, click, inspect } from "../support/speller.js";
import { installTarball } from "../support/tarball.js";

const app = installTarball();
const EXAMPLES = "node_modules/ssvep-wasm/www/examples";
for (const name of ["react", "react-dom"])
  symlinkSync(join(root, "node_modules", name), join(app, "node_modules", name));
writeFileSync(join(app, "index.html"), "");

/** Copies an example into the app and bundles it, with React's strict mode in force. Gives its path. */
async function build(name) {
  cpSync(join(app, EXAMPLES, name), join(app, name), { recursive: true });
  const define = { "process.env.NODE_ENV": '"development"' };
  await vite.build({ root: join(app, name), base: "./", configFile: false, logLevel: "error", define });
  return `${name}/dist/`;
}

const [react, game] = [await build("react"), await build("game")];
const { url } = await serveSite({ folder: app });
const browser = await launchBrowser();
after(() => browser.close());

async function start(t, path) {
  const page = await openVirtualPage(t, browser, url, { path });
  await click(page, "Agree, with gentle flicker");
  await untilShown(page, ".ssvep-panel", "point at a target");
  return page;
}

const untilShown = (page, selector, text) =>
  page.evaluate(
    ([selector, text]) => until(() => document.querySelector(selector)?.textContent.includes(text)),
    [selector, text],
  );

test("plain buttons, with no bundler and under ten lines of script", async (t) => {
  const html = readFileSync(join(app, EXAMPLES, "buttons/index.html"), "utf8");
  assert.ok(/<script type="module">(.*?)<\/script>/s.exec(html)[1].trim().split("\n").length < 10);
  const page = await start(t, `${EXAMPLES}/buttons/`);
  await button(page, "Back").hover();
  await untilShown(page, "output", "You pressed Back.");
  await inspect(page, "example-buttons");
});

test("React in strict mode, with targets that change and a modal dialog", async (t) => {
  const page = await start(t, react);
  assert.equal(page.workers().length, 2);
  for (const [name, selector, text] of [
    ["Drinks", "h1", "Drinks"],
    ["Juice", "output", "Chosen: Juice."],
    ["Order", "dialog[open]", "Order Juice?"],
    ["Yes", "output", "On its way: Juice."],
  ]) {
    if (name === "Yes") await inspect(page, "example-react");
    await button(page, name).hover();
    await untilShown(page, selector, text);
    await page.mouse.move(0, 0);
  }
});

test("a canvas game that owns the frame loop", async (t) => {
  const page = await start(t, game);
  // The pointer would not keep up with a balloon, but the focus does.
  await page.keyboard.press("Tab");
  await button(page, "Green balloon").focus();
  await untilShown(page, "output", "1");
  await page.evaluate(() => until(() => document.querySelector("#sky button[hidden]"), 0.1));
  assert.equal(await page.locator("#sky button[hidden]").getAttribute("aria-label"), "Green balloon");
  await inspect(page, "example-game");
});
