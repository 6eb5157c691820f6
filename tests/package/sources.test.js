// The simulator, replay and WebSocket sources, unbundled in Chromium.
/* global connect, DecoderWorker, reached, refusalOf, until */

import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { root } from "../../scripts/lib/shell.js";
import { openLibraryPage, patient } from "../support/library-page.js";
import { binaryFrame, header, startSender } from "../support/sender.js";

const { page, server } = await openLibraryPage();

for (const options of [{ kind: "simulator" }, { kind: "websocket", url: server.amplifierUrl }]) {
  test(`${options.kind}: a gaze marker comes back as EEG of that phase`, patient, async () => {
    const { info, labels, shape, quality } = await page.evaluate(async (options) => {
      const source = await connect(options);
      source.configure({ noise: 0.05 });
      source.pick(["O1", "Oz", "O2"]);
      await until(async () => (await source.quality()).length > 0);

      // One frequency, so that only timing tells the targets apart.
      const phases = [0, Math.PI / 2, Math.PI];
      const order = [0, 1, 2, 2, 0, 1];
      const start = performance.now() + 500;
      const epochs = await Promise.all(
        order.map((label, trial) => {
          const time = start + 913.3 * trial;
          source.mark({ time, gaze: { frequency: 12, phase: phases[label] } });
          source.mark({ time: time + 700, gaze: null });
          return source.epoch(time, 0.7);
        }),
      );
      const decoder = new DecoderWorker();
      const data = Float64Array.from(epochs.slice(0, 3).flatMap((epoch) => [...epoch.data]));
      const model = await decoder.fit(
        { method: "ms-ecca", sampleRate: 250, frequencies: [12, 12, 12], phases },
        { data, shape: [3, ...epochs[0].shape], labels: order.slice(0, 3) },
      );
      const copy = await decoder.load(await model.save());
      const labels = await Promise.all(
        epochs.slice(3).map(async (epoch) => (await copy.predict(epoch)).label),
      );
      const quality = await source.quality();
      decoder.close();
      await source.close();
      return { info: source.info, labels, shape: epochs[0].shape, quality };
    }, options);
    assert.deepEqual([info.simulated, info.sampleRate, info.channels.length], [true, 250, 9]);
    assert.deepEqual(shape, [3, 175]);
    assert.deepEqual(labels, [2, 0, 1]);
    assert.deepEqual(
      quality.map(({ status }) => status),
      Array(9).fill("good"),
    );
  });
}

test(
  "a rate far from the stated one fails a source, unless it is a file that is cut by sample",
  patient,
  async (t) => {
    const url = await startSender(t, (socket) => {
      socket.send(header({ channels: ["Oz"] }));
      const start = performance.now();
      let next = 0;
      const timer = setInterval(() => {
        const count = Math.floor(performance.now() - start) - next;
        socket.send(binaryFrame(1, next, Array(count).fill(1)));
        next += count;
      }, 20);
      socket.on("close", () => clearInterval(timer));
    });
    const [failure, warning] = await page.evaluate(async (url) => {
      const timed = await connect({ kind: "websocket", url });
      const cutting = await connect({ kind: "websocket", url, cut: { seconds: 1 } });
      const warned = new Promise((resolve) => cutting.on("warning", resolve));
      const failure = await refusalOf(timed.epoch(performance.now() + 600_000, 1));
      const warning = [(await warned).code, cutting.state === "failed"];
      await Promise.all([timed.close(), cutting.close()]);
      return [failure, warning];
    }, url);
    assert.equal(failure.code, "wrong-rate");
    assert.match(failure.message, /250 Hz, but its samples arrive at \d{3,4} Hz/);
    assert.deepEqual(warning, ["wrong-rate", false]);
  },
);

test("onsets and arrivals are on the window's clock, not the worker's", patient, async () => {
  const { before, onsetTime, after } = await page.evaluate(async () => {
    const events = [{ sample: 0, label: "go" }];
    const recording = { sampleRate: 250, channels: ["Oz"], data: new Float32Array(500), events };
    const before = performance.now();
    const source = await connect({ kind: "replay", recording, cut: { seconds: 1 } });
    const { value } = await source.epochs().next();
    const after = performance.now();
    await source.close();
    return { before, onsetTime: value.onsetTime, after };
  });
  assert.ok(before < onsetTime && onsetTime < after - 1000, `${before}, ${onsetTime}, ${after}`);
});

test("a replay is cut at its events, and ends", patient, async () => {
  const { epochs, state, byTime, late } = await page.evaluate(async () => {
    const data = Float64Array.from({ length: 4000 }, (_, at) => at);
    const events = [1500, 100, 1990].map((sample) => ({ sample, label: `at ${sample}` }));
    const recording = { sampleRate: 250, channels: ["O1", "O2"], data, events };
    const source = await connect({ kind: "replay", recording, speed: 100, cut: { seconds: 1 } });
    source.pick(["O2"]);
    const epochs = [];
    for await (const { event, data, shape } of source.epochs())
      epochs.push([event, Math.round(data[0]), shape]);
    const result = {
      epochs,
      state: source.state,
      byTime: (await source.epoch(2000, 1)).data[0],
      late: await refusalOf(source.epoch(9000, 1)),
    };
    await source.close();
    return result;
  });
  assert.deepEqual(epochs, [
    ["at 100", 2100, [1, 250]],
    ["at 1500", 3500, [1, 250]],
  ]);
  assert.deepEqual([state, Math.round(byTime), late.code], ["ended", 2500, "closed"]);
});

test("a dropped socket fails the epoch under way, and comes back with its settings", patient, async (t) => {
  const heard = [];
  const url = await startSender(t, (socket) => {
    socket.send(header());
    socket.send(binaryFrame(1, 0, [1, 2]));
    socket.on("message", (frame) => {
      const message = JSON.parse(frame);
      heard.push(message.label ?? message.noise);
      if (message.label === "drop") socket.terminate();
      if (message.label === "bye") socket.send(JSON.stringify({ type: "end" }));
    });
  });
  const { refusal, states } = await page.evaluate(async (url) => {
    const source = await connect({ kind: "websocket", url });
    const states = [];
    await reached(source, "stalled");
    source.on("state", (state) => states.push(state));
    source.configure({ noise: 3 });
    const epoch = refusalOf(source.epoch(performance.now(), 1));
    source.mark({ label: "drop" });
    await until(() => states.includes("streaming"));
    source.mark({ label: "bye" });
    await reached(source, "ended");
    await source.close();
    return { refusal: await epoch, states: states.filter((state) => state !== "stalled") };
  }, url);
  assert.equal(refusal.code, "disconnected");
  assert.deepEqual(states, ["reconnecting", "streaming", "ended", "closed"]);
  assert.deepEqual(heard, [3, "drop", 3, "bye"]);
});

test("a waiting epoch can be aborted, and is refused on closing", patient, async () => {
  const outcomes = await page.evaluate(async () => {
    const source = await connect({ kind: "simulator" });
    const control = new AbortController();
    const aborted = source
      .epoch(performance.now() + 1e6, 1, { signal: control.signal })
      .catch(({ name }) => name);
    const closed = refusalOf(source.epoch(performance.now() + 1e6, 1));
    control.abort();
    const name = await aborted;
    await source.close();
    return [name, (await closed).code];
  });
  assert.deepEqual(outcomes, ["AbortError", "closed"]);
});

test("epochs that the sender has cut arrive in either encoding", patient, async (t) => {
  const url = await startSender(t, (socket) => {
    socket.send(header({ content: "epochs", later: "field" }));
    socket.send(JSON.stringify({ type: "from a later release" }));
    socket.send(binaryFrame(9, 0, []));
    socket.send(
      JSON.stringify({
        type: "epoch",
        label: 3,
        data: [
          [1, 2],
          [3, 4],
        ],
      }),
    );
    socket.send(binaryFrame(2, -1, [5, 6, 7, 8]));
    socket.send(JSON.stringify({ type: "end" }));
  });
  const epochs = await page.evaluate(async (url) => {
    const source = await connect({ kind: "websocket", url });
    const epochs = await Array.fromAsync(source.epochs(), ({ label, data }) => [label, ...data]);
    await source.close();
    return epochs;
  }, url);
  assert.deepEqual(epochs, [
    [3, 1, 2, 3, 4],
    [undefined, 5, 6, 7, 8],
  ]);
});

test("a chunk with NaN is a warning, and counts as lost", patient, async (t) => {
  const url = await startSender(t, (socket) => {
    socket.send(header());
    [1, NaN, 3].forEach((value, at) => socket.send(binaryFrame(1, at, [value, 0])));
    socket.send(JSON.stringify({ type: "end" }));
  });
  const outcome = await page.evaluate(async (url) => {
    const source = await connect({ kind: "websocket", url });
    const warnings = [];
    source.on("warning", ({ code }) => warnings.push(code));
    await reached(source, "ended");
    const { data, lost } = await source.recent(1);
    await source.close();
    return { warnings, data: [...data], lost };
  }, url);
  assert.deepEqual(outcome, { warnings: ["non-finite"], data: [1, 2, 3, 0, 0, 0], lost: 1 });
});

for (const [frames, code, words] of [
  [["hello"], "protocol-error", /not JSON: hello/],
  [[header({ version: 2 })], "protocol-error", /version 2/],
  [[header({ channels: 8 })], "protocol-error", /"channels" must be a list of names, but is 8/],
  [[binaryFrame(1, 0, [1, 2])], "protocol-error", /must follow a header/],
  [[header(), binaryFrame(1, 0, [1, 2, 3])], "shape-mismatch", /3 numbers/],
  [[header(), binaryFrame(1, 0, [1]).subarray(0, 15)], "protocol-error", /15 bytes/],
  [[header(), '{"type":"samples","firstSample":0,"data":[[1],[2]]}'], "protocol-error", /2 channels/],
  [[header(), header({ sampleRate: 500 })], "disconnected", /500 Hz/],
  [['{"type":"error","message":"flat battery"}'], "connection-failed", /flat battery/],
]) {
  test(`a faulty sender is named: ${words.source}`, patient, async (t) => {
    const url = await startSender(t, (socket) => frames.forEach((frame) => socket.send(frame)));
    const refusal = await page.evaluate((url) => {
      const read = (source) =>
        source
          .epochs()
          .next()
          .finally(() => source.close());
      return refusalOf(connect({ kind: "websocket", url }).then(read));
    }, url);
    assert.equal(refusal.code, code);
    assert.match(refusal.message, words);
  });
}

for (const [options, code, words] of [
  [{ kind: "usb" }, "invalid-option", /choose from websocket/],
  [{ kind: "simulator", nois: 2 }, "unknown-option", /"nois"/],
  [{ kind: "simulator", noise: -1 }, "invalid-option", /noise is -1/],
  [{ kind: "simulator", cut: { seconds: 0 } }, "invalid-argument", /seconds is 0/],
  [{ kind: "simulator", cut: { seconds: 1, trigger: { channel: "A6" } } }, "invalid-option", /"A6"/],
  [{ kind: "replay" }, "invalid-option", /recording needs/],
  [{ kind: "websocket", url: "localhost:8765" }, "invalid-option", /ws:\/\//],
  [{ kind: "websocket", url: `${server.amplifierUrl}/no` }, "connection-failed", /sender is running/],
  [{ kind: "websocket", url: `${server.amplifierUrl}?noise=much` }, "connection-failed", /"much"/],
]) {
  test(`a wrong option is named: ${words.source}`, patient, async () => {
    const refusal = await page.evaluate((options) => refusalOf(connect(options)), options);
    assert.equal(refusal.code, code);
    assert.match(refusal.message, words);
  });
}

test("a DecoderWorker evaluates with progress, and refuses as the plain calls do", patient, async () => {
  const outcome = await page.evaluate(async () => {
    const { init, simulate, evaluate } = await import("ssvep-wasm/decode");
    await init();
    const options = { method: "etrca", sampleRate: 250, frequencies: [9, 11, 13] };
    const trials = simulate({ frequencies: options.frequencies, blocks: 3 });
    const decoder = new DecoderWorker();
    const progress = [];
    const remote = await decoder.evaluate(options, trials, { onProgress: ({ done }) => progress.push(done) });
    const model = await decoder.fit(options, trials);
    model.free();
    const refusals = [await refusalOf(model.save()), await refusalOf(decoder.fit({ ...options, band: 2 }))];
    decoder.close();
    refusals.push(await refusalOf(decoder.fit(options, trials)));
    return { remote, local: evaluate(options, trials), progress, codes: refusals.map(({ code }) => code) };
  });
  assert.deepEqual(outcome.remote, outcome.local);
  assert.deepEqual(outcome.progress, [1, 2, 3]);
  assert.deepEqual(outcome.codes, ["freed", "unknown-option", "closed"]);
});

test("the sender in docs/protocol.md is 20 lines, and its flicker is decoded", patient, async (t) => {
  const [, code] = /```js\n([^]*?)```/.exec(readFileSync(join(root, "docs/protocol.md"), "utf8"));
  assert.ok(code.trimEnd().split("\n").length <= 20);
  const env = { ...process.env, PORT: "0" };
  const sender = spawn(process.execPath, ["--input-type=module", "--eval", code], { cwd: root, env });
  t.after(() => sender.kill());
  const url = String(await once(sender.stdout, "data")).trim();

  const label = await page.evaluate(async (url) => {
    const source = await connect({ kind: "websocket", url });
    await until(() => source.recent(1));
    const epoch = await source.epoch(performance.now(), 1);
    const decoder = new DecoderWorker();
    const model = await decoder.fit({ method: "cca", sampleRate: 250, frequencies: [8, 10, 12, 15] });
    const { label } = await model.predict(epoch);
    decoder.close();
    await source.close();
    return label;
  }, url);
  assert.equal(label, 2);
});
