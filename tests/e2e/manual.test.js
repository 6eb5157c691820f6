// The manual as the site serves it. install.test.js checks the links of the tarball's pages.

import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { after, test } from "node:test";
import * as main from "ssvep-wasm";
import * as inBrowser from "ssvep-wasm/browser";
import { root } from "../../scripts/lib/shell.js";
import { launchBrowser } from "../support/browser.js";
import { brokenLinks, filesUnder } from "../support/links.js";
import { serveSite } from "../support/server.js";
import { openPage } from "../support/speller.js";
import { scratchFolder } from "../support/tarball.js";

const site = join(root, "site");
const pages = filesUnder(site, ".html");
const read = (path) => readFileSync(join(site, path), "utf8");
const { url } = await serveSite();
const browser = await launchBrowser();
after(() => browser.close());

test("no link of the site is broken", () => {
  assert.ok(pages.length > 100);
  assert.deepEqual(brokenLinks(site, pages), []);
});

test("a missing file or heading would be found", () => {
  const folder = scratchFolder();
  writeFileSync(join(folder, "a.md"), "# An `a`\n[1](#an-a) [2](#b) [3](b.html#c) [4](c.md)");
  writeFileSync(join(folder, "b.html"), `<a id="c" href="a.md">1</a> <a href="#d">2</a> <img src="e.png">`);
  const broken = ["a.md: #b", "a.md: c.md", "b.html: #d", "b.html: e.png"];
  assert.deepEqual(brokenLinks(folder, ["a.md", "b.html"]), broken);
});

test("every page of docs/ is in it, with its maths rendered", () => {
  const written = filesUnder(join(root, "docs"), ".md").filter((page) => page !== "README.md");
  const documents = pages.filter((page) => page.startsWith("manual/documents/")).map(read);
  assert.equal(documents.length, written.length, "docs/README.md must list each page");
  assert.ok(documents.some((html) => html.includes("<mfrac>") || html.includes("<msub>")));
  for (const html of documents) assert.doesNotMatch(html, /temml-error|\$\$/);
});

test("the reference has every export, and describes every option of a model", async () => {
  for (const name of Object.keys({ ...main, ...inBrowser }))
    assert.ok(
      pages.some((page) => page.endsWith(`.${name}.html`)),
      name,
    );
  await main.init();
  const members = read("manual/interfaces/ssvep-wasm.Options.html").split('"tsd-panel tsd-member"');
  for (const name of Object.keys(main.fit({ sampleRate: 250, frequencies: [9, 11] }).settings)) {
    const member = members.find((html) => html.includes(`id="${name.toLowerCase()}"`));
    assert.match(member ?? "", /tsd-comment/, name);
  }
});

test("each page links to it, and the speller's offline cache leaves it out", () => {
  for (const page of ["index.html", "monitor/index.html", "analysis/index.html"])
    assert.match(read(page), /href="\.+\/manual\/"/, page);
  assert.match(read("sw.js"), /index\.html/);
  assert.doesNotMatch(read("sw.js"), /manual\//);
});

test("on a phone, search finds a word of a guide and a call, and nothing is wider than the screen", async (t) => {
  const device = { viewport: { width: 390, height: 800 } };
  const page = await openPage(t, browser, url, { realFrames: true, device });
  await page.getByRole("link", { name: "Manual" }).click();
  for (const [word, result, address] of [
    ["electroencephalogram", "Glossary", /Glossary/],
    ["cutEpochs", "ssvep-wasm.cutEpochs", /cutEpochs/],
    ["auto works", "How auto works", /How_auto/],
  ]) {
    await page.waitForFunction(() => document.querySelector("#tsd-search-status")?.textContent === "");
    await page.getByRole("button", { name: "Search" }).click();
    await page.getByRole("combobox", { name: "Search" }).fill(word);
    await page.getByRole("option").filter({ hasText: result }).first().click();
    await page.waitForURL(address);
    assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 390, result);
  }
});
