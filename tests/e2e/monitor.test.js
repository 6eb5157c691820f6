// The monitor page in Chromium, with the simulated amplifier behind a real WebSocket.

import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { createServer } from "node:http";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { after, test } from "node:test";
import axe from "axe-core";
import sirv from "sirv";
import { root } from "../../scripts/lib/shell.js";
import { launchBrowser } from "../support/browser.js";
import { serveSite } from "../support/server.js";

const server = await serveSite();
const browser = await launchBrowser();
after(() => browser.close());

async function open(context, url) {
  const page = await browser.newPage();
  const errors = [];
  page.on("pageerror", (error) => errors.push(error));
  context.after(async () => {
    await page.close();
    assert.deepEqual(errors, []);
  });
  page.setDefaultTimeout(120_000);
  await page.goto(url);
  await page.getByRole("button", { name: "Start the simulator" }).waitFor();
  await page.getByRole("button", { name: "Simulate epochs" }).click();
  await status(page, "Calibrating 40 targets");
  return page;
}

const status = (page, text) => page.getByRole("status").filter({ hasText: text }).waitFor();
const figure = async (page, id) => parseFloat(await page.textContent(`#${id}`));
const decoded = (page, count) =>
  page.waitForFunction((count) => Number(document.getElementById("decoded").textContent) >= count, count);

async function restart(page, query) {
  await page.getByLabel("Sender").fill(`${server.amplifierUrl}?${query}`);
  await page.getByRole("button", { name: "Restart" }).click();
}

test("npm start serves a page that calibrates 40 targets and decodes new epochs", async (t) => {
  const command = spawn(process.execPath, ["scripts/start.js", "--port", "0"], { cwd: root });
  t.after(() => command.kill());
  let url;
  for await (const line of createInterface(command.stdout))
    if ((url = /Monitor +(\S+)/.exec(line)?.[1])) break;

  const page = await open(t, url);
  await decoded(page, 80);
  t.diagnostic(`${await figure(page, "accuracy")}% right, on simulated EEG`);
  assert.ok((await figure(page, "accuracy")) >= 70);
  assert.match(await page.getByLabel("Sender").inputValue(), /^ws:/);
  assert.ok(await page.getByText("Simulated EEG").isVisible());
  assert.deepEqual([await page.locator(".target").count(), await page.locator(".chosen").count()], [40, 1]);

  await page.evaluate(axe.source);
  assert.deepEqual((await page.evaluate("axe.run()")).violations, []);
});

test("without a response it is at chance, and it outlives a dropped socket", async (t) => {
  const page = await open(t, `${server.url}monitor/`);
  await restart(page, "content=epochs&response=0&speed=100");
  await decoded(page, 120);
  assert.ok((await figure(page, "accuracy")) < 15);

  await page.evaluate(() => {
    const line = document.getElementById("status");
    new MutationObserver(() => (globalThis.said += line.textContent)).observe(line, { childList: true });
  });
  server.dropSockets();
  await page.waitForFunction(() => /Reconnecting.*Decoding/.test(globalThis.said));
  await decoded(page, (await figure(page, "decoded")) + 50);
});

test("a continuous sender gets the checks of a set-up instead", async (t) => {
  const page = await open(t, `${server.url}monitor/`);
  await restart(page, "content=samples");
  await status(page, "Streaming Simulated amplifier");
  await page.getByRole("button", { name: "Simulate epochs" }).click();
  await status(page, "Calibrating 40 targets");
});

test("on a static host it simulates in the tab", async (t) => {
  const host = createServer(sirv(join(root, "site"))).listen(0, "127.0.0.1");
  t.after(() => host.close());
  await once(host, "listening");
  const page = await open(t, `http://127.0.0.1:${host.address().port}/monitor/`);
  assert.equal(await page.getByLabel("Sender").inputValue(), "");
});
