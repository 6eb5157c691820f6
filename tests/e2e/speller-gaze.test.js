// The speller with no input after consent but a person's gaze.

import assert from "node:assert/strict";
import { after, test } from "node:test";
import { launchBrowser } from "../support/browser.js";
import { keyNames, seatPerson } from "../support/person.js";
import {
  click,
  connectTo,
  hostStatically,
  inspect,
  openPage,
  shown,
  untilFlickering,
} from "../support/speller.js";

const url = await hostStatically();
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

test("a person who cannot move", async (t) => {
  const person = await seatPerson(t);
  const page = await openPage(t, browser, url, { prepare: listen });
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
  await click(page, "Skip to spelling");
  await click(page, "Start");
  assert.ok(!fetched.some((address) => address.includes("lexicon")));
  await click(page, "Agree and start");
  await page.getByRole("button", { name: "Suggestion: YOU" }).waitFor();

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
    const rested = page.waitForTimeout(60_000);
    assert.equal((await untilFlickering(page)).length, 1);
    await inspect(page, "paused");
    await rested;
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
});
