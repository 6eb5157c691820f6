// What daily use needs, in virtual time. The made-up person's EEG follows the light that is really drawn.
/* global virtualTime, heard, StandInPort, viewerEeg */

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { after, test } from "node:test";
import { readLanguage } from "../../scripts/lib/lexicon.js";
import { launchBrowser } from "../support/browser.js";
import { restoreDatabase } from "../support/database.js";
import { connectHeadset } from "../support/live-devices.js";
import { openLiveSpeller } from "../support/live-speller.js";
import {
  asFile,
  button,
  click,
  connectTo,
  downloadFrom,
  FIXTURE,
  hostStatically,
  importProfile,
  inspect,
  key,
  shown,
} from "../support/speller.js";
import { binaryFrame, header, startSender } from "../support/sender.js";
import { slow } from "../support/tiers.js";
import { englishTexts } from "../support/translations.js";

const url = await hostStatically();
const browser = await launchBrowser();
after(() => browser.close());

/** Runs in the page: a serial port that the browser remembers, and a voice that is silent until a gesture. */
function equip() {
  if (location.href === "about:blank") return;
  function plugIn() {
    const [port, start] = [new StandInPort(), performance.now()];
    let sent = 0;
    setInterval(() => {
      for (let time; (time = start + 4 * sent) <= performance.now(); sent++)
        if (port.isOpen) port.send(`${[0, 1, 2].map((channel) => viewerEeg(time, channel).toFixed(2))}\n`);
    }, 48);
    return port;
  }
  Object.assign(navigator.serial, { requestPort: async () => plugIn(), getPorts: async () => [plugIn()] });

  globalThis.heard = { spoken: [], chimes: 0, isUnlocked: false, isBroken: false };
  globalThis.SpeechSynthesisUtterance = function (text) {
    this.text = text;
  };
  const voices = ["en-GB", "de-DE", "de-AT"].map((lang) => ({
    lang,
    name: lang,
    voiceURI: lang,
    localService: true,
  }));
  speechSynthesis.getVoices = () => voices;
  speechSynthesis.speak = (utterance) => {
    heard.isUnlocked ||= ["click", "keydown"].includes(globalThis.event?.type);
    if (!heard.isUnlocked || heard.isBroken || utterance.text === "") return;
    heard.spoken.push(`${utterance.voice.name}: ${utterance.text}`);
    utterance.onstart();
  };
  const { start } = OscillatorNode.prototype;
  OscillatorNode.prototype.start = function () {
    heard.chimes++;
    start.call(this);
  };
}

/** Runs in the page: looks at each key in turn until one is chosen, and gives those that were. */
async function gaze(names) {
  const nameOf = (key) => key.ariaLabel ?? key.textContent;
  const pass = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));
  const chosen = [];
  virtualTime.speed = Infinity;
  // A gaze that arrives in mid-trial may pick a neighbour, and when it arrives depends on the machine.
  const isLit = () => document.querySelector("ssvep-flicker")?.shadowRoot.querySelector(":popover-open");
  while (isLit()) await pass(10);
  for (const name of names) {
    globalThis.viewerChoice = () =>
      [...document.querySelectorAll(".key:not([hidden])")].find((key) => nameOf(key) === name);
    const deadline = performance.now() + 60_000;
    while (!document.querySelector(".key.chosen") && performance.now() < deadline) await pass(10);
    const lit = document.querySelector(".key.chosen");
    chosen.push(lit && nameOf(lit));
    if (!lit) break;
    globalThis.viewerChoice = undefined;
    while (document.querySelector(".key.chosen")) await pass(10);
  }
  virtualTime.speed = 1;
  return chosen;
}

const choose = async (page, ...names) => assert.deepEqual(await page.evaluate(gaze, names), names);
const spoken = (page) => page.evaluate(() => heard.spoken.splice(0));
const text = (page) => page.locator("#typed").textContent();

function wait(page, seconds) {
  return page.evaluate(async (seconds) => {
    virtualTime.speed = Infinity;
    await new Promise((resolve) => setTimeout(resolve, 1000 * seconds));
    virtualTime.speed = 1;
  }, seconds);
}

async function connect(page) {
  await page.locator("#serial-device").selectOption("text");
  await page.locator("#text-channels").fill("3");
  await page.locator("form:has(#serial-device) button").click();
}

/** The share of a key that flickers, and the greys that it swings between, over some frames. */
function measureFlicker(page) {
  return page.evaluate(async () => {
    const overlay = () => document.querySelector("ssvep-flicker")?.shadowRoot.querySelector(":popover-open");
    const keys = [...document.querySelectorAll(".key:not([hidden])")];
    const greys = [];
    let area;
    virtualTime.speed = Infinity;
    while (greys.length < 30 * keys.length) {
      await new Promise((resolve) => setTimeout(resolve, 17));
      if (!overlay()) continue;
      greys.push(...keys.flatMap((key) => globalThis.greyOver(key) ?? []));
      const { x, y, width, height } = keys[0].getBoundingClientRect();
      const { data } = overlay().getContext("2d").getImageData(x, y, width, height);
      area ??= data.filter((value, at) => at % 4 === 3 && value > 0).length / (width * height);
    }
    virtualTime.speed = 1;
    return { isSparse: area < 0.25, isFaint: Math.min(...greys) >= 149 && Math.max(...greys) <= 218 };
  });
}

test("by gaze", async (t) => {
  const page = await openLiveSpeller(t, browser, url, { prepare: `(${equip})()` });
  await page.context().grantPermissions(["clipboard-read", "clipboard-write"]);
  // Each step starts where the last one ended, so none can run after a failure.
  let skip = false;
  const step = (name, run, options) =>
    t.test(name, { skip: skip || options?.skip }, async () => {
      skip = true;
      await run();
      skip = false;
    });
  await connect(page);
  for (const name of ["Start typing", "Agree and start"]) await click(page, name);

  await step("the keys and the text fill the screen, and Speak says only what is new", async () => {
    await choose(page, "H", "I", "Speak", "Space", "O", "K", "Speak");
    assert.deepEqual(await spoken(page), ["en-GB: hi", "en-GB: ok"]);
    const boxes = await Promise.all(["#keyboard", "#typed"].map((id) => page.locator(id).boundingBox()));
    const share = boxes.reduce((sum, { width, height }) => sum + width * height, 0) / (1280 * 720);
    assert.ok(share > 0.8, `${share}`);
    await inspect(page, "typing");
  });

  await step("Yes, a phrase and a recent message are said and shown, and the text is copied", async () => {
    await choose(page, "Menu");
    await inspect(page, "menu");
    await choose(page, "Back", "Menu", "Yes");
    assert.equal(await page.locator("#announcement").textContent(), "Yes");
    await choose(page, "Menu", "Phrases", "Add my text", "More", "Remove a phrase", "Remove: I am thirsty.");
    await inspect(page, "phrases");
    await choose(page, "OK", "Menu", "Recent", "I am thirsty.", "Menu", "Copy text");
    assert.deepEqual(await spoken(page), ["en-GB: yes", "en-GB: ok", "en-GB: i am thirsty."]);
    assert.deepEqual(
      [await text(page), await page.evaluate(() => navigator.clipboard.readText())],
      ["HI OK", "HI OK"],
    );
  });

  await step(
    "a menu that is left open closes, so that rest is never one selection from the call",
    async () => {
      await choose(page, "Menu");
      await wait(page, 22);
      assert.ok(await key(page, "Menu").isVisible());
    },
  );

  await step("the call repeats until it is answered, also from the pause", async () => {
    await choose(page, "Pause");
    await inspect(page, "paused");
    await choose(page, "Call for help", "Call for help");
    await wait(page, 20);
    assert.ok((await page.evaluate(() => heard.chimes)) >= 4);
    assert.deepEqual((await spoken(page)).slice(0, 3), Array(3).fill("en-GB: i need help."));
    assert.match(await page.locator("#call").innerText(), /no medical alarm/);
    await inspect(page, "calling");
    await click(page, "I am here");
    const chimes = await page.evaluate(() => heard.chimes);
    await wait(page, 8);
    assert.equal(await page.evaluate(() => heard.chimes), chimes);
    await choose(page, "Wake", "Wake");
  });

  await step("speech that is dropped is reported, until some is not", async () => {
    await page.evaluate(() => void (heard.isBroken = true));
    await choose(page, "Menu", "No");
    await wait(page, 5);
    assert.match(await page.locator("#notices").textContent(), /Nothing was spoken/);
    await page.evaluate(() => void (heard.isBroken = false));
    await choose(page, "Speak");
    assert.equal(await page.locator("#notices").textContent(), "");
  });

  await step("larger keys write too, and a carer changes settings and phrases meanwhile", async () => {
    await choose(page, "Menu", "Larger keys", "A B C D E F G", "A");
    await inspect(page, "larger-keys");
    for (const name of ["Carer", "Settings"]) await click(page, name);
    await page.getByLabel("Fewer and larger keys").uncheck();
    await click(page, "Save");
    await choose(page, "Y");
    await inspect(page, "carer");
    await click(page.locator("#panel"), "Phrases");
    await inspect(page, "phrase-editor");
    await page.locator("#phrase-lines").fill("Tea, please.\n\nThe radio.");
    await click(page, "Save");
    await spoken(page);
    await choose(page, "Menu", "Phrases", "Tea, please.");
    assert.deepEqual([await text(page), await spoken(page)], ["HI OKAY", ["en-GB: tea, please."]]);
  });

  await step(
    "a dialog and instruments that a carer has left open give the keys back",
    async () => {
      await click(page, "Settings");
      await page.setViewportSize({ width: 844, height: 390 });
      await wait(page, 121);
      await shown(page, "#run", "Stop");
      await page.locator("#controls").scrollIntoViewIfNeeded();
      await wait(page, 31);
      assert.ok(await page.locator("#panel").isHidden());
      await page.setViewportSize({ width: 1280, height: 720 });
      await click(page, "Carer");
      await click(page, "Wake the keys");
    },
    slow,
  );

  await step("in German it writes, suggests and speaks German, in the voice that was chosen", async () => {
    await choose(page, "Clear");
    await page.getByLabel("Language").selectOption("de");
    await click(page, "Optionen");
    await page.locator("#voice").selectOption("de-AT");
    await inspect(page, "settings-de");
    for (const name of ["Speichern", "Betreuung"]) await click(page, name);
    await spoken(page);
    await choose(page, "123", "Ü", "B", "E", "R", "R", "A");
    await inspect(page, "typing-de");
    await choose(page, "Vorschlag: ÜBERRASCHUNG", "Sagen");
    assert.deepEqual(await spoken(page), ["de-AT: überraschung"]);
  });

  await step("after a reload the text is shown, and nothing flickers until one key resumes", async () => {
    await page.reload();
    await shown(page, "#resume-text", "ÜBERRASCHUNG");
    await inspect(page, "resume-de");
    await wait(page, 20);
    assert.equal(await page.locator("ssvep-flicker").count(), 0);
    await page.keyboard.press("7");
    await choose(page, "Menü", "Ja");
    assert.deepEqual(await spoken(page), ["de-AT: ja"]);

    await page.reload();
    await shown(page, "#resume-text", "ÜBERRASCHUNG");
    await page.keyboard.press("Escape");
    await click(page, "Schreiben beginnen");
    await page.locator("#consent[open]").waitFor();
  });
});

test("nothing flickers more strongly than was agreed to, whatever becomes of profiles", async (t) => {
  const device = { reducedMotion: "reduce", permissions: [] };
  const refuseLock = `if (navigator.wakeLock) navigator.wakeLock.request = () => Promise.reject(new Error())`;
  const page = await openLiveSpeller(t, browser, url, { prepare: `(${equip})(); ${refuseLock}`, device });
  const { layout, settings, typing, ...head } = JSON.parse(readFileSync(FIXTURE, "utf8"));
  const bare = {
    format: head.format,
    version: 1,
    name: "Strong",
    updated: 0,
    layout,
    settings,
    typing,
    trials: [],
  };
  await importProfile(page, asFile(JSON.stringify(bare)));
  await shown(page, "#open-profiles", "Strong");
  await click(page, "Done");
  await connect(page);
  await click(page, "Start typing");
  assert.ok(await page.locator("#consent-gentle").isChecked());
  assert.equal(await page.locator("#consent .primary").textContent(), "Agree, at low contrast");
  await inspect(page, "consent-reduced-motion");
  await click(page, "Agree, at low contrast");
  await shown(page, "#notices", "cannot be kept awake");
  await click(page, "Carer");

  page.on("dialog", (dialog) => dialog.accept());
  const rowOf = (name) => page.getByRole("listitem").filter({ has: page.getByText(name) });
  for (const [change, name] of [
    [
      () => page.locator("#profile-file").setInputFiles(asFile(JSON.stringify({ ...bare, name: "Other" }))),
      "Other",
    ],
    [() => click(rowOf("Profile 1"), "Use"), "Profile 1"],
    [() => click(rowOf("Profile 1"), "Delete"), "Other"],
  ]) {
    await page.locator("#open-profiles").click();
    await change();
    await shown(page, "#open-profiles", name);
    await click(page, "Done");
    assert.deepEqual(await measureFlicker(page), { isSparse: true, isFaint: true }, name);
  }

  await page.locator("#look").selectOption("strong");
  await click(page, "Cancel");
  assert.deepEqual(await measureFlicker(page), { isSparse: true, isFaint: true });
  await page.locator("#contrast").fill("1");
  await page.locator("#consent-strong").check();
  await click(page, "Agree and start");
  assert.deepEqual(await measureFlicker(page), { isSparse: false, isFaint: false });
});

test("a sender that ends while the keys run is tried again, and they go on without hands", async (t) => {
  const sockets = [];
  const address = await startSender(t, (socket) => {
    // The second attempt finds it still down.
    if (sockets.push(socket) === 2) return socket.terminate();
    socket.send(header({ channels: ["Oz"] }));
    socket.send(
      binaryFrame(
        1,
        0,
        Float64Array.from({ length: 250 }, (_, at) => Math.sin(at)),
      ),
    );
  });
  const page = await openLiveSpeller(t, browser, url);
  await connectTo(page, address);
  for (const name of ["Skip to spelling", "Start", "Agree and start"]) await click(page, name);
  await shown(page, "#run", "Stop");
  sockets[0].send(JSON.stringify({ type: "end" }));
  await shown(page, "#notices", "The sender has finished");
  await page.evaluate(() => void (virtualTime.speed = 5));
  await shown(page, "#run", "Start");
  await shown(page, "#run", "Stop");
  assert.deepEqual([sockets.length, await page.locator("#notices").textContent()], [3, ""]);
});

// Written by the page of commit 53a05fc, from the made-up person's EEG.
const released = (name) =>
  readFileSync(new URL(`../fixtures/released-profile-53a05fc/${name}`, import.meta.url), "utf8");

test("a released Words profile opens whole, keeps its look and its strokes, and gains the menu", async (t) => {
  const prepare = `if (location.host) (${restoreDatabase})(${JSON.stringify(released("database.json"))})`;
  const page = await openLiveSpeller(t, browser, url, { prepare, device: { locale: "de" } });
  const exported = async () => JSON.parse(await downloadFrom(button(page, "Export")));
  const original = JSON.parse(released("profile.ssvep.json"));
  await page.locator("#open-profiles").click();
  assert.deepEqual(await exported(), original);
  await page.locator("#profile-file").setInputFiles(asFile(released("profile.ssvep.json")));
  await shown(page, "#profile-list", "Words (2)");
  assert.deepEqual({ ...(await exported()), updated: 0 }, { ...original, name: "Words (2)", updated: 0 });

  await click(page, "Done");
  await connectHeadset(page, "ganglion-3");
  await click(page, "Start typing");
  assert.ok(await page.locator("#consent-strong").isChecked());
  await click(page, "Agree and start");
  await choose(page, "Delete", "Delete", "Menu", "Recent");
  assert.equal(await text(page), "THA");
  assert.ok(await key(page, "HI").isVisible());
  await choose(page, "Back");
  await inspect(page, "strong");
});

test("the page opens in the browser's language, and leaves no English in any other", async (t) => {
  const page = await openLiveSpeller(t, browser, url, { device: { locale: "fr-CA" } });
  await button(page, "Lancer le simulateur").waitFor();
  for (const code of ["fr", "es", "de"]) {
    await page.locator("#language").selectOption(code);
    const { texts } = readLanguage(code);
    const visible = await page.evaluate(() => {
      const [walker, found] = [document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT), []];
      while (walker.nextNode()) found.push(walker.currentNode.data.replace(/\s+/g, " ").trim());
      return [
        ...found,
        ...Array.from(document.querySelectorAll("[aria-label]"), ({ ariaLabel }) => ariaLabel),
      ];
    });
    const own = Object.values(texts);
    assert.deepEqual(
      englishTexts().filter((each) => visible.includes(each) && !own.includes(each)),
      [],
      code,
    );
    await inspect(page, `welcome-${code}`);
  }
});
