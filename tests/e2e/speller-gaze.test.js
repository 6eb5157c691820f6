// The speller with no input after consent but a person's gaze, in virtual time.
/* global person, heard, until, wait */

import assert from "node:assert/strict";
import { after, test } from "node:test";
import { fitSelector, loadSelector } from "ssvep-wasm/decode";
import { launchBrowser } from "../support/browser.js";
import { seatPerson, startTyping } from "../support/person.js";
import { asFile, button, click, downloadFrom, importProfile, inspect, shown } from "../support/speller.js";
import { isFull } from "../support/tiers.js";
import { hostWithVirtualWorker } from "../support/virtual-worker.js";

const NAP_MINUTES = isFull ? 60 : 2;
const SENTENCE = "HELLO HOW ARE YOU TODAY ";

const url = await hostWithVirtualWorker();
const browser = await launchBrowser();
after(() => browser.close());

/** Runs in the page: notes what it asks of a browser that has neither a voice nor a screen. */
function listen() {
  if (location.href === "about:blank") return;
  const heard = (globalThis.heard = { spoken: [], locks: 0, persistence: 0 });
  speechSynthesis.speak = (utterance) => {
    if (utterance.text) heard.spoken.push(utterance.text);
    utterance.onstart?.();
  };
  navigator.storage.persist = async () => ++heard.persistence > 0;
  navigator.wakeLock.request = async () => {
    heard.locks++;
    return { release: async () => heard.locks-- };
  };
}

/** Opens the speller, and gives what a test does with the person in front of it. */
async function sitDown(t, options) {
  const { page, address } = await seatPerson(t, browser, url, { prepare: `(${listen})();`, ...options });
  // Each step starts where the last one ended, so none can run after a failure.
  let skip = false;
  return {
    page,
    address,
    step: (name, run) =>
      t.test(name, { skip }, async (t) => {
        skip = true;
        await run(t);
        skip = false;
      }),
    text: () => page.locator("#typed").textContent(),
    now: () => page.evaluate(() => performance.now()),
    feel: (change) => page.evaluate((change) => void Object.assign(person.body, change), change),
    pass: (seconds) => page.evaluate((seconds) => wait(seconds), seconds),
    write: (wanted) => page.evaluate((wanted) => person.write(wanted), wanted),
    stare: (...args) => page.evaluate((args) => person.stare(...args), args),
    keyNames: () => page.evaluate(() => person.keyNames().sort()),
    choose: async (...names) =>
      assert.deepEqual(await page.evaluate((names) => person.choose(...names), names), names),
    reads: (id, pattern) =>
      page.evaluate(
        ([id, pattern]) => until(() => pattern.test(document.getElementById(id).textContent), 300),
        [id, pattern],
      ),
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
    { maxWindow: 3, rest: rest && epochOf(profile, rest) },
  );
  for (const { label, data } of lessons) selector.learn(epochOf(profile, data), { label });
  return selector;
}

test("a day of a person who cannot move", async (t) => {
  const { page, address, step, text, now, feel, pass, write, stare, keyNames, choose, reads } =
    await sitDown(t);
  const PAUSE_KEYS = ["Call for help", "No", "Wake", "Yes"];
  /** Writes the sentence on an empty page, and gives the seconds that each selection took. */
  async function writeSentence() {
    const [start, used] = [await now(), await write(SENTENCE)];
    assert.ok(!used.includes("Delete"), used.join());
    return ((await now()) - start) / 1000 / used.length;
  }
  let morning;

  await step("follows nine cues, and has written a sentence within 45 s of opening the page", async (t) => {
    const lexicons = [];
    page.on("request", (request) => request.url().includes("lexicon") && lexicons.push(request));
    const opened = await startTyping(page, address);
    await reads("status", /outlined key.*\d to go/);
    await reads("status", /Learning as you type/);
    morning = await writeSentence();
    const seconds = ((await now()) - opened) / 1000;
    t.diagnostic(`${seconds.toFixed(1)} s`);
    // The page loads in under a second.
    assert.ok(seconds <= 44, `${seconds} s`);
    assert.equal(await page.evaluate(() => person.cued.size), 9);
    assert.equal(lexicons.length, 1, "the words are fetched only now, and once");
  });

  await step("a gaze that lingers on Clear clears once, and Undo takes a glance away", async () => {
    await stare("Clear", 12);
    assert.equal(await text(), "");
    await reads("status", /look away and back/);
    await pass(4);
    await stare("Undo", 12);
    assert.equal(await text(), SENTENCE);
    await pass(4);
    await choose("Clear");
  });

  await step(
    "writes with suggestions, mends an error, and speaks on a screen that is kept awake",
    async () => {
      await write("I WX");
      const used = await write("I WANT TO GO HOME ");
      assert.equal(used[0], "Delete");
      assert.ok(used.includes("Suggestion: TO"), used.join());
      await choose("Menu", "Delete word");
      assert.equal(await text(), "I WANT TO GO ");
      await write("I WANT TO GO HOME ");
      await choose(".", "Speak");
      assert.equal(await text(), "I WANT TO GO HOME. ");
      assert.deepEqual(await page.evaluate(() => heard), {
        spoken: ["i want to go home."],
        locks: 1,
        persistence: 1,
      });
    },
  );

  await step(
    `naps for ${NAP_MINUTES} minutes with closed eyes, and nothing is typed, said or called`,
    async () => {
      await feel({ eyesClosed: true });
      for (let minute = 0; minute < NAP_MINUTES; minute++) {
        await pass(60);
        const quiet = ["I WANT TO GO HOME. ", 1];
        assert.deepEqual(
          [await text(), await page.evaluate(() => heard.spoken.length)],
          quiet,
          `minute ${minute}`,
        );
      }
      await feel({ eyesClosed: false });
      await reads("status", /^Paused/);
      assert.deepEqual(await keyNames(), PAUSE_KEYS);
    },
  );

  await step("wakes, and a gaze that lingers does not type the key beneath Wake", async () => {
    // The middle of Wake comes to lie between two keys.
    await stare("Wake", 20, 12);
    assert.deepEqual([(await keyNames()).length, await text()], [40, "I WANT TO GO HOME. "]);
    await reads("status", /look away and back/);
  });

  await step("calls for help in two selections, and takes it back", async () => {
    await choose("Menu", "Call for help");
    assert.ok(await page.locator("#call").isVisible());
    await choose("Menu", "Stop calling");
    assert.ok(await page.locator("#call").isHidden());
  });

  await step("is told between trials that the source is lost, and goes on when it is back", async () => {
    await page.evaluate(async () => {
      await person.choose("Clear");
      person.body.isInReach = false;
    });
    await reads("status", /signal is lost/);
    await pass(20);
    assert.equal(await page.locator("#keyboard.dim").count(), 1);
    await shown(page, "#status", /signal is lost/);
    await inspect(page, "source-lost");
    await feel({ isInReach: true });
    await reads("status", /Look at a key/);
    assert.equal(await page.locator("#keyboard.dim").count(), 0);
    await pass(2);
  });

  await step("types as well as in the morning, and a double letter as fast as any", async (t) => {
    const evening = await writeSentence();
    t.diagnostic(`${morning.toFixed(2)} s a selection, and now ${evening.toFixed(2)}`);
    assert.ok(evening < 1.15 * morning);
    await choose("O");
    const start = await now();
    await choose("O");
    assert.ok((await now()) - start < 1500 * morning);
  });

  await step("a carer wakes the keys by hand, and sees which electrode has come off", async () => {
    await choose("Pause");
    assert.deepEqual(await keyNames(), PAUSE_KEYS);
    await page.locator("#wake").click();
    await reads("status", /Look at a key/);
    assert.equal((await keyNames()).length, 40);
    await reads("electrodes", /Signal good/);
    await feel({ loose: "O2" });
    await reads("electrodes", /O2: flat/);
    await feel({ loose: undefined });
    await page.keyboard.press("Escape");
    assert.equal(await page.evaluate(() => heard.locks), 0);
  });

  await step("has taught the stored decoder the text that stands, and nothing else", async () => {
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

  await step("comes back on another day with a later response, and the page adapts and says so", async () => {
    const profile = await exportWithModel(page);
    const conditions = { ...profile.conditions, day: "Fri Jan 02 2026" };
    await importProfile(page, asFile(JSON.stringify({ ...profile, conditions })));
    await shown(page, "#open-profiles", "(2)");
    await page.reload();
    await page.locator("main[inert]").waitFor({ state: "detached" });
    await feel({ delay: 0.03 });
    await startTyping(page, address);
    await reads("status", /Adapting to another day/);
    await reads("status", /Adapted to another day/);
    await write(`${SENTENCE}OK `);
    await reads("adaptation", /another day.* (2\d|3\d) ms later/);
  });
});

test("cues that were not followed are repeated, with a word of why", async (t) => {
  const { page, address, reads, write } = await sitDown(t);
  const ignoreCues = (flag) => page.evaluate((flag) => void (person.ignoresCues = flag), flag);
  await startTyping(page, address);
  await reads("status", /2 to go/);
  await ignoreCues(true);
  await reads("status", /look elsewhere.*2 to go/);
  await ignoreCues(false);
  await reads("status", /Learning as you type/);
  assert.deepEqual(await write("QZ"), ["Q", "Z"]);
});

for (const person of isFull ? [0, 1, 2, 3] : [0])
  test(`at Noise 4, person ${person} is advised, is not paused, and types three right letters a minute`, async (t) => {
    const { page, address, now, feel, reads, write, choose, keyNames } = await sitDown(t, { person });
    const LETTERS = isFull ? "THEQUICKBROWNFOX" : "QUICK";
    await feel({ noise: 4 });
    await startTyping(page, address);
    await reads("status", /some longer looks/);
    await reads("status", /keep looking until/);
    await shown(page, "#notices", /weak.*electrodes.*Strong flicker/);
    await inspect(page, "advised");
    await click(page, "Use fewer, larger keys");
    await reads("keyboard", /A B C/);
    assert.equal((await keyNames()).length, 9);
    await choose("Menu", "More", "All keys");

    const [typingFrom, used] = [await now(), await write(LETTERS)];
    const perMinute = (60_000 * LETTERS.length) / ((await now()) - typingFrom);
    t.diagnostic(`${perMinute.toFixed(1)} right letters a minute, with ${used.join()}`);
    assert.ok(perMinute >= 3 && !used.includes("Wake"));
    await inspect(page, "weak");
  });
