// What is drawn, on stand-in displays that run faster than real time.

import assert from "node:assert/strict";
import { test } from "node:test";
import { benchmarkTargets, init } from "ssvep-wasm/decode";
import { installDisplay } from "../support/display.js";
import { openLibraryPage } from "../support/library-page.js";

await init();
const targets = benchmarkTargets();
const { page } = await openLibraryPage();
await page.evaluate(installDisplay, { realTime: false });

/** Five seconds of every element's grey, with the true time of each frame. */
function film(rate, dropsAfter) {
  return page.evaluate(
    async ({ targets, rate, dropsAfter }) => {
      const { createStimulus, display } = globalThis;
      display.rate = rate;
      const elements = targets.frequencies.map(() => document.createElement("div"));
      const stimulus = await createStimulus({ ...targets, elements });
      const [frames, interruptions] = [[], []];
      const onset = await stimulus.start((interruption) => interruptions.push(interruption));
      while (frames.length < 5 * rate) {
        const seconds = ((await new Promise(requestAnimationFrame)) - onset) / 1000;
        frames.push({
          seconds,
          greys: elements.map(({ style }) => parseInt(style.backgroundColor.slice(4))),
        });
        if (dropsAfter.includes(frames.length)) display.drop(1 + (frames.length % 3));
      }
      const { refreshRate } = stimulus;
      stimulus.close();
      return { frames, interruptions, refreshRate, left: elements[0].style.cssText };
    },
    { targets, rate, dropsAfter },
  );
}

const lightOf = (grey) => (grey <= 10 ? grey / 255 / 12.92 : ((grey / 255 + 0.055) / 1.055) ** 2.4);

for (const rate of [59.94, 60, 120, 144]) {
  for (const dropsAfter of [[], [20, 21, 100, 200]]) {
    test(`at ${rate} Hz with ${dropsAfter.length} gaps, the light has each key's frequency and phase`, async () => {
      const { frames, interruptions, refreshRate, left } = await film(rate, dropsAfter);
      assert.ok(Math.abs(refreshRate - rate) < 1e-3, `measured ${refreshRate} Hz`);
      assert.deepEqual(
        interruptions,
        dropsAfter.map(() => "dropped-frame"),
      );
      assert.equal(left, "");
      // Eight bits allow 0.0045. An error of 1 degree, or of 0.001 Hz, would exceed it.
      for (const { seconds, greys } of frames) {
        greys.forEach((grey, key) => {
          const ideal =
            0.5 + 0.5 * Math.sin(2 * Math.PI * targets.frequencies[key] * seconds + targets.phases[key]);
          assert.ok(Math.abs(lightOf(grey) - ideal) < 0.005, `key ${key} at ${seconds} s`);
        });
      }
    });
  }
}

test("Escape and a hidden tab end the flicker", async () => {
  const outcomes = await page.evaluate(async () => {
    const { createStimulus, display } = globalThis;
    let levels;
    const stimulus = await createStimulus({ frequencies: [10], draw: (drawn) => (levels = drawn) });
    const outcomes = [];
    const escape = () => document.body.dispatchEvent(new KeyboardEvent("keydown", { key: "Escape" }));
    for (const interrupt of [escape, () => display.setHidden(true)]) {
      await stimulus.start((interruption) => outcomes.push(interruption));
      outcomes.push(levels.length);
      interrupt();
      outcomes.push(levels, stimulus.flickering);
    }
    outcomes.push(await stimulus.start());
    display.setHidden(false);
    stimulus.close();
    return outcomes;
  });
  assert.deepEqual(outcomes, [1, "escape", undefined, false, 1, "hidden-tab", undefined, false, undefined]);
});

test("what cannot be shown is refused, with the reason", async () => {
  const refusals = await page.evaluate(async () => {
    const { createStimulus, display, refusalOf } = globalThis;
    display.rate = 60;
    const sound = { frequencies: [10, 12], draw() {} };
    const changes = [
      { frequencies: [10, 30] },
      { frequencies: [10, NaN] },
      { frequencies: "10" },
      { phases: [0] },
      { contrast: 50 },
      { elements: [document.body] },
      { elements: ".key" },
      { draw: undefined },
      { frequency: 10 },
      { frequencies: undefined },
      { look: "soft" },
      { look: "gentle" },
      { over: ".key" },
      { over: [document.body, null] },
      { over: [document.body, undefined, document.body] },
    ];
    return Promise.all(changes.map((change) => refusalOf(createStimulus({ ...sound, ...change }))));
  });
  const expected = [
    /^display-too-slow: .*60 Hz cannot show 30 Hz.*at most 29\.[34] Hz/,
    /^invalid-option: frequencies\[1\] is NaN/,
    /^invalid-argument: frequencies/,
    /^invalid-option: there are 1 phases for 2/,
    /^invalid-option: contrast is 50/,
    /^invalid-option: there are 1 elements for 2/,
    /^invalid-option: there are 0 elements for 2/,
    /^invalid-option: there are 0 elements for 2/,
    /^unknown-option: .*"frequency"/,
    /^invalid-argument: frequencies is required/,
    /^invalid-option: look is "soft"; choose from gentle, strong/,
    /^invalid-option: the gentle look cannot change what draw paints/,
    /^invalid-option: over must be a list/,
    /^invalid-option: over\[1\] must be an element/,
    /^invalid-option: over has 3 places for 2/,
  ];
  refusals.forEach(({ code, message }, index) => assert.match(`${code}: ${message}`, expected[index]));
});
