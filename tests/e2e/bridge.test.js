// Real LSL and BrainFlow, through the bridge, into Chromium. LSL's discovery stays on loopback.
/* global connect */

import assert from "node:assert/strict";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { describe, test } from "node:test";
import { setTimeout } from "node:timers/promises";
import { bridgeFolder } from "../../scripts/lib/python.js";
import { root } from "../../scripts/lib/shell.js";
import { startBridge, startPython } from "../support/bridge.js";
import { openLibraryPage, patient } from "../support/library-page.js";
import { serveSite } from "../support/server.js";
import { click, connectTo, openPage, shown, untilFlickering } from "../support/speller.js";

const site = await serveSite();
const { page: library } = await openLibraryPage();
const browser = library.context().browser();

const startLslSender = (t, hertz, delay) =>
  startPython(t, join(root, "tests/support/lsl_sender.py"), hertz, delay);

test(
  "behind an LSL sender that is 120 ms late, markers land on time in both directions",
  patient,
  async (t) => {
    const sender = startLslSender(t, 10, 0.12);
    const url = await startBridge(t, "lsl", "--timeout", "60");
    await sender.said("listening");
    const found = await library.evaluate(async (url) => {
      const source = await connect({ kind: "websocket", url, cut: { seconds: 0.2 } });
      source.pick(["Time"]);
      const errors = [];
      for await (const { data, event } of source.epochs())
        if (errors.push(data[0] - Number(event)) === 10) break;
      const unix = Date.now();
      source.mark({ label: "probe" });
      const [timing, { lost }] = [await source.timing(), await source.statistics()];
      return { errors, unix, timing, lost };
    }, url);
    const markerError = JSON.parse(await sender.said("probe")).unix - found.unix;
    const eventError = Math.max(...found.errors.map(Math.abs));
    t.diagnostic(
      `the page's marker was ${markerError.toFixed(1)} ms off, events ${eventError.toFixed(2)} ms`,
    );

    // The allowance is for LSL's estimate of the clock offset, on a busy machine.
    assert.ok(Math.abs(markerError) < 8 && eventError < 8);
    assert.deepEqual([found.timing.stamps, found.lost], ["used", 0]);
    assert.ok(found.timing.senderDelay > 110);
  },
);

async function startSpelling(t, url, prepare) {
  const page = await openPage(t, browser, site.url);
  await connectTo(page, url);
  await shown(page, "#channels li:first-child", /µV/);
  await click(page, "Skip to spelling");
  await prepare?.(page);
  await click(page, "Start");
  await click(page, "Agree and start");
  return page;
}

// These take real time and little work, so they run side by side.
describe("into the speller", { concurrency: true }, () => {
  test("a person on LSL types in the speller, also after the sender has restarted", patient, async (t) => {
    const first = startLslSender(t, 9.2, 0.06);
    const page = await startSpelling(t, await startBridge(t, "lsl", "--timeout", "60"));
    await shown(page, "#typed", /^b/i);
    await first.stop();
    startLslSender(t, 11.2, 0.06);
    await shown(page, "#typed", /^b+d/i);
  });

  test(
    "BrainFlow's synthetic board runs the speller's trials, and records their onsets",
    patient,
    async (t) => {
      const folder = mkdtempSync(join(tmpdir(), "ssvep-wasm-"));
      const url = await startBridge(t, "brainflow", "synthetic", "--record", join(folder, "run.csv"));
      t.after(() => rmSync(folder, { recursive: true }));
      const page = await startSpelling(t, url);
      await shown(page, "#signal-summary", "BrainFlow synthetic · 250 Hz");

      const onsets = () => [
        ...readFileSync(join(folder, "run.markers.tsv"), "utf8").matchAll(/(\d+)\tonset/g),
      ];
      while (onsets().length < 3) await setTimeout(250, undefined, { signal: t.signal });
      const rows = readFileSync(join(folder, "run.csv"), "utf8").split("\n");
      for (const [, row] of onsets().slice(0, 3)) assert.equal(Number(rows[row].split("\t").at(-1)), 999);
      assert.doesNotMatch(readFileSync(join(folder, "run.markers.tsv"), "utf8"), /lost-samples|interrupted/);
    },
  );

  const withTerminal = { ...patient, skip: process.platform !== "linux" && "it needs a pseudo-terminal" };
  test("a person behind BrainFlow's Cyton driver types what they look at", withTerminal, async (t) => {
    const board = startPython(t, join(bridgeFolder, "tests/cyton.py"));
    const url = await startBridge(t, "brainflow", "cyton", `serial_port=${await board.said("/dev/")}`);
    const page = await startSpelling(t, url, async (page) => {
      // The board hears of no onset, so the response's phase is arbitrary.
      await click(page, "Settings");
      await page.locator("#method").selectOption("cca");
      await click(page, "Save");
      await page.getByLabel("Copy a phrase").check();
      await page.getByLabel("Phrase to copy").fill("AAA");
      await click(page, "Reset");
    });
    await untilFlickering(page);
    // That is the key B, whichever is cued.
    board.tell(9.2);
    await page.locator("#copied b", { hasText: "B" }).nth(1).waitFor();
  });
});
