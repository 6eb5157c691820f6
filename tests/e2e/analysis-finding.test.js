// The analysis view finds settings, repeats exported runs, and reads the speller's sessions.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { after, test } from "node:test";
import { evaluate, init, pairedTest, simulate, Simulator, writeEpochs } from "ssvep-wasm";
import { RawSessionWriter } from "../../dist/wasm/readers.js";
import { openAnalysis } from "../support/analysis-page.js";
import { launchBrowser } from "../support/browser.js";
import { experiment, tableOf } from "../support/experiment.js";
import { range } from "../support/files.js";
import { dataPath, needsRecordings } from "../support/recordings.js";
import { serveSite } from "../support/server.js";
import { slow } from "../support/tiers.js";

await init();
const server = await serveSite();
const browser = await launchBrowser();
after(() => browser.close());

const open = (context) => openAnalysis(context, browser, server);

test("a late response is explained, found and marked, and the exported run repeats", async (context) => {
  const design = {
    targets: { 1: [13], 2: [17], 3: null },
    rounds: 6,
    period: 4,
    start: 1.6,
    end: 3.8,
    sampleRate: 128,
  };
  const files = { "a.csv": tableOf(experiment({ ...design, harmonics: [3, 1.5] })) };
  const [view, page] = await open(context);
  await view.drop(files);
  const responses = await view.rows("Responses");
  assert.deepEqual(
    responses.map((row) => row[2]),
    ["13 Hz", "17 Hz", "none"],
  );

  await view.fill({ "Frequency of event 1": 13, "Frequency of event 2": 17, Windows: 1 });
  await view.evaluate(["cca"]);
  assert.match(
    await page.locator("#advice").textContent(),
    /No better than chance.*lasts from 1\.\d to 3\.\d s.*cover 0.14 to 1.14 s/,
  );
  assert.doesNotMatch(await page.locator("#results").textContent(), /found on/);

  await view.fill({ "Frequency of event 2": "" });
  assert.deepEqual((await view.accept()).at(-1).slice(2, 5), ["100.0%", "75.8 – 100.0", "12 of 12"]);
  assert.match(await view.plot("Accuracy").textContent(), /frequencies and times found on\s*these trials/);

  await page.locator("#review").getByLabel("#1 ·").uncheck();
  await page.locator("#review").getByLabel("POz").uncheck();
  await view.fill({ Harmonics: 2 });
  const rows = await view.evaluate(["cca", "msi"]);
  const exported = await view.save("Export run");
  const {
    software,
    files: [{ decoded, leftOut, foundOnTheseTrials }],
  } = JSON.parse(exported);
  assert.deepEqual(
    [software, decoded.channels, decoded.omitted.includes("POz"), leftOut.length, foundOnTheseTrials],
    [JSON.parse(readFileSync("package.json")).version, ["Oz", "O1", "O2"], true, 1, ["frequencies", "times"]],
  );

  await page.reload();
  const says = (text) => page.getByRole("status").getByText(text).waitFor();
  await view.drop({ "cut.json": exported.subarray(0, 500) });
  await says("cut.json cannot be repeated: it is cut off");
  await view.drop({ "run.json": exported });
  await says("To repeat the run, drop a.csv");
  await view.drop(files);
  await says(`all ${rows.length} results are the same`);
  assert.deepEqual(await view.rows("Results"), rows);
  assert.match(await page.locator("#results").textContent(), /were found on the trials that are scored here/);
  await page.getByRole("button", { name: "Remove all" }).click();
  assert.equal(await page.locator("#datasets > *, #results > *, #findings:visible").count(), 0);
});

test("only alike sets are averaged, pairs are tested, and lenders' channels go by name", async (context) => {
  const three = { sampleRate: 250, frequencies: [9, 11, 13], latency: 0.14 };
  const person = (seed, blocks, stimuli = three) => {
    const { sampleRate, frequencies } = stimuli;
    const trials = simulate({ sampleRate, frequencies, channels: 3, person: seed, seed, blocks, noise: 3 });
    return { ...stimuli, ...trials, channels: ["O1", "Oz", "O2"] };
  };
  const [a, b] = [person(1, 3), person(2, 7)];
  const length = b.shape[2];
  const reversed = b.data.map((_, at) => b.data[at + 2 * length * (1 - (Math.floor(at / length) % 3))]);
  const [view, page] = await open(context);
  await view.drop({
    "a.npz": writeEpochs(a),
    "b.npz": writeEpochs({ ...b, data: reversed, channels: ["O2", "OZ", "O1"] }),
  });
  await view.fill({ Windows: 0.4 });
  await view.evaluate(["cssft"]);
  const outcomeOf = (method, trials, protocol) =>
    evaluate({ ...three, method, window: 0.4 }, trials, protocol);
  const { results } = JSON.parse(await view.save("Export run"));
  assert.deepEqual(results[0].predictions, outcomeOf("cssft", a, { others: [b] }).predictions);

  await view.drop({ "c.npz": writeEpochs(person(3, 3, { ...three, frequencies: [9, 11] })) });
  const [cca] = await view.evaluate(["cca", "etrca"]);
  assert.match(cca[4], /^\d+ of 30 \([\d.]+%\)$/);
  assert.match(
    await page.locator("#results").textContent(),
    /different numbers of targets \(3, 2\).*counts once in the mean/,
  );
  const { onlyFirst, onlySecond, pOverPeople } = pairedTest(
    [a, b].map((trials) => ({
      labels: trials.labels,
      first: outcomeOf("cca", trials).predictions,
      second: outcomeOf("etrca", trials).predictions,
    })),
  );
  const [both, alone] = await view.rows("Paired test");
  assert.deepEqual(
    [both[1], both[2], both[6], alone[6]],
    [`${onlyFirst}`, `${onlySecond}`, pOverPeople.toFixed(3), "–"],
  );

  await view.card("c.npz").getByRole("button", { name: "Remove" }).click();
  await view.drop({ "d.npz": writeEpochs({ ...b, channels: ["O1", "Pz", "O2"] }) });
  assert.match((await view.evaluate(["cssft"]))[0][2], /cannot borrow from d.npz: .* lacks Oz$/);

  await view.fill({ Windows: "0.2,0.3, 0.4" });
  assert.equal((await view.evaluate(["cca"])).length, 3);
  await view.card("a.npz").getByText("Check and correct").click();
  for (const [text, expected] of [
    ["8,10, 12", /^$/],
    ["8,10 12", /could be decimal or not/],
  ]) {
    await view.fill({ Frequencies: text }, view.card("a.npz"));
    assert.match(await view.card("a.npz").locator("[role=alert]").textContent(), expected);
  }
});

/** Nine cued trials at a keyboard of 40, then three keys copied, of which the last comes out wrong. */
function session() {
  const [frequencies, phases] = [range(40, (key) => 8 + key / 5), range(40, () => 0)];
  const writer = new RawSessionWriter({
    name: "Desk",
    sampleRate: 250,
    channels: ["O1", "Oz", "O2"],
    auxiliary: [],
  });
  const log = (entry) => writer.log(JSON.stringify(entry));
  log({ type: "layout", frequencies, phases });
  log({
    type: "note",
    name: "keys",
    value: { keys: range(40, (key) => ({ label: String.fromCharCode(65 + key) })) },
  });
  const simulator = new Simulator({ channels: 3, noise: 0.1 });
  for (const [trial, key] of [...range(9, (cue) => 4 * cue), 7, 8, 9].entries()) {
    const sample = 500 * trial;
    simulator.lookAt({ frequency: frequencies[key], onset: 2 * trial });
    writer.push(simulator.read(500), sample);
    writer.mark(sample, `cue ${key}`);
    writer.mark(sample, trial < 9 ? `onset ${key}` : "onset");
    const label = key === 9 ? 0 : key;
    if (trial < 9) writer.mark(sample, `trial ${frequencies[key]} Hz 0 rad 1.64 s`);
    else
      log({
        type: "decide",
        epoch: { sample },
        decision: { state: "selected", label, confidence: 0.99, window: 1 },
      });
  }
  return writer.finish();
}

test("a session shows its decisions, and its nine cues are decoded among all 40 keys", async (context) => {
  const [view, page] = await open(context);
  await view.drop({ "session.xdf": session() });
  assert.match(await view.card("session.xdf").textContent(), /9 trials of 40 targets/);
  assert.match(await page.locator("#session").textContent(), /Keys selected: H I A.*2 of 3 were right/);
  assert.deepEqual((await view.rows("Decisions")).at(-1).slice(1, 4), ["J", "A", "no"]);
  await view.fill({ Windows: 1.5 });
  const [auto, etrca] = await view.evaluate(["auto", "etrca"]);
  assert.equal(auto[4], "9 of 9");
  assert.match(etrca[2], /the target at A: 8 Hz has 0 of the 2 calibration trials/);
});

for (const [names, least] of [
  [["exoskeleton/run-1.gdf"], 100],
  [["muse/run-1.csv", "muse/run-2.csv"], 90],
  [["people/tianjin.npy", "people/tianjin.json"], 90],
])
  test(
    `${names[0]} goes from drop to a right result with one click`,
    { skip: needsRecordings.skip || slow.skip },
    async (context) => {
      const [view] = await open(context);
      await view.choose(["auto"]);
      await view.drop(
        Object.fromEntries(names.map((name) => [name.split("/")[1], readFileSync(dataPath(name))])),
      );
      const accuracy = (await view.accept()).at(-1)[2];
      assert.ok(parseFloat(accuracy) >= least, accuracy);
    },
  );
