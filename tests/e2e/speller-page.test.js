// The speller and the example on a static host, with the simulator that runs in the browser.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { after, test } from "node:test";
import { launchBrowser } from "../support/browser.js";
import {
  asFile,
  button,
  changeSettings,
  click,
  connectTo,
  FIXTURE,
  hostStatically,
  importProfile,
  inspect,
  isFlickering,
  key,
  openPage,
  shown,
  untilFlickering,
} from "../support/speller.js";

const url = await hostStatically();
const browser = await launchBrowser();
after(() => browser.close());

async function tabTo(page, name) {
  const focused = () => button(page, name).evaluate((element) => element === document.activeElement);
  for (let presses = 0; !(await focused()); presses++) {
    assert.ok(presses < 40, `Tab does not reach ${name}`);
    await page.keyboard.press("Tab");
  }
}

async function activate(page, name) {
  await tabTo(page, name);
  await page.keyboard.press("Enter");
}

test("typing without calibration, from the keyboard alone and then by pointer", async (t) => {
  const page = await openPage(t, browser, url);
  await page.context().grantPermissions(["clipboard-read", "clipboard-write"]);
  await page.locator("#app:not([inert])").waitFor();
  assert.ok(await button(page, "Over WebSocket").isHidden());
  await activate(page, "Start the simulator");
  await shown(page, "#connection", "Streaming");
  await activate(page, "Skip to spelling");

  await t.test("nothing starts without consent", async () => {
    await activate(page, "Start");
    await page.getByRole("dialog", { name: /seizures/ }).waitFor();
    await page.keyboard.press("Enter");
    await activate(page, "Start");
    await page.getByRole("dialog", { name: /seizures/ }).waitFor();
    assert.equal(await page.locator("#run").textContent(), "Start");
    assert.equal(await isFlickering(page), false);
  });

  await t.test("the simulated person types the focused key", async () => {
    await activate(page, "Agree and start");
    await button(page, "Suggestion: YOU").waitFor();
    await tabTo(page, "Suggestion: YOU");
    for (const pressed of ["g", "ArrowDown", "ArrowLeft"]) await page.keyboard.press(pressed);
    await shown(page, "#typed", /N$/);
    await page.keyboard.press("Shift+Tab");
    assert.match(await page.locator("#decision").textContent(), /\d+% sure/);
  });

  await t.test("and the key under the pointer, with space and delete", async () => {
    for (const [label, ending] of [
      ["O", "O"],
      ["Space", " "],
      ["Delete", "O"],
    ]) {
      await key(page, label).hover();
      await page.waitForFunction((ending) => document.querySelector("#typed").value.endsWith(ending), ending);
    }
    await page.mouse.move(0, 0);
  });

  await t.test("looking at no key types nothing", async () => {
    await shown(page, "#decision", "nothing was typed");
  });

  await t.test(
    "Escape ends the flicker at once, and the text can be copied and outlives a reload",
    async () => {
      await untilFlickering(page);
      await page.keyboard.press("Escape");
      assert.equal(await isFlickering(page), false);
      assert.equal(await page.locator("#run").textContent(), "Start");
      const text = await page.locator("#typed").textContent();
      await click(page, "Copy text");
      await shown(page, "#announcement", "clipboard");
      assert.equal(await page.evaluate(() => navigator.clipboard.readText()), text);
      await inspect(page, "typed");
      await page.reload();
      assert.equal(await shown(page, "#typed", /./), text);
    },
  );
});

test("long text wraps on every screen, shows its end, and is copied whole", async (t) => {
  const page = await openPage(t, browser, url);
  await page.context().grantPermissions(["clipboard-read", "clipboard-write"]);
  const text = `${"PLEASE OPEN THE WINDOW A LITTLE. ".repeat(12)}${"A".repeat(90)} THANK YOU`;
  const fixture = JSON.parse(readFileSync(FIXTURE, "utf8"));
  await importProfile(page, asFile(JSON.stringify({ ...fixture, typing: { ...fixture.typing, text } })));
  await shown(page, "#typed", "THANK YOU");
  for (const name of ["Done", "Spell", "Copy text"]) await click(page, name);
  await shown(page, "#announcement", "clipboard");
  assert.equal(await page.evaluate(() => navigator.clipboard.readText()), text);

  for (const [width, height] of [
    [1280, 720],
    [820, 1180],
    [390, 844],
  ]) {
    await page.setViewportSize({ width, height });
    await page.waitForFunction(() => {
      const [typed, range] = [document.querySelector("#typed"), new Range()];
      range.selectNodeContents(typed);
      const [box, lines] = [typed.getBoundingClientRect(), [...range.getClientRects()]];
      const isInView = ({ top, bottom }) => (top + bottom) / 2 > box.top && (top + bottom) / 2 < box.bottom;
      const rows = new Set(lines.filter(isInView).map(({ top }) => top));
      return rows.size >= 3 && isInView(lines.at(-1)) && typed.scrollWidth <= typed.clientWidth;
    });
  }
  await inspect(page, "long-text");
});

test("layouts: built in, refused, and the user's own, whose labels stay text", async (t) => {
  const page = await openPage(t, browser, url);
  await click(page, "Spell");
  for (const [name, keys] of [
    ["12 keys", 12],
    ["4 arrows", 4],
    ["40 keys", 40],
    ["Words", 40],
  ]) {
    await page.getByLabel("Layout", { exact: true }).selectOption(name);
    assert.equal(await page.locator(".key").count(), keys);
    await inspect(page, `layout-${name.replace(" ", "-")}`);
  }

  await click(page, "Edit the layout");
  const submit = async (text) => {
    await page.getByLabel("One key a line").fill(text);
    await click(page, "Use this layout");
  };
  for (const [text, problem] of [
    ["A, 8\nB, 35", /refreshes at 60 Hz cannot show 35 Hz/],
    ["A, 8, 0\nB, 8, 360", /"A" and "B" flicker alike/],
    ["A, 8\nB, fast", /"B, fast" is not a key/],
    ["A, 8", /2 to 100 keys, not 1/],
  ]) {
    await submit(text);
    await shown(page, "#layout-problem", problem);
  }
  await inspect(page, "layout-editor");

  await page.getByLabel("Columns").fill("2");
  await submit("<b>Yes</b>, 8.5, 90\n-\nNo, thanks, 12\n,, 13, 180");
  await page.locator("#layout-editor").waitFor({ state: "hidden" });
  assert.deepEqual(await page.locator(".key").allTextContents(), ["<b>Yes</b>", "No, thanks", ","]);
  await page.getByLabel("Copy a phrase").check();
  await page.getByLabel("Phrase to copy").fill("no, thanks,?");
  await shown(page, "#copied", 'No key types "?"');
  await page.getByLabel("Phrase to copy").fill("no, thanks,<b>yes</b>");
  assert.deepEqual(await page.locator("#copied > span").allTextContents(), ["No, thanks", ",", "<b>Yes</b>"]);
  await inspect(page, "layout-own");
  await click(page, "Settings");
  await inspect(page, "settings");
});

test("calibration can be paused, and is cross-validated afterwards", async (t) => {
  const page = await openPage(t, browser, url);
  await connectTo(page);
  await page.locator("#to-calibration").click();
  await page.getByLabel("Layout", { exact: true }).selectOption("4 arrows");
  await changeSettings(page, { pause: 0.3 });
  await page.getByLabel("Blocks").fill("2");
  await click(page, "Start");
  await click(page, "Agree, at low contrast");
  await shown(page, "#contrast-value", "40%");
  await shown(page, "#progress-text", /[1-4] of 8 trials/);
  for (const grey of await untilFlickering(page))
    assert.ok(grey >= 149 && grey <= 218, `${grey} is beyond 40% contrast`);
  await click(page, "Pause");
  assert.equal(await isFlickering(page), false);
  await click(page, "Resume");
  await shown(page, "#calibration-basis", /Cross-validated over 2 blocks.*simulated EEG/);
  assert.match(await page.locator("#advice").textContent(), /Another block is worth it/);
  await click(page, "Add a block");
  await shown(page, "#status", /Spelling starts in 15 s/);
  await inspect(page, "cross-validated");
  await shown(page, "#steps [aria-current]", "Spell");
  await untilFlickering(page);
});

test("on a phone, a tap makes one selection, and keys that nobody looks at pause themselves", async (t) => {
  const device = { viewport: { width: 390, height: 844 }, hasTouch: true, isMobile: true };
  const page = await openPage(t, browser, url, { device });
  for (const name of ["Start the simulator", "Skip to spelling"]) await button(page, name).tap();
  await changeSettings(page, { "pause-after": 10 });
  for (const name of ["Start", "Agree and start"]) await button(page, name).tap();
  await untilFlickering(page);
  for (const { width, height, bottom } of await page
    .locator(".key")
    .evaluateAll((keys) => keys.map((key) => key.getBoundingClientRect().toJSON())))
    assert.ok(width >= 44 && height >= 44 && bottom <= 844, `a key is ${width}x${height}, down to ${bottom}`);
  await key(page, "H").tap();
  await key(page, "Wake").waitFor();
  assert.equal(await page.locator("#typed").textContent(), "H");
});

test("a serial device connects, and can be connected again after unplugging", async (t) => {
  const standIns = readFileSync(new URL("../support/serial-port.js", import.meta.url), "utf8");
  const prepare = `${standIns.replaceAll("export ", "")}
    if (navigator.serial) navigator.serial.requestPort = async () => {
      const port = (globalThis.port = new StandInPort());
      let count = 0;
      const timer = setInterval(() => port.isOpen && port.send(\`\${20 * Math.sin(count++)},7\\n\`), 10);
      globalThis.unplug = () => { clearInterval(timer); port.unplug(); };
      return port;
    };`;
  const page = await openPage(t, browser, url, { prepare });
  await page.getByLabel("Device").selectOption("text");
  await page.getByLabel("Rate, Hz").fill("100");
  await page.locator("#text-channels").fill("2");
  await click(page, "Choose a port");
  await shown(page, "#signal-summary", "100 Hz · 2 channels");
  await shown(page, "#channels li:last-child", "Flat");
  assert.ok(await page.locator("#simulated").isHidden());
  await page.evaluate(() => globalThis.unplug());
  await shown(page, "#connection", "Connection lost");
  await inspect(page, "unplugged");
  await click(page, "Connect again");
  await shown(page, "#connection", "Streaming");
});

test("the four-button example selects the button under the pointer, on the browser's own frames", async (t) => {
  const page = await openPage(t, browser, url, { realFrames: true });
  await page.goto(`${url}examples/four-buttons/`);
  await shown(page, "output", "Ready.");
  await inspect(page, "example");
  await click(page, "I understand, start");
  await button(page, "Down").hover();
  await shown(page, "output", /^Down/, { timeout: 180_000 });
  await page.waitForFunction(() => {
    // Stalls the page in mid-flicker, for long enough to spoil any trial.
    if (!document.querySelector(".target").style.backgroundColor) return false;
    for (const start = performance.now(); performance.now() < start + 1000;);
    return true;
  });
  await shown(page, "#spoiled", /spoiled and repeated: \d+/);
  await click(page, "Stop");
  await shown(page, "output", "Stopped.");
  assert.equal(await button(page, "Down").evaluate(({ style }) => style.backgroundColor), "");
});
