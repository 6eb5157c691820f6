// The flicker as it reaches the screen, judged by real screenshots.

import assert from "node:assert/strict";
import { join } from "node:path";
import { after, test } from "node:test";
import { launchBrowser } from "../support/browser.js";
import { flashesBetween } from "../support/flashes.js";
import { installLight } from "../support/light.js";
import { servePackage } from "../support/server.js";
import { slow } from "../support/tiers.js";

const server = await servePackage();
const browser = await launchBrowser();
after(() => browser.close());

/** Runs in the browser: frames come only when `step` is called. */
async function installStage() {
  const { createStimulus } = await import("ssvep-wasm/browser");
  const callbacks = new Map();
  let [now, lastId] = [0, 0];
  const step = (frames = 1) => {
    for (let frame = 0; frame < frames; frame++) {
      now += 1000 / 60;
      for (const [id, callback] of [...callbacks]) if (callbacks.delete(id)) callback(now);
    }
  };
  /** Starts targets that are all white now, and all black two frames later. */
  async function light(options, count = document.querySelectorAll(".t").length) {
    globalThis.stimulus?.close();
    const frequencies = Array.from({ length: count }, (_, index) => 15 + 0.003 * index);
    const ticking = setInterval(() => step(31));
    const made = createStimulus({ frequencies, phases: frequencies.map(() => Math.PI / 2), ...options });
    globalThis.stimulus = await made.finally(() => clearInterval(ticking));
    void globalThis.stimulus.start();
    step();
  }
  Object.assign(globalThis, {
    step,
    light,
    targets: () => [...document.querySelectorAll(".t")],
    requestAnimationFrame: (callback) => (callbacks.set(++lastId, callback), lastId),
    cancelAnimationFrame: (id) => callbacks.delete(id),
  });
}

async function open(deviceScaleFactor = 1) {
  const page = await browser.newPage({ viewport: { width: 640, height: 400 }, deviceScaleFactor });
  await page.goto(server.url);
  await page.evaluate(installStage);
  await page.evaluate(installLight);
  return page;
}
const page = await open();

/** Replaces the page's contents. If `look` is given, it flickers over all that has the class `t`. */
const show = (html, look, on = page) =>
  on.evaluate(
    ([html, look]) => {
      document.body.innerHTML = `<style>body { margin: 0 } .at { position: absolute }</style>${html}`;
      scrollTo(0, 0);
      return look && globalThis.light({ look, over: globalThis.targets() });
    },
    [html, look],
  );

/** With SSVEP_SCREENSHOTS set to a folder, a picture that has a name is also saved there. */
async function film(name, on = page) {
  const folder = name && process.env.SSVEP_SCREENSHOTS;
  const screenshots = [];
  for (const extreme of ["white", "black"]) {
    screenshots.push(await on.screenshot({ path: folder && join(folder, `flicker-${name}-${extreme}.png`) }));
    await on.evaluate("step(2)");
  }
  return flashesBetween(on, screenshots);
}

const at = (x, y, width, height) => `left: ${x}px; top: ${y}px; width: ${width}px; height: ${height}px`;
const block = (...box) => `<div class="t at" style="${at(...box)}"></div>`;
const repeat = (count, make) => Array.from({ length: count }, (_, index) => make(index)).join("");
const keys = repeat(40, (key) => {
  const style = `${at(80 * (key % 8), 80 * Math.floor(key / 8), 78, 78)}; font: 28px sans-serif`;
  return `<button class="t at" style="${style}; color: #fff; background: #222; border: 0">${key}</button>`;
});
const pile = block(0, 0, 640, 400) + repeat(12, (index) => block(13.3 * index, 7.7 * index, 420, 290));

/** Checks that a strong flicker fills these boxes, and lies nowhere else. */
function assertLit({ area, shareOf }, ...boxes) {
  for (const box of boxes) assert.equal(shareOf(...box), 1, `at ${box}`);
  assert.equal(
    area,
    boxes.reduce((sum, [, , width, height]) => sum + width * height, 0),
  );
}

test("gentle flashes under a quarter of every 10° field, at any pixel ratio, and strong does not", async (t) => {
  for (const [ratio, layouts] of [
    [1, { keys, pile }],
    [0.5, { pile }],
    [1.25, { pile }],
    [2.625, { pile }],
  ]) {
    const on = ratio === 1 ? page : await open(ratio);
    for (const [name, html] of Object.entries(layouts)) {
      await show(html, "gentle", on);
      const share = (await film(`gentle-${name}-${ratio}`, on)).worstField();
      t.diagnostic(`${name} at a ratio of ${ratio}: ${share.toFixed(3)}`);
      assert.ok(share > 0.1 && share < 0.25, `${share} of a field, for ${name} at a ratio of ${ratio}`);
    }
    if (on !== page) await on.close();
  }
  await show(keys, "strong");
  assert.ok((await film("strong-keys")).worstField() > 0.7);
});

test("labels are left clear, also on small buttons and in SVG, and every target flickers", async () => {
  const html = `<p><button class="t"><b>Play</b></button> <button class="t"><b>Previous track</b></button>
    <input class="t" type="button" value="Send"> and <a class="t" href="#">a link in a sentence</a></p>
    <svg width="300" height="120"><g class="t"><rect width="140" height="100" fill="teal" />
    <text x="40" y="55">Go left</text></g><circle class="t" cx="220" cy="50" r="50" fill="gold" /></svg>`;
  for (const look of ["gentle", "strong"]) {
    await show(html, look);
    const { shareOf } = await film(`${look}-labels`);
    const boxesOf = (selector) =>
      page.$$eval(selector, (all) =>
        all
          .map((each) => each.getBoundingClientRect())
          .map(({ x, y, width, height }) => [x, y, width, height]),
      );
    for (const box of await boxesOf(".t")) assert.ok(shareOf(...box) > 0.03, `${look} at ${box}`);
    for (const box of await boxesOf("b, text")) assert.equal(shareOf(...box), 0, `${look} at ${box}`);
    const [[x, y, width, height]] = await boxesOf("a");
    assert.equal(shareOf(x, y + 0.3 * height, width, 0.4 * height), 0, "the middle of the link's line");
  }
});

test("it follows targets that move, scroll, are clipped or escape from the clipping, or hide", async () => {
  await show(
    `<div style="height: 2000px"></div>${block(10, 110, 50, 50)}
    <div id="list" class="at" style="${at(100, 100, 90, 90)}; overflow: hidden; border: 5px solid">
      <div style="height: 60px"></div><div class="t" style="height: 60px"></div><div style="height: 99px"></div>
      <div class="t" style="position: fixed; ${at(300, 10, 40, 40)}"></div>
    </div>`,
    "strong",
  );
  assertLit(await film(), [10, 110, 50, 50], [105, 165, 90, 30], [300, 10, 40, 40]);
  await page.evaluate(() => {
    const [moving, , fixed] = globalThis.targets();
    moving.style.translate = "20px 0";
    fixed.style.visibility = "hidden";
    document.getElementById("list").scrollTop = 100;
    scrollTo(0, 30);
    globalThis.step(4);
  });
  assertLit(await film(), [30, 80, 50, 50], [105, 75, 90, 20]);
});

test("it rises above a modal dialog, leaves out what is behind it, and lets clicks through", async () => {
  await show(
    `<style>::backdrop { background: #0008 } canvas, [popover] { display: none }</style>${block(0, 0, 300, 300)}
    <dialog style="${at(100, 100, 200, 200)}; margin: 0; border: 0">${block(20, 20, 60, 60)}</dialog>`,
    "strong",
  );
  await page.evaluate("document.querySelector('dialog').showModal(), step(4)");
  assertLit(await film(), [120, 120, 60, 60]);
  assert.ok(await page.evaluate("document.elementFromPoint(150, 150) === targets()[1]"));
});

test("SVG shapes flicker within their outlines, each with its own grey", async () => {
  await show(`<svg viewBox="0 0 100 100" width="200" height="200" style="display: block">
    <path class="t" d="M0 0H100L0 100Z" /><polygon class="t" points="100,0 100,100 0,100" /></svg>`);
  // At these moments the second is at its mean grey.
  await page.evaluate("light({ over: targets(), phases: [Math.PI / 2, 0] })");
  const { shareOf } = await film();
  assert.deepEqual([shareOf(0, 0, 95, 95), shareOf(105, 105, 95, 95)], [1, 0]);
});

test("a page that owns the frame loop gets the flicker on its sprites in the same frame", async () => {
  await show(`<canvas width="100" height="50" class="at" style="${at(20, 20, 400, 200)}"></canvas>`);
  const greys = await page.evaluate(async () => {
    const { light, step } = globalThis;
    const sprite = { x: 0, y: 10, width: 10, height: 10 };
    await light({ over: [undefined, { element: document.querySelector("canvas"), box: () => sprite }] }, 2);
    const greys = [];
    requestAnimationFrame(function loop(timestamp) {
      if (greys.length < 3) requestAnimationFrame(loop);
      sprite.x += 5;
      greys.push(globalThis.stimulus.frame(timestamp)[0]);
    });
    step(4);
    return greys;
  });
  assert.deepEqual(greys, [188, 0, 188, 255]);
  assertLit(await film(), [100, 60, 40, 40]);
  assert.ok(Math.abs((await page.evaluate("stimulus.refreshRate")) - 60) < 1e-6);
});

test("targets and the look can change, a still frame is one rectangle a target, and nothing is left", async () => {
  await show(keys);
  const found = await page.evaluate(async () => {
    const { light, step, targets, greyOver } = globalThis;
    globalThis.stimulus?.close();
    const [before, all] = [document.documentElement.outerHTML, targets()];
    const observer = new MutationObserver(() => undefined);
    await light({ elements: all, look: "gentle" });
    observer.observe(document.body, { attributes: true, childList: true, subtree: true });
    const { stimulus } = globalThis;

    const context = document.querySelector("ssvep-flicker").shadowRoot.firstChild.getContext("2d");
    const calls = [];
    for (const name of ["fillRect", "clearRect", "clip"]) context[name] = () => calls.push(name);
    step(4);
    for (const name of ["fillRect", "clearRect", "clip"]) Reflect.deleteProperty(context, name);

    const greys = [];
    stimulus.over = [undefined, all[5]];
    stimulus.look = "strong";
    step(2);
    greys.push(greyOver(all[0]), greyOver(all[5]));
    stimulus.stop();
    greys.push(greyOver(all[5]));
    stimulus.close();
    const isAsBefore = observer.takeRecords().length === 0 && document.documentElement.outerHTML === before;
    return { calls, greys, isAsBefore };
  });
  assert.deepEqual(found, {
    calls: Array(4 * 40).fill("fillRect"),
    greys: [undefined, 0, undefined],
    isAsBefore: true,
  });
});

test("backgrounds are given back as the page last set them", async () => {
  await show(`<p class="t"></p><p class="t" style="background: red; transition: color 1s;"></p>
    <p class="t" style="background-color: blue !important;"></p><p class="t" style="background: var(--key);"></p>
    <p class="t" style="background-color: red;"></p>`);
  const [lit, left] = await page.evaluate(async () => {
    const elements = globalThis.targets();
    await globalThis.light({ elements });
    const lit = elements.map((element) => getComputedStyle(element).backgroundColor);
    Object.assign(elements[4].style, { backgroundColor: "green", width: "5px" });
    globalThis.step(2);
    globalThis.stimulus.stop();
    return [lit, elements.map((element) => element.getAttribute("style"))];
  });
  assert.deepEqual(lit, Array(5).fill("rgb(255, 255, 255)"));
  assert.deepEqual(left, [
    null,
    "background: red; transition: color 1s;",
    "background-color: blue !important;",
    "background: var(--key);",
    "background-color: green; width: 5px;",
  ]);
});

test("backgrounds that would not be seen to flicker, and targets that flicker alike, are warned of", async () => {
  await show(`<style>#fixed { background: red !important }</style><p class="t" style="transition: 1s"></p>
    <p class="t" style="background: linear-gradient(red, blue)"></p><p class="t" id="fixed"></p>
    <svg><rect class="t" /></svg>`);
  const warnings = await page.evaluate(async () => {
    const [{ light, targets }, warnings] = [globalThis, []];
    console.warn = (message) => warnings.push(message);
    await light({ elements: targets() });
    await light({ elements: targets(), look: "gentle" });
    await light({ over: targets(), frequencies: [10, 10, 10, 10], phases: undefined });
    return warnings;
  });
  const expected = [
    /elements\[1\].*gradient/,
    /elements\[2\].*!important/,
    /elements\[3\].*SVG/,
    /targets 0 and 1/,
  ];
  assert.equal(warnings.length, expected.length, warnings.join("\n"));
  warnings.forEach((warning, index) => assert.match(warning, expected[index]));
});

// The rate that is reached depends on what else is running, so the work is judged and the rate only shown.
test("one core can draw 40 gentle keys at 60 frames a second", slow, async (t) => {
  const on = await browser.newPage({ viewport: { width: 1280, height: 800 } });
  await on.goto(server.url);
  await show(`<div style="zoom: 2">${keys}</div>`, undefined, on);
  const devtools = await browser.newBrowserCDPSession();
  const processorTime = async () =>
    (await devtools.send("SystemInfo.getProcessInfo")).processInfo.reduce(
      (sum, { cpuTime }) => sum + cpuTime,
      0,
    );
  await on.evaluate(async () => {
    const { createStimulus } = await import("ssvep-wasm/browser");
    const { designTargets, init } = await import("ssvep-wasm/decode");
    await init();
    const elements = document.querySelectorAll(".t");
    await (await createStimulus({ ...designTargets(40), elements, look: "gentle" })).start();
  });
  const before = await processorTime();
  const rate = await on.evaluate(async () => {
    const frames = [];
    while (frames.length <= 600) frames.push(await new Promise(requestAnimationFrame));
    return 600_000 / (frames[600] - frames[0]);
  });
  const milliseconds = ((await processorTime()) - before) / 0.6;
  await on.close();
  t.diagnostic(`${rate.toFixed(1)} frames a second, and ${milliseconds.toFixed(1)} ms of processor for each`);
  assert.ok(milliseconds < 1000 / 60);
});
