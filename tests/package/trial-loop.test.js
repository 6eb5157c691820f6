// The trial loop in Chromium, against a sender whose faults are switched on by hand.

import assert from "node:assert/strict";
import { test } from "node:test";
import { installDisplay } from "../support/display.js";
import { openLibraryPage, patient } from "../support/library-page.js";
import { header, startSender } from "../support/sender.js";

const { page } = await openLibraryPage();
await page.evaluate(installDisplay);

/** Connects the page to noise at 250 Hz, and gives it `loop`, `stimulus`, `source`, `cues` and `spoiled`. */
async function setUp(t, { simulated = false } = {}) {
  const sender = { markers: [], lose: 0, flat: false };
  const url = await startSender(t, (socket) => {
    sender.socket = socket;
    socket.send(header({ simulated }));
    const start = performance.now();
    let next = 0;
    const timer = setInterval(() => {
      next += sender.lose;
      sender.lose = 0;
      const [firstSample, data] = [next, []];
      for (; next < (performance.now() - start) / 4; next++)
        data.push(sender.flat ? [0, 0] : [10 * Math.sin(next), 10 * Math.cos(next / 3)]);
      if (data.length > 0) socket.send(JSON.stringify({ type: "samples", firstSample, data }));
    }, 10);
    socket
      .on("message", (text) => sender.markers.push(JSON.parse(text)))
      .on("close", () => clearInterval(timer));
  });
  await page.evaluate(async (url) => {
    const { connect, createStimulus, TrialLoop } = globalThis;
    const [cues, spoiled] = [[], []];
    const source = await connect({ kind: "websocket", url });
    const stimulus = await createStimulus({ frequencies: [10, 12.5], phases: [0, 1], draw() {} });
    const report = { onCue: (label) => cues.push(label), onSpoiled: (reason) => spoiled.push(reason) };
    const loop = new TrialLoop({ source, stimulus, pause: 0.05, ...report });
    Object.assign(globalThis, { source, stimulus, loop, cues, spoiled });
  }, url);
  t.after(() =>
    page.evaluate(() => {
      globalThis.loop.stop();
      globalThis.stimulus.close();
      return globalThis.source.close();
    }),
  );
  return sender;
}

const record = (labels, seconds) =>
  page.evaluate(
    async ([labels, seconds]) => {
      const trials = await Array.fromAsync(globalThis.loop.record(labels, seconds));
      return trials.map(({ label, epoch }) => [label, epoch.shape, epoch.lost]);
    },
    [labels, seconds],
  );
const seen = (name) => page.evaluate((name) => globalThis[name], name);

/** Acts in the page, a few frames into the next flicker. */
const midFlicker = (action = () => {}) =>
  page.evaluate(`(async () => {
    await until(() => stimulus.flickering);
    for (let frame = 0; frame < 3; frame++) await new Promise(requestAnimationFrame);
    (${action})();
  })()`);

const faults = {
  "dropped-frame": () => midFlicker(() => globalThis.display.drop(15)),
  "hidden-tab": () => midFlicker(() => [true, false].forEach(globalThis.display.setHidden)),
  "lost-samples": (sender) => midFlicker().then(() => (sender.lose = 10)),
  interrupted: (sender) => midFlicker().then(() => sender.socket.terminate()),
  async "no-signal"(sender) {
    sender.flat = true;
    await page.waitForFunction(() => globalThis.spoiled.length > 0);
    sender.flat = false;
  },
};

for (const [reason, cause] of Object.entries(faults)) {
  test(`a trial spoiled by "${reason}" is reported and repeated`, patient, async (t) => {
    const sender = await setUp(t);
    const [trials] = await Promise.all([record([1], 1.2), cause(sender)]);
    assert.deepEqual(trials, [[1, [2, 300], 0]]);
    assert.deepEqual(await seen("spoiled"), [reason]);
    assert.deepEqual(await seen("cues"), [1, 1]);
  });
}

test(
  "a few missed frames spoil nothing, and put off only a decision that they weigh on",
  patient,
  async (t) => {
    await setUp(t);
    const stall = (frames) => midFlicker(`() => display.drop(${frames})`);
    const [trials] = await Promise.all([record([1], 1.2), stall(3)]);
    assert.equal(trials.length, 1);

    const select = () =>
      page.evaluate(async () => {
        const decide = ({ shape }) => ({ state: "selected", label: 1, samples: shape[1] });
        const { value } = await globalThis.loop.select({ latency: 0, windows: [0.4, 1.6], decide }).next();
        return value.samples;
      });
    assert.equal((await Promise.all([select(), stall(1)]))[0], 101);
    assert.equal((await Promise.all([select(), stall(8)]))[0], 401);
    assert.deepEqual(await seen("spoiled"), []);
  },
);

for (const [name, rate, frames, every] of [
  ["a stall of 50 ms each second", 60, 3, 60],
  ["a 240 Hz display that misses 1% of its frames", 240, 1, 100],
]) {
  test(`${name} neither spoils nor delays a selection`, patient, async (t) => {
    await setUp(t);
    const { lengths, gaps } = await page.evaluate(
      async ({ rate, frames, every }) => {
        const { createStimulus, display, source, TrialLoop } = globalThis;
        display.rate = rate;
        const stimulus = await createStimulus({ frequencies: [8, 12, 15.8], draw() {} });
        const loop = new TrialLoop({ source, stimulus, pause: 0.05, onSpoiled: () => loop.stop() });
        let [count, gaps] = [0, 0];
        requestAnimationFrame(function onFrame() {
          if (stimulus.flickering && ++count % every === 0 && ++gaps) display.drop(frames);
          if (!loop.signal.aborted) requestAnimationFrame(onFrame);
        });
        const lengths = [];
        const decide = ({ shape }) => ({ state: "selected", label: 1, samples: shape[1] });
        for await (const { samples } of loop.select({ latency: 0.14, windows: [0.4, 3], decide })) {
          lengths.push(samples);
          if (gaps >= 4) break;
        }
        loop.stop();
        stimulus.close();
        display.rate = 60;
        return { lengths, gaps };
      },
      { rate, frames, every },
    );
    assert.ok(gaps >= 4, "a trial was spoiled");
    assert.deepEqual([...new Set(lengths)], [136]);
  });
}

test("closing the stimulus ends a waiting start, and a trial under way", patient, async (t) => {
  await setUp(t);
  const started = await page.evaluate(async () => {
    const stimulus = await globalThis.createStimulus({ frequencies: [10], draw() {} });
    const starting = stimulus.start();
    stimulus.close();
    return [await starting, (await globalThis.refusalOf(stimulus.start())).code];
  });
  assert.deepEqual(started, [undefined, "freed"]);
  await Promise.all([
    assert.rejects(record([0], 1), /after free/),
    midFlicker(() => globalThis.stimulus.close()),
  ]);
});

test("Escape ends the loop for good, even between trials", patient, async (t) => {
  await setUp(t);
  const escape = () => dispatchEvent(new KeyboardEvent("keydown", { key: "Escape" }));
  assert.equal((await record([0], 0.1)).length, 1);
  await page.evaluate(escape);
  assert.deepEqual(await record([0], 0.1), []);
  assert.equal(await page.evaluate(() => globalThis.loop.rest()), undefined);
  assert.deepEqual(await seen("cues"), [0]);
});

test("a source that fails ends the loop with its error, and the flicker with it", patient, async (t) => {
  const sender = await setUp(t);
  const fail = () => sender.socket.send(JSON.stringify({ type: "error", message: "unplugged" }));
  await Promise.all([assert.rejects(record([0], 30), /unplugged/), midFlicker().then(fail)]);
  assert.equal(await page.evaluate(() => globalThis.stimulus.flickering), false);
});

test(
  "select asks at each window until there is a decision; a real sender hears of no gaze",
  patient,
  async (t) => {
    const sender = await setUp(t);
    const outcome = await page.evaluate(async () => {
      const lengths = [];
      const states = ["waiting", "waiting", "none", "waiting", "selected"];
      const decide = ({ shape }) => ({ state: states[lengths.push(shape[1]) - 1], label: 1 });
      const decisions = [];
      globalThis.loop.lookAt(0);
      for await (const { state } of globalThis.loop.select({
        latency: 0.1,
        windows: [0.1, 0.2, 0.3],
        decide,
      }))
        if (decisions.push(state) === 2) break;
      return { lengths, decisions, flickering: globalThis.stimulus.flickering };
    });
    assert.deepEqual(outcome, {
      lengths: [51, 76, 101, 51, 76],
      decisions: ["none", "selected"],
      flickering: false,
    });
    await record([0], 0.1);
    assert.deepEqual(
      sender.markers.map(({ label }) => label),
      ["onset", "onset", "selected 1", "onset 0"],
    );
    assert.ok(sender.markers.every((marker) => !("gaze" in marker)));
  },
);

test(
  "a simulated gaze that turns in mid-trial meets the flicker in its present phase",
  patient,
  async (t) => {
    const sender = await setUp(t, { simulated: true });
    await page.evaluate(() => {
      const decide = () => ({ state: "none" });
      globalThis.pending = globalThis.loop.select({ latency: 0, windows: [2], decide }).next();
    });
    await midFlicker(() => setTimeout(() => globalThis.loop.lookAt(1), 500));
    await page.evaluate(() => globalThis.pending);
    const [onset, turn] = [sender.markers[0], sender.markers.find(({ gaze }) => gaze)];
    const phase = 1 + (2 * Math.PI * 12.5 * (turn.sample - onset.sample)) / 250;
    assert.equal(turn.gaze.frequency, 12.5);
    assert.ok(Math.cos(turn.gaze.phase - phase) > 0.8);
  },
);
