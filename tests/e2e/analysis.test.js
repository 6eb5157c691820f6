// The analysis view in Chromium.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { after, test } from "node:test";
import axe from "axe-core";
import {
  evaluate,
  fit,
  init,
  load,
  meanInterval,
  readEpochs,
  simulate,
  Simulator,
  writeEpochs,
} from "ssvep-wasm";
import { AnalysisPage } from "../support/analysis-page.js";
import { launchBrowser } from "../support/browser.js";
import { fixture, lines, range } from "../support/files.js";
import { dataPath, needsRecordings } from "../support/recordings.js";
import { serveSite } from "../support/server.js";
import { epochOf } from "../support/trials.js";

await init();
const server = await serveSite();
const browser = await launchBrowser();
after(() => browser.close());

async function open(context) {
  const page = await browser.newPage();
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

const stimuli = { sampleRate: 250, frequencies: [9, 11, 13], phases: [0, 1, 2] };
const person = (seed) => ({
  ...stimuli,
  ...simulate({ ...stimuli, person: seed, seed, blocks: 4, noise: 3 }),
});
const percent = (fraction) => `${(100 * fraction).toFixed(1)}%`;

test("one click gives every result for simulated people, accessibly", async (context) => {
  const [view, page] = await open(context);
  await view.fill({ Windows: "0.5 1" });
  await view.choose(["etrca"]);
  await page.getByRole("button", { name: "Try simulated data" }).click();
  await page.getByRole("img", { name: "Spatial patterns" }).waitFor();
  const plots = await page.getByRole("img").evaluateAll((all) => all.map((plot) => plot.ariaLabel));
  assert.equal(plots.filter((label) => label.includes("simulated EEG")).length, 5);
  assert.deepEqual([(await view.rows("People")).length, (await view.rows("Blocks")).length], [4, 5]);
  await page.getByText("Check and correct").first().click();
  await page.evaluate(axe.source);
  const { violations } = await page.evaluate(() => globalThis.axe.run());
  assert.deepEqual(
    violations.map(({ id, nodes }) => `${id}: ${nodes[0].html}`),
    [],
  );
});

test("the page's figures and exports are those of the package", async (context) => {
  const [view] = await open(context);
  const people = [person(1), person(2)];
  await view.drop({ '=1+1,"x".npz': writeEpochs(people[0]), "b.npz": writeEpochs(people[1]) });
  await view.fill({ Windows: "0,3; 9" });
  const [fitting, tooLong] = await view.evaluate(["etrca"]);
  const options = { ...stimuli, method: "etrca", window: 0.3 };
  const outcomes = people.map((trials) => evaluate(options, trials));
  assert.equal(fitting[2], percent(meanInterval(outcomes.map(({ accuracy }) => accuracy)).mean));
  assert.match(tooLong[2], /samples/);

  const table = String(await view.save("Export table"));
  assert.ok(table.includes(`\r\n"'=1+1,""x"".npz","no","etrca",0.3,"all",12,`));
  assert.ok(table.includes(`,${outcomes[1].itr},${outcomes[1].itrInterval.join()},`));
  const epoch = epochOf(people[1], 0);
  assert.deepEqual(
    load(await view.save("Export model")).predict(epoch),
    fit(options, people[0]).predict(epoch),
  );
  assert.equal((await view.save("Save Accuracy as PNG")).toString("latin1", 1, 4), "PNG");
  assert.match(String(await view.save("Save Confusion matrix as SVG")), /^<svg xmlns=.*Decoded/);
  await view.page.getByText("Check and correct").first().click();
  assert.deepEqual(readEpochs(await view.save("Export trials")).data, people[0].data);

  const [borrowing] = await view.evaluate(["lst"]);
  const borrowed = people.map((trials, index) =>
    evaluate({ ...options, method: "lst" }, trials, { others: [people[1 - index]] }),
  );
  assert.equal(borrowing[2], percent(meanInterval(borrowed.map(({ accuracy }) => accuracy)).mean));
});

test("a recording's events are mapped once for all files, and late trials are reported", async (context) => {
  const simulator = new Simulator({ channels: 3, noise: 0.1 });
  const rows = range(7).flatMap((trial) => {
    simulator.lookAt({ frequency: [13, 9][trial % 2], onset: 2 * trial });
    const samples = simulator.read(500);
    return range(500, (at) => [
      2 * trial + at / 250,
      ...samples.subarray(3 * at, 3 * at + 3),
      at ? 0 : [9, 13][trial % 2],
    ]);
  });
  const file = lines(["time,O1,Oz,O2,marker", ...rows.slice(0, -400)]);
  const [view, page] = await open(context);
  await view.drop({ "a.csv": file, "b.dat": file });
  const card = view.card("a.csv");
  assert.match(await card.getByRole("alert").textContent(), /frequency of each event/);
  await view.fill({ "Frequency of event 9": 13, "Frequency of event 13": 9, Blocks: 2 }, card);
  await card.getByLabel("O1").uncheck();
  await card.getByRole("button", { name: "Apply to all files" }).click();
  await view.fill({ Windows: 1 });
  assert.match(
    await view.card("b.dat").textContent(),
    /2 channels at 250 Hz.*6 trials of 2 targets · 2 blocks.*past the end: 1/,
  );
  assert.deepEqual((await view.evaluate(["cca"]))[0].slice(2, 5), ["100.0%", "100.0 – 100.0", "12 of 12"]);
  await page.getByRole("img", { name: "Spectra" }).waitFor();
});

test("an unknown array is asked about, and an unreadable file is left out", async (context) => {
  const [view, page] = await open(context);
  await view.drop({
    "rows.npy": fixture("rows.npy"),
    "stimuli.mat": fixture("stimuli.mat"),
    "new.mat": "MATLAB 7.3 MAT-file",
  });
  const card = view.card("rows.npy");
  await view.fill({ "Axes, in order": "block, target, sample", Rate: "fast" }, card);
  assert.match(await card.getByRole("alert").textContent(), /"fast" is not a number/);
  await view.fill({ Rate: 250 }, card);
  assert.match(await card.textContent(), /8 trials of 2 targets · 4 blocks · with stimuli.mat/);
  assert.match(await view.card("new.mat").textContent(), /-v7/);
  await view.evaluate(["cca"]);
  assert.match(await page.getByRole("status").textContent(), /Left out: 1 file/);
});

test("an evaluation shows progress, and Cancel ends its workers", async (context) => {
  const [view, page] = await open(context);
  await view.drop({ "a.npz": writeEpochs(person(1)) });
  await view.fill({ Windows: range(5000, (step) => 0.5 + step / 10_000).join(" ") });
  await view.choose(["tdca"]);
  await page.getByRole("button", { name: "Evaluate" }).click();
  await page.waitForFunction(() => document.querySelector("progress").value > 0);
  const closing = page.workers().map((worker) => new Promise((resolve) => worker.on("close", resolve)));
  await page.getByRole("button", { name: "Cancel" }).click();
  await Promise.all(closing);
  assert.equal(await page.getByRole("status").textContent(), "Cancelled.");
  await view.fill({ Windows: 1 });
  assert.equal((await view.evaluate(["cca"])).length, 1);
});

test("a speller's profile opens from its file and from the browser's storage", async (context) => {
  const [view, page] = await open(context);
  const trials = person(1);
  const keys = stimuli.frequencies.map((frequency, cell) => ({
    label: "ABC"[cell],
    frequency,
    phase: stimuli.phases[cell],
    cell,
  }));
  const head = {
    name: "Desk",
    updated: 1,
    layout: { name: "Three", columns: 3, keys },
    settings: {
      method: "auto",
      latency: 0.12,
      window: 1,
      notch: 0,
      confidence: 0.9,
      idle: false,
      contrast: 1,
      pause: 1,
    },
    montage: { sampleRate: 250, channels: range(9, String), simulated: true },
    typing: { text: "", phrase: "", copied: [] },
  };
  const singles = { ...trials, data: Float32Array.from(trials.data) };
  const listed = (encode) =>
    trials.labels.map((label, index) => ({
      label,
      block: trials.blocks[index],
      data: encode(epochOf(singles, index).data),
    }));
  const base64 = (data) => Buffer.from(data.slice().buffer).toString("base64");
  await page.evaluate(
    async ([head, trials]) => {
      const settled = (request) =>
        new Promise((resolve) => (request.onsuccess = () => resolve(request.result)));
      const database = await settled(indexedDB.open("ssvep-wasm-profiles"));
      const put = (store, value, key) =>
        settled(database.transaction(store, "readwrite").objectStore(store).put(value, key));
      for (const [index, trial] of trials.entries())
        await put("trials", { ...trial, data: Float32Array.from(trial.data) }, ["p", index]);
      await put("heads", { ...head, id: "p", trialCount: trials.length }, "p");
    },
    [head, listed((data) => [...data])],
  );
  await page.reload();
  await page.getByLabel("Open a speller profile").selectOption({ label: "Desk (12 trials)" });
  await view.card("Desk").waitFor();
  await view.drop({
    "Sofa.json": JSON.stringify({
      format: "ssvep-wasm-profile",
      version: 1,
      ...head,
      trials: listed(base64),
    }),
  });
  await view.fill({ Windows: 0.3 });
  await view.evaluate(["etrca"]);
  const expected = percent(
    evaluate({ ...stimuli, method: "etrca", latency: 0.12, window: 0.3 }, singles).accuracy,
  );
  assert.deepEqual(
    (await view.rows("People")).map((row) => row.slice(0, 2)),
    [
      ["Desk.ssvep.json", expected],
      ["Sofa.json", expected],
    ],
  );
  await page.getByRole("img", { name: /Accuracy.*simulated EEG/ }).waitFor();
  await page.getByText("Check and correct").first().click();
  const { data, names } = readEpochs(await view.save("Export trials"));
  assert.deepEqual([data, names], [Float64Array.from(singles.data), ["A", "B", "C"]]);
});

test("muse/run-1.csv gives 30 of 32", needsRecordings, async (context) => {
  const [view] = await open(context);
  await view.drop({ "run-1.csv": readFileSync(dataPath("muse/run-1.csv")) });
  await view.fill({
    "Frequency of event 1": 30,
    "Frequency of event 2": 20,
    Latency: 0.5,
    Windows: 2,
    Bands: 1,
    Harmonics: 1,
  });
  assert.equal((await view.evaluate(["cca"]))[0][4], "30 of 32");
});

test("openvep/plain.npy with its JSON gives 63.1% with eTRCA", needsRecordings, async (context) => {
  const [view] = await open(context);
  for (const name of ["plain.npy", "plain.json"])
    await view.drop({ [name]: readFileSync(dataPath(`openvep/${name}`)) });
  await view.fill({ Windows: 1, Bands: 3 });
  assert.equal((await view.evaluate(["etrca"]))[0][2], "63.1%");
  await view.fill({ "Calibration blocks": 2 });
  assert.equal((await view.evaluate(["etrca"]))[0][2], "36.9%");
});
