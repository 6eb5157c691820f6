// The analysis view as a user drives it.

import { readFileSync } from "node:fs";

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
      const input = within.getByLabel(label);
      await input.fill(String(value));
      await input.blur();
      await this.read();
    }
  }

  async choose(methods) {
    for (const box of await this.page.locator("#methods input").all()) {
      await box.setChecked(methods.includes(await box.inputValue()));
    }
  }

  async evaluate(methods) {
    await this.choose(methods);
    await this.page.getByRole("button", { name: "Evaluate" }).click();
    await this.page.locator("#run:enabled").waitFor();
    return this.rows("Results");
  }

  /** The texts of a table's cells. */
  rows(name) {
    const rows = this.page.getByRole("table", { name }).locator("tbody tr");
    return rows.evaluateAll((all) => all.map((row) => [...row.cells].map((cell) => cell.textContent)));
  }

  /** The bytes of the file that a button saves. */
  async save(name) {
    const saving = this.page.waitForEvent("download");
    await this.page.getByRole("button", { name }).first().click();
    return readFileSync(await (await saving).path());
  }
}
