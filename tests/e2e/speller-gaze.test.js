// The speller with no input after consent but a person's gaze.

import assert from "node:assert/strict";
import { after, test } from "node:test";
import { fitSelector, loadSelector } from "ssvep-wasm/decode";
import { launchBrowser } from "../support/browser.js";
import { keyNames, seatPerson } from "../support/person.js";
import {
  asFile,
  button,
  click,
  connectTo,
  downloadFrom,
  importProfile,
  inspect,
  openPage,
  shown,
  untilFlickering,
} from "../support/speller.js";
import { hostWithVirtualWorker, pacedBySender } from "../support/virtual-worker.js";

const url = await hostWithVirtualWorker();
const browser = await launchBrowser();
after(() => browser.close());

/** Runs in the page: notes what it asks of a browser that has neither a voice nor a screen. */
function listen() {
  if (location.href === "about:blank") return;
  const heard = (globalThis.heard = { spoken: [], locks: 0, persistence: 0 });
  speechSynthesis.speak = ({ text }) => heard.spoken.push(text);
  navigator.storage.persist = async () => ++heard.persistence > 0;
  navigator.wakeLock.request = async () => {
    heard.locks++;
    return { release: async () => heard.locks-- };
  };
}

/** The profile in use, once its model has caught up with its lessons. */
async function exportWithModel(page) {
  await page.locator("#open-profiles").click();
  let profile;
  do profile = JSON.parse(await downloadFrom(button(page, "Export")));
  while (!profile.model);
  await click(page, "Done");
  return profile;
}

function epochOf({ montage: { channels } }, base64) {
  const data = new Float32Array(Uint8Array.from(Buffer.from(base64, "base64")).buffer);
  return { data, shape: [channels.length, data.length / channels.length] };
}

function teachAfresh(profile) {
  const { layout, montage, settings, trials, lessons, rest } = profile;
  const [frequencies, phases] = ["frequency", "phase"].map((name) => layout.keys.map((key) => key[name]));
  const epochs = trials.map(({ data }) => epochOf(profile, data));
  const selector = fitSelector(
    { sampleRate: montage.sampleRate, frequencies, phases, latency: settings.latency },
    {
      data: Float32Array.from(epochs.flatMap(({ data }) => [...data])),
      shape: [epochs.length, ...epochs[0].shape],
      labels: trials.map(({ label }) => label),
      blocks: trials.map(({ block }) => block),
    },
    { maxWindow: 3, rest: epochOf(profile, rest) },
  );
  for (const { label, data } of lessons) selector.learn(epochOf(profile, data), { label });
  return selector;
}

test("a person who cannot move", async (t) => {
  const person = await seatPerson(t);
  const page = await openPage(t, browser, url, {
    realFrames: true,
    prepare: `${pacedBySender} (${listen})();`,
  });
  const fetched = [];
  page.on("request", (request) => fetched.push(request.url()));
  const heard = () => page.evaluate(() => globalThis.heard);
  const text = () => page.locator("#typed").textContent();
  /** Chooses a command, and first mends whatever a wrong selection did to the text. */
  async function command(name) {
    const before = await text();
    while (!(await person.tryKey(page, name))) await person.write(page, before);
  }
  async function wake() {
    while ((await keyNames(page)).includes("Wake")) await person.tryKey(page, "Wake");
  }

  await connectTo(page, person.url);
  await click(page, "Start typing");
  assert.ok(!fetched.some((address) => address.includes("lexicon")));
  await click(page, "Agree and start");

  await t.test("calibrates on a few cued keys, and goes straight on to typing", async () => {
    await shown(page, "#status", /outlined key.*\d to go/);
    await page.getByRole("button", { name: "Suggestion: YOU" }).waitFor();
    assert.equal(new Set(person.cued).size, 9);
  });

  await t.test("writes a sentence with suggestions, and mends an error", async () => {
    await person.write(page, "I WX");
    const used = await person.write(page, "I WANT TO GO HOME ");
    assert.equal(used[0], "Delete");
    assert.ok(used.includes("Suggestion: TO"), used.join());
    await command(".");
    assert.equal(await text(), "I WANT TO GO HOME. ");
  });

  await t.test("speaks, on a screen that is kept awake", async () => {
    await command("Speak");
    assert.deepEqual(await heard(), { spoken: ["i want to go home."], locks: 1, persistence: 1 });
  });

  await t.test("pauses, and rests for a minute while one key flickers and nothing is typed", async () => {
    await command("Pause");
    assert.equal((await untilFlickering(page)).length, 1);
    await inspect(page, "paused");
    await person.rest(60);
    assert.deepEqual((await keyNames(page)).filter(Boolean), ["Wake"]);
    assert.equal(await text(), "I WANT TO GO HOME. ");
  });

  await t.test("wakes, clears, undoes that, deletes a word and goes on", async () => {
    await wake();
    await command("Clear");
    assert.equal(await text(), "");
    await command("Undo");
    await command("Delete word");
    assert.equal(await text(), "I WANT TO GO ");
    await person.write(page, "I WANT TO GO OUT ");
    await inspect(page, "writing");
  });

  await t.test("sees which electrode has come off", async () => {
    await shown(page, "#electrodes", "Signal good");
    person.loose = "O2";
    await shown(page, "#electrodes", "O2: flat");
    person.loose = undefined;
    await page.keyboard.press("Escape");
    assert.equal((await heard()).locks, 0);
  });

  await t.test("has taught the stored decoder the text that stands, and nothing else", async () => {
    const profile = await exportWithModel(page);
    const { strokes } = profile.typing;
    const taught = profile.lessons.map(({ label }) => profile.layout.keys[label].label);
    assert.ok(taught.includes(".") && !taught.includes("X") && !taught.includes("Delete"), taught.join());
    assert.ok(strokes.every(({ lesson }) => profile.lessons.some(({ time }) => time === lesson)));

    // A selector that never saw the deleted selections must score as the stored one does.
    const [stored, afresh] = [loadSelector(Buffer.from(profile.model, "base64")), teachAfresh(profile)];
    const probe = epochOf(profile, profile.trials[0].data);
    const [actual, expected] = [stored, afresh].map((selector) => selector.decide(probe).scores);
    const scale = Math.max(...expected.map(Math.abs));
    actual.forEach((score, key) => assert.ok(Math.abs(score - expected[key]) < 1e-4 * scale, `key ${key}`));
  });

  await t.test(
    "comes back on another day with a later response, and the page adapts and says so",
    async () => {
      const profile = await exportWithModel(page);
      const conditions = { ...profile.conditions, day: "Fri Jan 02 2026" };
      await importProfile(page, asFile(JSON.stringify({ ...profile, conditions })));
      await shown(page, "#open-profiles", "(2)");
      await page.reload();
      person.delay = 0.03;
      await connectTo(page, person.url);
      await click(page, "Start typing");
      await click(page, "Agree and start");
      await shown(page, "#status", "Adapting to another day");
      await shown(page, "#status", "Adapted to another day");
      await person.write(page, "I WANT TO GO OUT NOW ");
      await shown(page, "#adaptation", /another day.* (2\d|3\d) ms later/);
      await inspect(page, "adapted");
    },
  );
});
