// The analysis view in Chromium.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { after, test } from "node:test";
import {
  chanceLevel,
  cutEpochs,
  evaluate,
  fit,
  init,
  load,
  meanInterval,
  readEpochs,
  readRecording,
  simulate,
  Simulator,
  writeEpochs,
} from "ssvep-wasm";
import { openAnalysis } from "../support/analysis-page.js";
import { launchBrowser } from "../support/browser.js";
import { fixture, lines, range } from "../support/files.js";
import { dataPath, needsRecordings } from "../support/recordings.js";
import { serveSite } from "../support/server.js";
import { epochOf } from "../support/trials.js";

await init();
const server = await serveSite();
const browser = await launchBrowser();
after(() => browser.close());

const open = (context) => openAnalysis(context, browser, server);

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
  await view.read();
  const plots = await page.getByRole("img").evaluateAll((all) => all.map((plot) => plot.ariaLabel));
  assert.deepEqual(
    plots.map((label) => /^(.*?): .*simulated EEG/.exec(label)?.[1]),
    [
      ...["Accuracy", "Information transfer rate", "Confusion matrix", "Spectra per target (µV)"],
      ...["Spatial patterns, first band", "Patterns on the scalp", "Traces", "Power spectrum by channel"],
      ...["Signal-to-noise (dB)", "Response on the scalp (dB)"],
    ],
  );
  assert.deepEqual([(await view.rows("People")).length, (await view.rows("Blocks")).length], [4, 5]);
  await page.getByText("Check and correct").first().click();
  assert.deepEqual(await view.accessibilityFaults(), []);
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
  assert.equal(fitting[5], meanInterval(outcomes.map(({ pooledItr }) => pooledItr)).mean.toFixed(1));
  assert.match(tooLong[2], /shorten “Windows \(s\)”/);
  const [each, both] = [chanceLevel(people[0].labels), chanceLevel(...people.map(({ labels }) => labels))];
  assert.deepEqual(
    (await view.rows("People", "tbody, tfoot")).map((row) => row.slice(1)),
    [
      ...outcomes.map(({ accuracy, pooledItr }) => [
        percent(accuracy),
        pooledItr.toFixed(1),
        percent(each.bound),
      ]),
      [fitting[2], fitting[5], percent(both.bound)],
    ],
  );
  assert.match(await view.plot("Accuracy").textContent(), /chance, 33.3%.*p < 0.05 above 50.0%/);

  const table = String(await view.save("Export table"));
  assert.ok(table.includes(`\r\n"'=1+1,""x"".npz","no","etrca",0.3,"all",12,`));
  assert.ok(table.includes(`,${outcomes[1].itr},${outcomes[1].itrInterval.join()},`));
  assert.ok(table.includes(`,${outcomes[1].pooledItr},${outcomes[1].pooledItrInterval.join()},,`));
  const epoch = epochOf(people[1], 0);
  assert.deepEqual(
    load(await view.save("Export model")).predict(epoch),
    fit(options, people[0]).predict(epoch),
  );
  assert.equal((await view.save("Save Accuracy as PNG")).toString("latin1", 1, 4), "PNG");
  const svg = String(await view.save("Save Confusion matrix as SVG"));
  assert.match(svg, /^<svg xmlns=[^>]*><rect [^>]*fill="#ffffff".*Decoded/s);
  await view.page.getByText("Check and correct").first().click();
  assert.deepEqual(readEpochs(await view.save("Export trials")).data, people[0].data);

  const [borrowing] = await view.evaluate(["lst"]);
  const borrowed = people.map((trials, index) =>
    evaluate({ ...options, method: "lst" }, trials, { others: [people[1 - index]] }),
  );
  assert.equal(borrowing[2], percent(meanInterval(borrowed.map(({ accuracy }) => accuracy)).mean));
});

test("people with another rate or other targets lend no trials, and are named", async (context) => {
  const [view] = await open(context);
  await view.fill({ Windows: 0.5 });
  await view.drop({ "a.npz": writeEpochs(person(1)) });
  assert.match((await view.evaluate(["lst"]))[0][2], /open 1 more file/);
  for (const [change, reason] of [
    [{ sampleRate: 256 }, "its rate is 256 Hz, not 250 Hz"],
    [{ frequencies: [9, 13, 11] }, "its target 2 flickers at 13 Hz, not 11 Hz"],
    [{ phases: [2 * Math.PI, 1, Math.PI] }, "its target 3 has the phase 1π, not 0.64π"],
    [{ frequencies: [9, 11, 13, 15], phases: [0, 1, 2, 3] }, "it has 4 targets, not 3"],
  ]) {
    await view.drop({ "b.npz": writeEpochs({ ...person(2), ...change }) });
    // People with different numbers of targets have no mean, so the first one's own results are shown.
    const whose = change.frequencies?.length === 4 ? "" : "a.npz: ";
    assert.equal((await view.evaluate(["lst"]))[0][2], `${whose}cannot borrow from b.npz: ${reason}`);
    await view.card("b.npz").getByRole("button", { name: "Remove" }).click();
  }
});

test("TDCA is compared in its strong form, and with artificial trials if asked", async (context) => {
  const [view, page] = await open(context);
  const trials = { ...stimuli, ...simulate({ ...stimuli, blocks: 3, noise: 3 }) };
  await view.drop({ "a.npz": writeEpochs(trials) });
  await view.fill({ Windows: 0.3 });
  await page.getByLabel("mssame").check();
  const rows = await view.evaluate(["cca", "tdca"]);
  assert.deepEqual(
    rows.map(([name]) => name),
    ["cca", "tdca", "tdca with mssame"],
  );
  await page.getByLabel("Method", { exact: true }).selectOption("tdca with mssame");
  const options = { ...stimuli, method: "tdca", window: 0.3, augment: "mssame" };
  const strong = fit({ ...options, componentScaling: "length", delayFill: "samples" }, trials);
  const epoch = epochOf(trials, 0);
  assert.deepEqual(load(await view.save("Export model")).predict(epoch), strong.predict(epoch));
});

test("shared filters are not taken for the targets' own when they are as many", async (context) => {
  const [view] = await open(context);
  const four = { sampleRate: 250, frequencies: [9, 11, 13, 15] };
  await view.drop({ "a.npz": writeEpochs({ ...four, ...simulate({ ...four, blocks: 3 }) }) });
  await view.fill({ Windows: 0.5 });
  for (const [method, axis] of Object.entries({ auto: /Filter/, etrca: /Target \(Hz\)/ })) {
    await view.evaluate([method]);
    assert.match(await view.plot("Spatial patterns").textContent(), axis);
  }
});

test("messages name the page's fields", async (context) => {
  const [view] = await open(context);
  await view.drop({
    "a.npz": writeEpochs(person(1)),
    "b.csv": lines(["O1,O2", ...range(300, (at) => [at % 7, at % 5])]),
  });
  const alert = (name) => view.card(name).getByRole("alert").textContent();
  assert.match(await alert("b.csv"), /give the field “Rate \(Hz\)”/);
  await view.fill({ Windows: 1 });
  for (const [label, value] of Object.entries({
    "Calibration blocks": 9,
    "Gaze shift (s)": 99,
    "Notch (Hz)": 200,
    Harmonics: 30,
  })) {
    await view.fill({ [label]: value });
    const [[, , message]] = await view.evaluate(["etrca"]);
    assert.ok(message.startsWith(`“${label}”`), message);
    assert.doesNotMatch(message, /[a-z][A-Z]/);
    await view.fill({ [label]: "" });
  }
  await view.card("a.npz").getByText("Check and correct").click();
  await view.fill({ Blocks: 50 }, view.card("a.npz"));
  assert.match(await alert("a.npz"), /^“Blocks” is 50/);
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
  assert.deepEqual((await view.evaluate(["cca"]))[0].slice(2, 5), ["100.0%", "75.8 – 100.0", "12 of 12"]);
  await page.getByRole("img", { name: "Spectra" }).waitFor();
});

test("the files of a set come in any order, and a missing one is named", async (context) => {
  const [view, page] = await open(context);
  const drop = (...names) => view.drop(Object.fromEntries(names.map((name) => [name, fixture(name)])));
  const cards = () => page.locator("#datasets h2").allTextContents();
  await drop("floats.eeg");
  assert.match(await view.card("floats.eeg").getByRole("alert").textContent(), /\.vhdr/);
  await drop("floats.vhdr", "beside.set");
  assert.match(await view.card("beside.set").getByRole("alert").textContent(), /beside\.fdt/);
  await drop("beside.fdt", "floats.vmrk");
  assert.deepEqual((await cards()).sort(), ["beside.set", "floats.vhdr"]);
  assert.match(await view.card("beside.set").textContent(), /EEGLAB · 2 channels.*with beside.fdt/);
  assert.match(await view.card("floats.vhdr").textContent(), /BrainVision · \d channels.*with floats.vmrk/);

  // Another person's header of the same name must not be given the first one's samples.
  await drop("floats.vhdr");
  assert.match(await view.card("floats.vhdr").last().getByRole("alert").textContent(), /floats\.(eeg|vmrk)/);
  await drop("floats.vmrk", "floats.eeg");
  assert.equal(await view.card("floats.vhdr").filter({ hasText: "BrainVision · " }).count(), 2);
  assert.equal((await cards()).length, 3);
});

test("a MAT v7.3 file fetches its reader, and reads like its older twin", async (context) => {
  const [view, page] = await open(context);
  const fetched = [];
  page.on("request", (request) => fetched.push(request.url()));
  const summaryOf = async (name) => {
    await view.drop({ [name]: fixture(name) });
    return view.card(name).locator("p").first().textContent();
  };
  const hasReader = () => fetched.some((url) => /mat73.*\.wasm/.test(url));
  const older = await summaryOf("beta.mat");
  assert.match(older, /BETA layout/);
  assert.equal(hasReader(), false);
  assert.deepEqual([await summaryOf("beta-v73.mat"), hasReader()], [older, true]);
});

test("an unknown array is asked about, and an unreadable file is left out", async (context) => {
  const [view, page] = await open(context);
  await view.drop({
    "rows.npy": fixture("rows.npy"),
    "stimuli.mat": fixture("stimuli.mat"),
    "sheet.xls": Buffer.from("d0cf11e0a1b11ae10000000000000000", "hex"),
  });
  const card = view.card("rows.npy");
  await view.fill({ "Axes, in order": "block, target, sample", Rate: "fast" }, card);
  assert.match(await card.getByRole("alert").textContent(), /"fast" is not a number/);
  await view.fill({ Rate: 250 }, card);
  assert.match(await card.textContent(), /8 trials of 2 targets · 4 blocks · with stimuli.mat/);
  assert.match(await view.card("sheet.xls").getByRole("alert").textContent(), /Excel/);
  await view.evaluate(["cca"]);
  assert.match(await page.getByRole("status").textContent(), /Left out: 1 file/);
});

test("results fill in as they come, and Cancel ends the workers but keeps them", async (context) => {
  const [view, page] = await open(context);
  await view.drop({ "a.npz": writeEpochs(person(1)) });
  await view.fill({ Windows: range(2000, (step) => 0.5 + step / 4000).join(" ") });
  await view.choose(["tdca"]);
  await page.getByRole("button", { name: "Evaluate" }).click();
  await view.plot("Accuracy").waitFor();
  assert.ok(await page.evaluate(() => document.querySelector("progress").value > 0));
  const closing = page.workers().map((worker) => new Promise((resolve) => worker.on("close", resolve)));
  await page.getByRole("button", { name: "Cancel" }).click();
  await Promise.all(closing);
  assert.equal(await page.getByRole("status").textContent(), "Cancelled.");
  const rows = await view.rows("Results");
  assert.deepEqual([rows[0][2].at(-1), rows[1][2]], ["%", "not evaluated"]);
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

  await page.getByRole("button", { name: "Remove all" }).click();
  const short = { format: "ssvep-wasm-profile", version: 1, ...head, trials: listed(base64).slice(0, 2) };
  await view.drop({ "Short.json": JSON.stringify(short) });
  assert.match(await view.card("Short").textContent(), /2 trials of 3 targets/);
  assert.match((await view.evaluate(["auto"]))[0][4], /^\d of 2$/);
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

test("exoskeleton/run-1.gdf goes from drop to accuracy", needsRecordings, async (context) => {
  const [view] = await open(context);
  const bytes = readFileSync(dataPath("exoskeleton/run-1.gdf"));
  await view.drop({ "run-1.gdf": bytes });
  const frequencies = { 33025: 13, 33026: 21, 33027: 17 };
  const fields = Object.entries(frequencies).map(([code, hz]) => [`Frequency of event ${code}`, hz]);
  await view.fill({ ...Object.fromEntries(fields), Latency: 1.5, Windows: 4 });
  assert.match(
    await view.card("run-1.gdf").textContent(),
    /GDF · 8 channels at 256 Hz.*24 trials of 3 targets/,
  );
  await view.plot("Response on the scalp").waitFor();

  const trials = cutEpochs(readRecording(bytes), { frequencies, seconds: 5.5 });
  const options = { method: "cca", sampleRate: 256, frequencies: trials.frequencies, latency: 1.5 };
  const { accuracy } = evaluate(options, trials);
  const [row] = await view.evaluate(["cca"]);
  assert.deepEqual([row[2], row.at(-1)], [percent(accuracy), "yes"]);
  context.diagnostic(`${row[4]} are right`);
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
