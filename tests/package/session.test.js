// Recording live sources in a browser, and reading the files with pyxdf and with the package.
/* global connect, DecoderWorker, deleteSession, listSessions, reached, refusalOf, until */

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { cutEpochs, describeSession, init, readRecording, replaySession } from "ssvep-wasm";
import { openLibraryPage, patient } from "../support/library-page.js";
import { binaryFrame, header, startSender } from "../support/sender.js";
import { runPython } from "../support/python-snippet.js";
import { readWithPyxdf, sessionBytes } from "../support/sessions.js";

await init();
const { page } = await openLibraryPage();

const inFirefox = process.env.SSVEP_BROWSER === "firefox";
const bySample = (events) => events.toSorted((a, b) => a.sample - b.sample);

/** Sends samples whose first channel holds their number, and an event at each of `events`. */
function send(socket, from, to, events = []) {
  const values = Array.from({ length: to - from }, (_, at) => [from + at, 0.5, 7]).flat();
  socket.send(binaryFrame(1, from, values));
  for (const sample of events) socket.send(JSON.stringify({ type: "event", sample, label: `at ${sample}` }));
}

test(
  "pyxdf and the package find each event at its sample, through losses and restarts",
  patient,
  async (t) => {
    const sockets = [];
    const url = await startSender(t, (socket) => {
      sockets.push(socket);
      socket.send(header({ name: "A <b> & c", channels: ["Oz", "AUX", "Light"], auxiliary: ["Light"] }));
    });
    const received = (count) =>
      page.evaluate(
        (count) => until(async () => (await globalThis.source.statistics()).received >= count),
        count,
      );
    await page.evaluate(async (url) => {
      const source = (globalThis.source = await connect({ kind: "websocket", url }));
      const [recorder, same] = await Promise.all([source.record(), source.record()]);
      recorder.note("same", [recorder === same, Float32Array.of(1, 2)]);
    }, url);

    send(sockets[0], 100, 400, [250]);
    send(sockets[0], 420, 700, [600]);
    send(sockets[0], 0, 300, [50]);
    await received(880);
    sockets[0].terminate();
    await page.evaluate(() =>
      reached(globalThis.source, "reconnecting").then(() => reached(globalThis.source, "streaming")),
    );
    send(sockets[1], 5000, 5300, [5100]);
    send(sockets[1], 9000, 9300, [9200]);
    await received(1480);
    const name = await page.evaluate(async () => {
      const { recorder } = globalThis.source;
      await globalThis.source.close();
      return recorder.name;
    });

    const bytes = await sessionBytes(page, name);
    const recording = readRecording(bytes);
    assert.deepEqual([recording.channels, recording.omitted], [["Oz", "AUX"], ["Light"]]);
    assert.deepEqual(
      recording.events.map(({ sample, label }) => `${label}: ${recording.data[sample]}`),
      ["at 250: 250", "lost 20: NaN", "at 600: 600", "restart: NaN", "at 50: 50", "restart: NaN"].concat([
        "at 5100: 5100",
        "lost 3700: NaN",
        "at 9200: 9200",
      ]),
    );

    const found = readWithPyxdf(bytes);
    assert.deepEqual(bySample(found.events), recording.events);
    // MNELAB places a marker by its time alone, as if no sample were missing.
    assert.deepEqual(
      found.positionsByTime,
      found.events.map(({ sample }) => sample),
    );
    assert.equal(found.samples - found.missing, 1480);
    assert.match(found.started, /\+0000$/, "MNELAB reads no other form of the zone");
    assert.equal(found.name, "A <b> & c");
    assert.deepEqual(found.channels.flat(), ["Oz", "EEG", "AUX", "EEG", "Light", "Misc"]);
    assert.deepEqual(found.log[1], { type: "note", name: "same", value: [true, [1, 2]] });
    const { time } = found.log.find(({ type }) => type === "clock");
    for (const moment of [time, Date.parse(found.started)])
      assert.ok(Math.abs(moment - Date.now()) < 600_000);

    const inMne = runPython(
      "docs/recording.md",
      { "session.xdf": bytes },
      "print(*raw.time_as_index(raw.annotations.onset, use_rounding=True))",
    );
    assert.equal(inMne, recording.events.map(({ sample }) => sample).join(" "));
  },
);

test("replaying gives the live decisions of a selector that learns", patient, async () => {
  const { name, live } = await page.evaluate(async () => {
    const source = await connect({ kind: "simulator", seed: 1 });
    source.pick(["O2", "Oz", "O1", "PO3"]);
    const targets = { frequencies: [8, 10, 12, 15], phases: [0, 1, 2, 3] };
    const rest = await source.epoch(performance.now() + 200, 10);
    const worker = new DecoderWorker();
    const policy = { rest, windows: [0.6, 1] };
    const selector = source.follow(await worker.fitSelector({ sampleRate: 250, ...targets }, null, policy));

    const live = [];
    const trial = async (label) => {
      const time = performance.now() + 100;
      source.mark({ time, label: "onset", gaze: { frequency: targets.frequencies[label], phase: label } });
      const epoch = await source.epoch(time, selector.latency + 1.004);
      const decision = await selector.decide(epoch, { prior: Float64Array.of(1, 2, 3, 4) });
      if (source.recorder) live.push([...decision.scores]);
      return epoch;
    };
    const unrecorded = await trial(0);
    const recorder = await source.record();
    const cued = await trial(1);
    await selector.learn(cued, { label: 1 });
    const delayed = await trial(2);
    await selector.learn(unrecorded, { label: 0 });
    await trial(3);
    await selector.learn(delayed);
    await trial(0);
    await source.close();
    worker.close();
    return { name: recorder.name, live };
  });

  const bytes = await sessionBytes(page, name);
  const [decisions, recording] = [replaySession(bytes), readRecording(bytes)];
  assert.equal(decisions.length, 4);
  const onsets = recording.events.filter(({ label }) => label === "onset");
  for (const [at, { sample, replayed, live: logged }] of decisions.entries()) {
    assert.deepEqual([replayed.state, replayed.label], [logged.state, logged.label]);
    for (const [target, score] of live[at].entries())
      assert.ok(Math.abs(replayed.scores[target] - score) <= 1e-6 * (1 + Math.abs(score)), `${at}: ${score}`);
    assert.ok(Math.abs(sample - onsets[at].sample) < 10);
  }
  assert.equal(describeSession(recording).simulated, true);
  assert.throws(() => replaySession(bytes.subarray(4)), { code: "unknown-format" });
});

test("a session that version 0.2.0 recorded, with a jump in time, opens and replays", () => {
  const bytes = readFileSync(new URL("../fixtures/sessions/release-0.2.0.xdf", import.meta.url));
  const { data, events, gaps } = readRecording(bytes);
  assert.deepEqual(
    events.map(({ sample, label }) => `${label}: ${data[sample]}`),
    ["at 100: 100", "lost 4500: NaN", "at 5100: 5100"],
  );
  assert.equal(gaps.length, 1);
  const decisions = replaySession(bytes);
  assert.equal(decisions.length, 2);
  for (const { live, replayed } of decisions) assert.deepEqual([live.label, replayed.label], [1, 1]);
});

test("a replay counts missing samples as lost, and says if its EEG was simulated", patient, async () => {
  const outcome = await page.evaluate(async () => {
    const data = new Float64Array(2000).map((_, at) => (at % 1000 >= 500 && at % 1000 < 520 ? NaN : at));
    const recording = {
      sampleRate: 250,
      channels: ["O1", "O2"],
      data,
      events: [{ sample: 0, label: "simulated EEG" }],
    };
    const source = await connect({ kind: "replay", recording, speed: 100 });
    await reached(source, "ended");
    const { received, lost } = await source.statistics();
    await source.close();
    return [received, lost, source.info.simulated];
  });
  assert.deepEqual(outcome, [980, 20, true]);
});

test("epochs that a sender cuts are recorded, and can be cut again with no hints", patient, async () => {
  const { name, sent } = await page.evaluate(async () => {
    const source = await connect({ kind: "simulator", content: "epochs", speed: 60 });
    const recorder = await source.record();
    const sent = [];
    for await (const { data, label } of source.epochs()) {
      sent.push({ last: data.at(-1), frequency: source.info.frequencies[label] });
      // Any number of epochs may have come before the recording began.
      if (recorder.bytes > 100 * data.byteLength) break;
    }
    await source.close();
    return { name: recorder.name, sent };
  });
  const recording = readRecording(await sessionBytes(page, name));
  const { frequencies, phases, seconds } = describeSession(recording);
  const cut = cutEpochs(recording, { frequencies, phases, seconds });
  assert.equal(cut.frequencies.length, 40);
  const lasts = cut.labels.map((_, trial) => cut.data[(trial + 1) * 9 * 300 - 1]);
  for (const { last, frequency } of sent.slice(-20))
    assert.ok(Math.abs(cut.frequencies[cut.labels[lasts.indexOf(last)]] - frequency) < 1e-6);
});

test("replaying gives the live decisions on epochs that the sender cut", patient, async (t) => {
  const frequencies = [8, 10, 12, 15];
  const labels = [2, 0, 3, 1];
  let sender;
  const url = await startSender(t, (socket) => {
    (sender = socket).send(header({ content: "epochs", channels: ["O1", "Oz", "O2"], frequencies }));
  });
  const name = await page.evaluate(async (url) => {
    globalThis.source = await connect({ kind: "websocket", url });
    return (await globalThis.source.record()).name;
  }, url);
  for (const label of labels) {
    const length = 300 + label;
    const wave = (at) => Math.sin((2 * Math.PI * frequencies[label] * (at % length)) / 250);
    const values = Array.from({ length: 3 * length }, (_, at) => wave(at) + Math.sin(at * at));
    sender.send(binaryFrame(2, label, values));
  }
  sender.send(JSON.stringify({ type: "end" }));

  const live = await page.evaluate(async (frequencies) => {
    const { source } = globalThis;
    source.pick(["O2", "O1"]);
    const worker = new DecoderWorker();
    const policy = { windows: [1], idle: false };
    const selector = source.follow(await worker.fitSelector({ sampleRate: 250, frequencies }, null, policy));
    const live = [];
    for await (const epoch of source.epochs()) {
      live.push([...(await selector.decide(epoch)).scores]);
      await selector.learn(epoch, { label: epoch.label });
    }
    await source.close();
    worker.close();
    return live;
  }, frequencies);
  const decisions = replaySession(await sessionBytes(page, name));
  assert.deepEqual(
    decisions.map(({ replayed }) => replayed.label),
    labels,
  );
  assert.deepEqual(
    decisions.map(({ replayed }) => [...replayed.scores]),
    live,
  );
});

test("a session is deleted only once it has stopped", patient, async () => {
  const outcome = await page.evaluate(async () => {
    const source = await connect({ kind: "simulator" });
    const first = await source.record();
    await until(() => first.bytes > 5000);
    const busy = await refusalOf(deleteSession(first.name));
    await first.stop();
    const second = await source.record();
    const size = (await listSessions()).find(({ name }) => name === first.name).size;
    await source.close();
    await Promise.all([first, second].map(({ name }) => deleteSession(name)));
    const left = (await listSessions()).filter(({ name }) => [first.name, second.name].includes(name));
    const refusals = [busy, await refusalOf(deleteSession(first.name)), await refusalOf(source.record())];
    return { refusals, rest: [size === first.bytes, left.length, source.recorder] };
  });
  assert.deepEqual(outcome.rest, [true, 0, undefined]);
  assert.deepEqual(
    outcome.refusals.map(({ code }) => code),
    ["storage-failed", "storage-failed", "closed"],
  );
  assert.match(outcome.refusals[0].message, /still being recorded/);
});

test(
  "when storage fills up, the recording stops with a warning and the EEG goes on",
  { ...patient, skip: inFirefox && "only Chromium's quota can be set" },
  async () => {
    const devtools = await page.context().newCDPSession(page);
    const origin = new URL(page.url()).origin;
    await page.evaluate(async () => {
      for (const { name } of await listSessions()) await deleteSession(name);
    });
    await devtools.send("Storage.overrideQuotaForOrigin", { origin, quotaSize: 1_500_000 });
    const { name, ...outcome } = await page.evaluate(async () => {
      const source = await connect({ kind: "simulator", content: "epochs" });
      const recorder = await source.record();
      const warning = await new Promise((resolve) => source.on("warning", resolve));
      const { state } = source;
      await source.close();
      return { name: recorder.name, state, message: warning.message, same: warning === recorder.error };
    });
    await devtools.send("Storage.overrideQuotaForOrigin", { origin });
    const message = "cannot go on recording: the browser's storage is full";
    assert.deepEqual(outcome, { state: "streaming", message, same: true });
    assert.ok(readRecording(await sessionBytes(page, name)).shape[1] >= 300);
  },
);

test("a reload loses at most the last second", patient, async () => {
  const { name, received } = await page.evaluate(async () => {
    const source = await connect({ kind: "simulator" });
    const { name } = await source.record();
    const count = async () => (await source.statistics()).received;
    const before = await count();
    await until(async () => (await count()) > before + 750);
    return { name, received: (await count()) - before };
  });
  await page.reload();
  await page.evaluate(async () => Object.assign(globalThis, await import("ssvep-wasm/browser")) && 0);
  const recording = readRecording(await sessionBytes(page, name));
  assert.ok(recording.shape[1] >= received - 250, `${recording.shape[1]} of ${received}`);
  assert.match(recording.warnings.join(), /cut off/);
});
