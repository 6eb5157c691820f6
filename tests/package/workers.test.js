// What a page sees when one of the package's workers dies, or never starts.
/* global connect, DecoderWorker, deaths, reached, refusalOf, workers */

import assert from "node:assert/strict";
import { test } from "node:test";
import { openLibraryPage, patient } from "../support/library-page.js";

const { page } = await openLibraryPage();
const options = { method: "cca", sampleRate: 250, frequencies: [9, 11, 13] };

await page.evaluate(() => {
  globalThis.workers = [];
  /** Runs the worker's own script, and throws when asked. */
  globalThis.Worker = class extends Worker {
    constructor(url, settings) {
      const script = `import "${globalThis.wrongScript ?? url}";
        addEventListener("message", ({ data }) => { if (data === "throw") throw new Error("a fault"); });`;
      super(URL.createObjectURL(new Blob([script], { type: "text/javascript" })), settings);
      workers.push(this);
    }
  };
  globalThis.deaths = {
    "is terminated": (worker) => worker.terminate(),
    throws: (worker) => worker.postMessage("throw"),
  };
});

for (const [death, cause] of [
  ["is terminated", /ended from outside/],
  ["throws", /a fault/],
]) {
  test(`a source whose worker ${death} fails, and so does all that waits for it`, patient, async () => {
    const { states, refusals } = await page.evaluate(async (death) => {
      const source = await connect({ kind: "simulator" });
      const states = [];
      source.on("state", (state) => states.push(state));
      const waiting = [source.epoch(performance.now() + 3_600_000, 1), source.epochs().next()].map(refusalOf);
      deaths[death](workers.at(-1));
      await reached(source, "failed");
      const later = [source.quality(), Promise.reject(source.error)].map(refusalOf);
      await source.close();
      return { states, refusals: await Promise.all([...waiting, ...later]) };
    }, death);
    assert.deepEqual(states.slice(-2), ["failed", "closed"]);
    for (const { code, message } of refusals) {
      assert.equal(code, "internal");
      assert.match(message, cause);
    }
  });
}

test("a DecoderWorker that is terminated rejects the calls under way", patient, async () => {
  const refusal = await page.evaluate(async (options) => {
    const model = await new DecoderWorker().fit(options);
    workers.at(-1).terminate();
    return refusalOf(model.save());
  }, options);
  assert.equal(refusal.code, "internal");
});

test("closing a source is no failure", patient, async () => {
  const states = await page.evaluate(async () => {
    const source = await connect({ kind: "simulator" });
    const states = [];
    source.on("state", (state) => states.push(state));
    await source.close();
    // Time enough for the lock to be released.
    await (await connect({ kind: "simulator" })).close();
    return states;
  });
  assert.equal(states.at(-1), "closed");
  assert.ok(!states.includes("failed"));
});

test("arguments are read at the call, and one that cannot be sent is refused", patient, async () => {
  const { frequencies, refusal } = await page.evaluate(async (options) => {
    const decoder = new DecoderWorker();
    const fitting = decoder.fit(options);
    options.frequencies.push(15);
    const refusal = await refusalOf(decoder.fit({ ...options, window: () => 1 }));
    return { frequencies: (await fitting).settings.frequencies, refusal };
  }, options);
  assert.deepEqual(frequencies, options.frequencies);
  assert.equal(refusal.code, "invalid-argument");
  assert.match(refusal.message, /fit takes only plain data/);
});

test("a refusal keeps its facts on the way from a worker", patient, async () => {
  const facts = await page.evaluate(async (options) => {
    const fitting = new DecoderWorker().fit({ ...options, notch: 200 });
    const { option, value, most } = await fitting.catch((error) => error);
    return { option, value, most };
  }, options);
  assert.deepEqual(facts, { option: "notch", value: 200, most: 125 });
});

test("a worker whose script is missing says so", patient, async () => {
  const refusals = await page.evaluate(async (options) => {
    globalThis.wrongScript = new URL("/missing.js", location.href);
    return Promise.all([connect({ kind: "simulator" }), new DecoderWorker().fit(options)].map(refusalOf));
  }, options);
  assert.deepEqual(
    refusals.map(({ code }) => code),
    ["init-failed", "init-failed"],
  );
});
