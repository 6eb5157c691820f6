// Bluetooth sources in Chromium, behind a stand-in for `navigator.bluetooth`.
/* global connect, hasWebBluetooth, reached, received, refusalOf, StandInHeadset, until */

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { installBluetooth } from "../support/bluetooth.js";
import { openLibraryPage, patient } from "../support/library-page.js";
import { dataPath, needsRecordings } from "../support/recordings.js";

const { page } = await openLibraryPage();
await page.evaluate(installBluetooth);
await page.evaluate(() => {
  globalThis.received = (source, count) => until(async () => (await source.statistics()).received >= count);
});

const BUILT_IN = ["TP9", "AF7", "AF8", "TP10"];
const GANGLION = { device: "ganglion", rate: 200, channels: ["Ch1", "Ch2", "Ch3", "Ch4"], commands: "b s" };
const MUSE = { model: "muse", device: "muse", rate: 256, commands: "h p20 s d h" };
const headsets = {
  "a Muse": { ...MUSE, channels: [...BUILT_IN, "AUX"] },
  "a Muse without AUX": { ...MUSE, without: ["07"], channels: BUILT_IN },
  "an Athena": {
    ...MUSE,
    model: "athena",
    channels: [...BUILT_IN, "AUX1", "AUX2", "AUX3", "AUX4"],
    commands: "v6 s h p1045 s dc001 dc001 L1 s h",
  },
  "a Ganglion with firmware 2": { ...GANGLION, model: "ganglion-2" },
  "a Ganglion with firmware 3": { ...GANGLION, model: "ganglion-3" },
};

for (const [name, expected] of Object.entries(headsets)) {
  test(`${name} is started, read, picked up again after a drop, and stopped`, patient, async () => {
    const outcome = await page.evaluate(async ({ model, device, without, commands }) => {
      const headset = new StandInHeadset(model, { without, signal: (_, channel) => 40 * channel - 100 });
      const source = await connect({ kind: "bluetooth", device });
      const states = [];
      source.on("state", (state) => state === "stalled" || states.push(state));
      await received(source, 100);
      const underWay = refusalOf(source.epoch(performance.now() + 60_000, 1));
      headset.drop();
      const { code } = await underWay;
      await reached(source, "streaming");
      await until(async () => (await source.recent(1)).shape[1] >= 150);
      const { data, shape } = await source.recent(0.1);
      const { lost } = await source.statistics();
      // Samples can come before the last command of the start has been sent.
      const sent = () => headset.sessions[1].filter((command) => command !== "k");
      await until(() => sent().length >= commands.split(" ").length - 1);
      await Promise.all([source.close(), source.close()]);
      return {
        rate: source.info.sampleRate,
        channels: source.picked,
        levels: source.picked.map((_, channel) => Math.round(data[channel * shape[1]])),
        commands: sent().join(" "),
        rest: { code, lost, states: [...new Set(states)].sort(), connected: headset.connected },
      };
    }, expected);
    assert.deepEqual(outcome, {
      rate: expected.rate,
      channels: expected.channels,
      levels: expected.channels.map((_, channel) => 40 * channel - 100),
      commands: expected.commands,
      rest: {
        code: "disconnected",
        lost: 0,
        states: ["closed", "reconnecting", "streaming"],
        connected: false,
      },
    });
  });
}

test("a link that falls silent is made afresh, however long the headset is away", patient, async () => {
  const outcome = await page.evaluate(async () => {
    const headset = new StandInHeadset("muse");
    const source = await connect({ kind: "bluetooth", device: "muse" });
    Object.assign(headset, { muted: true, inReach: false });
    await reached(source, "reconnecting");
    const { message } = source.error;
    await new Promise((resolve) => setTimeout(resolve, 2000));
    Object.assign(headset, { muted: false, inReach: true });
    await reached(source, "streaming");
    await source.close();
    return { message, connections: headset.sessions.length };
  });
  assert.match(outcome.message, /sent nothing for 4 s/);
  assert.equal(outcome.connections, 2);
});

test("a headset that the browser has forgotten is found by its advertisements", patient, async () => {
  const outcome = await page.evaluate(async () => {
    const headset = new StandInHeadset("muse");
    let watch;
    headset.watchAdvertisements = async ({ signal }) => void (watch = signal);
    const source = await connect({ kind: "bluetooth", device: "muse" });
    Object.assign(headset, { forgotten: true }).drop();
    await until(() => watch);
    const { state } = source;
    Object.assign(headset, { forgotten: false }).dispatchEvent(new Event("advertisementreceived"));
    await reached(source, "streaming");
    const scanEnded = watch.aborted;
    await source.close();
    return { state, scanEnded };
  });
  assert.deepEqual(outcome, { state: "reconnecting", scanEnded: true });
});

for (const watching of ["missing", "refused"]) {
  test(`a forgotten headset can be chosen again where watching is ${watching}`, patient, async () => {
    const error = await page.evaluate(async (watching) => {
      const headset = new StandInHeadset("muse");
      if (watching === "refused") headset.watchAdvertisements = () => Promise.reject(new Error("refused"));
      const source = await connect({ kind: "bluetooth", device: "muse" });
      Object.assign(headset, { forgotten: true }).drop();
      await reached(source, "failed");
      const { code, message } = source.error;
      await source.close();
      return `${code}: ${message}`;
    }, watching);
    assert.match(error, /^device-forgotten: .*choose it again/);
    await page.evaluate(async () => (await connect({ kind: "bluetooth", device: "muse" })).close());
  });
}

test("a link that opens after connecting was given up is closed", patient, async () => {
  const outcome = await page.evaluate(async () => {
    const headset = new StandInHeadset("ganglion-2");
    const giveUp = new AbortController();
    let open;
    headset.connecting = { then: (resolve) => void ((open = resolve), giveUp.abort(new Error("given up"))) };
    const { message } = await refusalOf(connect({ kind: "bluetooth", device: "ganglion" }, giveUp));
    open();
    await until(() => headset.sessions.length > 0 && !headset.connected);
    return [message, headset.sessions];
  });
  assert.deepEqual(outcome, ["given up", [[]]]);
});

test("a real Athena capture arrives whole", { ...patient, ...needsRecordings }, async () => {
  const lines = readFileSync(dataPath("formats/muse-athena-p21.txt"), "utf8").trim().split("\n");
  const notifications = lines
    .map((line) => line.split("\t"))
    .map(([, uuid, hex]) => [uuid, [...Buffer.from(hex.trim(), "hex")]]);
  const outcome = await page.evaluate(async (notifications) => {
    const headset = new StandInHeadset("athena");
    headset.hold();
    const connecting = connect({ kind: "bluetooth", device: "muse-athena", bufferSeconds: 70 });
    await until(() => headset.sessions[0]?.includes("L1"));
    for (const notification of notifications) headset.notify(...notification);
    const source = await connecting;
    await received(source, 15_532);
    const { data, shape, lost } = await source.recent(70);
    await source.close();
    return { shape, lost, second: [0, 1, 2, 3].map((channel) => data[channel * shape[1] + 1].toFixed(2)) };
  }, notifications);
  assert.deepEqual(outcome, { shape: [4, 15_532], lost: 0, second: ["-9.74", "-10.09", "2.66", "2.48"] });
});

test("what stands in the way is named", patient, async () => {
  const refusals = await page.evaluate(async () => {
    const attempt = (options) => refusalOf(connect({ kind: "bluetooth", device: "muse", ...options }));
    const found = [await attempt({ device: "emotiv" }), await attempt({ peripheral: "Muse" })];
    new StandInHeadset("muse", { without: ["03"] });
    found.push(await attempt());
    const away = Object.assign(new StandInHeadset("muse"), { inReach: false });
    found.push(await attempt({ peripheral: away }));
    const cut = new StandInHeadset("athena");
    cut.hold();
    // The click may have stopped counting by now, so the chooser is not asked.
    const unreadable = attempt({ peripheral: cut.allow([0xfe8d]) });
    await until(() => cut.sessions[0]?.includes("L1"));
    for (let count = 0; count < 1000; count++)
      cut.notify("273e0013-4c4d-454d-96be-f03bac821358", [215, ...Array(19).fill(count)]);
    found.push(await unreadable);
    navigator.bluetooth.requestDevice = () => Promise.reject(new DOMException("Cancelled", "NotFoundError"));
    found.push(await attempt());
    Object.defineProperty(navigator, "bluetooth", { value: undefined });
    return [...found, { ...(await attempt()), has: hasWebBluetooth() }];
  });
  const expected = [
    ["invalid-option", /"emotiv"; choose from muse/],
    ["invalid-option", /must be a BluetoothDevice/],
    ["connection-failed", /offers no EEG/],
    ["connection-failed", /cannot start the headset.*on and near/],
    ["unreadable-device", /20 bytes/],
    ["connection-failed", /no headset was chosen/],
    ["unsupported", /no Web Bluetooth/],
  ];
  for (const [at, [code, pattern]] of expected.entries()) {
    assert.equal(refusals[at].code, code, refusals[at].message);
    assert.match(refusals[at].message, pattern);
  }
  assert.equal(refusals.at(-1).has, false);
});
