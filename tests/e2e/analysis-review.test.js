// What the analysis view shows of a recording before it is decoded, in Chromium.

import assert from "node:assert/strict";
import { after, test } from "node:test";
import { init, readEpochs, signalToNoise, simulate, Simulator, writeEpochs } from "ssvep-wasm";
import { openAnalysis } from "../support/analysis-page.js";
import { launchBrowser } from "../support/browser.js";
import { lines, range } from "../support/files.js";
import { serveSite } from "../support/server.js";

await init();
const server = await serveSite();
const browser = await launchBrowser();
after(() => browser.close());

const open = (context, device) => openAnalysis(context, browser, server, device);

/** Twelve simulated trials of 2 s, with hum. The fourth channel is flat, and the sixth trial holds a blink. */
function recording() {
  const simulator = new Simulator({ channels: 3, noise: 0.3 });
  const rows = range(12).flatMap((trial) => {
    simulator.lookAt({ frequency: [13, 17][trial % 2], onset: 2 * trial });
    const samples = simulator.read(500);
    return range(500, (at) => {
      const blink = trial === 5 && at > 100 && at < 160 ? 500 : 0;
      const hum = 100 * Math.sin((2 * Math.PI * 60 * at) / 250);
      const eeg = Array.from(samples.subarray(3 * at, 3 * at + 3), (value) => value + blink + hum);
      return [2 * trial + at / 250, ...eeg, 7.5, at ? 0 : 1 + (trial % 2)];
    });
  });
  return lines(["time,O1,Oz,O2,POz,marker", ...rows]);
}

const EVENTS = { "Frequency of event 1": 13, "Frequency of event 2": 17 };

/** The seconds from the left edge at which an event's line is drawn. */
const eventsDrawn = (view) =>
  view.page.evaluate(async () => {
    await new Promise(requestAnimationFrame);
    const plot = document.querySelector(".trace-view svg");
    const lines = [...plot.querySelectorAll(".events line")];
    const times = lines.map((line) => Math.round((100 * line.x1.baseVal.value) / plot.clientWidth) / 10);
    return times.filter((time) => time < 10);
  });

test("traces show events before they are mapped, and bad channels and trials are left out there", async (context) => {
  const [view, page] = await open(context);
  await view.drop({ "a.csv": recording() });
  const review = page.locator("#review");
  assert.deepEqual(await eventsDrawn(view), [0, 2, 4, 6, 8]);
  assert.match(await view.plot("Power spectrum").textContent(), /━ O1━ Oz━ O2$/);

  await view.fill(EVENTS);
  assert.match(await review.textContent(), /POz is flat\. Mains hum.* Unusual amplitude in 1 trial\./);
  await review.getByRole("button", { name: "Show next" }).click();
  assert.deepEqual(await eventsDrawn(view).then((times) => times.map(Math.floor)), [1, 3, 5, 7, 9]);
  await review.getByRole("button", { name: "Leave them out" }).click();
  assert.equal(await review.getByLabel("#6 · 2: 17 Hz").isChecked(), false);
  await review.getByLabel("#1 · 1: 13 Hz").uncheck();
  await review.getByLabel("POz flat").uncheck();
  await view.fill({ Windows: 1.5 });
  assert.match(await view.card("a.csv").textContent(), /3 channels.*12 trials.*2 trials left out/);
  assert.equal((await view.evaluate(["cca"]))[0][4], "10 of 10");
  assert.match(await page.getByRole("status").textContent(), /Left out: 2 trials/);
  const { labels, channels } = readEpochs(await view.save("Export trials"));
  assert.deepEqual([labels.join(""), channels], ["1010010101", ["O1", "Oz", "O2"]]);

  await review.getByRole("button", { name: "Put 2 trials back" }).click();
  assert.match(await page.getByRole("status").textContent(), /from before this change/);
  await review.getByLabel("POz flat").check();
  await view.read();
  assert.match(await view.card("a.csv").textContent(), /4 channels.*6 blocks(?!.*trials left out)/);
});

test("the response is the package's, targets carry their phases, and given sites make maps", async (context) => {
  const stimuli = { sampleRate: 250, frequencies: [15, 12, 12], phases: [0, Math.PI, 0] };
  const trials = simulate({ ...stimuli, channels: 3, blocks: 4, noise: 0.3 });
  const [view, page] = await open(context);
  await view.drop({ "a.npz": writeEpochs({ ...stimuli, ...trials }) });
  await page.getByLabel("Channel shown").selectOption("Channel 2");
  const { sampleRate, frequencies } = stimuli;
  const snr = signalToNoise({ sampleRate, frequencies, latency: 0.14, window: 1 }, trials);
  for (const [index, kind] of ["single", "averaged"].entries()) {
    await page.getByLabel("Power of").selectOption({ index });
    const cells = [2, 1, 0].flatMap((target) =>
      range(5, (harmonic) => String(Number(snr[kind][15 * target + 3 * harmonic + 1].toFixed(1)))),
    );
    const textsOf = (mark) =>
      view.plot("Signal-to-noise").locator(`[data-mark="${mark}"] text`).allTextContents();
    assert.deepEqual(
      (await textsOf("text")).slice(2).sort(),
      cells.filter((cell) => !["0", "NaN"].includes(cell)).sort(),
    );
    assert.deepEqual(await textsOf("y-axis tick label"), ["12, 0π", "12, 1π", "15"]);
  }

  assert.equal(await view.plot("on the scalp").count(), 0);
  await page.getByText("Check and correct", { exact: true }).click();
  await view.fill({ "10-10 sites": "O1 Oz O2", Windows: 1 });
  await view.evaluate(["etrca"]);
  await view.plot("Patterns on the scalp").waitFor();
  assert.match(await view.plot("Response on the scalp").textContent(), /O1: .*Oz: .*O2: /);
  assert.match(await view.plot("Confusion").textContent(), /12, 0π12, 1π15/);
  assert.equal((await view.save("Save Response on the scalp (dB) as PNG")).toString("latin1", 1, 4), "PNG");
});

for (const [width, height] of [
  [390, 844],
  [820, 1180],
]) {
  test(`at ${width}x${height} everything fits, and works by touch`, async (context) => {
    const [view, page] = await open(context, { viewport: { width, height }, hasTouch: true, isMobile: true });
    const choosing = page.waitForEvent("filechooser");
    await page.getByRole("button", { name: "Choose files" }).tap();
    const file = (name) => ({ name, mimeType: "text/csv", buffer: Buffer.from(recording()) });
    await (await choosing).setFiles([file("a-recording-with-a-rather-long-name.csv"), file("b.csv")]);
    await view.fill(EVENTS, view.card("a-recording"));
    await page.getByRole("button", { name: "Apply to all files" }).first().tap();
    await view.fill({ Windows: 1 });
    await view.card("b.csv").getByRole("button", { name: "Show signals" }).tap();
    await view.read();

    const traces = page.getByRole("group", { name: "Traces" });
    await traces.getByLabel("#2 ·").tap();
    assert.match(await view.card("b.csv").textContent(), /1 trial left out/);
    await view.read();
    await traces.evaluate((scroller) => scroller.scrollIntoView({ block: "center" }));
    const { x, y } = await traces.boundingBox();
    const session = await page.context().newCDPSession(page);
    const touch = (type, ...touchPoints) => session.send("Input.dispatchTouchEvent", { type, touchPoints });
    await touch("touchStart", { x: x + 200, y: y + 120 });
    for (const step of range(8)) await touch("touchMove", { x: x + 180 - 20 * step, y: y + 120 });
    // A finger that comes to rest starts no fling, which the next tap would only stop.
    await page.waitForTimeout(300);
    await touch("touchEnd");
    await page.waitForFunction(() => document.querySelector(".traces .scroll").scrollLeft > 50);

    await page.getByRole("button", { name: "Evaluate" }).tap();
    await view.plot("Confusion").waitFor();
    await view.read();
    assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), width);
    const small = await page
      .locator("main :is(button, select, summary, .chips label, #methods label):visible")
      .evaluateAll((all) => all.filter((control) => control.offsetHeight < 44).map((one) => one.outerHTML));
    assert.deepEqual([small, await view.accessibilityFaults()], [[], []]);
  });
}
