// The speller as an installed app: offline, and when a new release is put on its server.

import assert from "node:assert/strict";
import { appendFileSync, cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, test } from "node:test";
import { root } from "../../scripts/lib/shell.js";
import { launchBrowser } from "../support/browser.js";
import { click, connectTo, hostStatically, key, openPage, shown } from "../support/speller.js";

const folder = mkdtempSync(join(tmpdir(), "ssvep-wasm-"));
after(() => rmSync(folder, { recursive: true }));
cpSync(join(root, "site"), folder, { recursive: true });
const host = { folder, isDown: false };
const url = await hostStatically(host);
const browser = await launchBrowser();
after(() => browser.close());

function release(mark) {
  appendFileSync(join(folder, "index.html"), `<meta name="release" content="${mark}">`);
  const worker = readFileSync(join(folder, "sw.js"), "utf8");
  const changed = worker.replace(/(url: ?"index\.html", ?revision: ?")\w+/, `$1${mark}`);
  assert.notEqual(changed, worker);
  writeFileSync(join(folder, "sw.js"), changed);
}

test("it can be installed, types with its server gone, and takes an update only when it is loaded", async (t) => {
  const page = await openPage(t, browser, url, { device: { serviceWorkers: "allow" } });
  await page.waitForFunction(() => navigator.serviceWorker.controller);
  const session = await page.context().newCDPSession(page);
  const { installabilityErrors } = await session.send("Page.getInstallabilityErrors");
  assert.deepEqual(
    installabilityErrors.filter(({ errorId }) => errorId !== "in-incognito"),
    [],
  );

  host.isDown = true;
  await page.reload();
  await connectTo(page);
  for (const name of ["Skip to spelling", "Start", "Agree and start"]) await click(page, name);
  await key(page, "Suggestion: YOU").hover();
  await shown(page, "#typed", /^YOU /);
  await page.mouse.move(0, 0);
  assert.match(await page.evaluate(async () => (await fetch("notices.txt")).text()), /ODC-BY/);

  host.isDown = false;
  release("second");
  await page.evaluate(async () => {
    const registration = await navigator.serviceWorker.getRegistration();
    await registration.update();
    const worker = registration.waiting ?? registration.installing;
    while (worker.state === "installing") await new Promise((resolve) => (worker.onstatechange = resolve));
  });
  const second = await page.context().newPage();
  await second.goto(url);
  await second.locator("#resume[open]").waitFor();
  await key(page, "Q").hover();
  await shown(page, "#typed", /Q$/);
  assert.equal(await second.locator("meta[name=release]").count(), 0);
  await second.close();

  await page.keyboard.press("Escape");
  const text = await page.locator("#typed").textContent();
  await page.reload({ waitUntil: "commit" });
  await page.locator("meta[name=release]").waitFor({ state: "attached" });
  assert.equal(await shown(page, "#resume-text", /./), text);
});
