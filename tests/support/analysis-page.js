// The analysis view as a user drives it.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import axe from "axe-core";

/** The page, for one test. That test fails if the page throws, or sends anything anywhere. */
export async function openAnalysis(context, browser, server, device) {
  const page = await browser.newPage(device);
  const faults = [];
  page.on("pageerror", (error) => faults.push(error));
  page.on("request", (request) => request.method() !== "GET" && faults.push(`sent to ${request.url()}`));
  context.after(async () => {
    await page.close();
    assert.deepEqual(faults, []);
  });
  page.setDefaultTimeout(120_000);
  await page.goto(new URL("analysis/", server.url).href);
  await page.locator("#methods input").first().waitFor();
  return [new AnalysisPage(page), page];
}

export class AnalysisPage {
  constructor(page) {
    this.page = page;
  }

  /** Drops `{ name: bytes }` on the page, and waits until every file has been read. */
  async drop(files) {
    const encoded = Object.entries(files).map(([name, bytes]) => [
      name,
      Buffer.from(bytes).toString("base64"),
    ]);
    await this.page.evaluate((encoded) => {
      const dataTransfer = new DataTransfer();
      for (const [name, text] of encoded) {
        const binary = atob(text);
        const bytes = new Uint8Array(binary.length).map((_, index) => binary.charCodeAt(index));
        dataTransfer.items.add(new File([bytes], name));
      }
      document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
    }, encoded);
    await this.read();
  }

  read() {
    return this.page.waitForFunction(() => !document.querySelector("[aria-busy=true]"));
  }

  card(name) {
    return this.page.locator("#datasets > section").filter({ has: this.page.getByRole("heading", { name }) });
  }

  /** Fills in `{ label: value }`, on the page or on one file's card. */
  async fill(fields, within = this.page) {
    for (const [label, value] of Object.entries(fields)) {
      const input = within.getByLabel(label).and(within.locator(":not([type=checkbox])"));
      await input.fill(String(value));
      await input.blur();
      await this.read();
    }
  }

  async choose(methods) {
    const boxes = this.page.locator("#methods input");
    const states = await boxes.evaluateAll((all) => all.map(({ value, checked }) => ({ value, checked })));
    for (const [index, { value, checked }] of states.entries())
      if (checked !== methods.includes(value)) await boxes.nth(index).setChecked(!checked);
  }

  async evaluate(methods) {
    await this.choose(methods);
    await this.page.getByRole("button", { name: "Evaluate" }).click();
    await this.page.locator("#run:enabled").waitFor();
    return this.rows("Results");
  }

  /** Takes the settings that were found, which evaluates with them. */
  async accept() {
    await this.page.getByRole("button", { name: "Use these settings" }).click();
    await this.page.locator("#run:enabled").waitFor();
    return this.rows("Results");
  }

  /** The texts of a table's cells. */
  rows(name, parts = "tbody") {
    const rows = this.page.getByRole("table", { name }).locator(`:is(${parts}) tr`);
    return rows.evaluateAll((all) => all.map((row) => [...row.cells].map((cell) => cell.textContent)));
  }

  plot(name) {
    return this.page.getByRole("img", { name });
  }

  async accessibilityFaults() {
    await this.page.evaluate(axe.source);
    const { violations } = await this.page.evaluate(() => globalThis.axe.run());
    return violations.map(({ id, nodes }) => `${id}: ${nodes[0].html}`);
  }

  /** The bytes of the file that a button saves. */
  async save(name) {
    const saving = this.page.waitForEvent("download");
    await this.page.getByRole("button", { name }).first().click();
    return readFileSync(await (await saving).path());
  }
}
