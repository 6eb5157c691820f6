// Web Serial sources in Chromium, behind a stand-in port.
/* global connect, cyton, cytonPacket, hasWebSerial, reached, refusalOf, StandInPort, unicornFrame, until */

import assert from "node:assert/strict";
import { test } from "node:test";
import { openLibraryPage, patient } from "../support/library-page.js";

const { page } = await openLibraryPage();
await page.evaluate(() => {
  globalThis.sendPackets = (port, from, to) => {
    for (let counter = from; counter < to; counter++) port.send(cytonPacket(counter, Array(8).fill(counter)));
  };
  globalThis.received = (source, count) => until(async () => (await source.statistics()).received >= count);
});
/* global received, sendPackets */

for (const [device, daisy, written, sampleRate, channels] of [
  ["cyton", false, "svdbs", 250, 8],
  ["cyton", true, "svcdbs", 250, 8],
  ["cyton-daisy", true, "svdbs", 125, 16],
]) {
  test(`${device}, Daisy ${daisy}: a streaming board is reset, started and stopped`, patient, async () => {
    const outcome = await page.evaluate(
      async ({ device, daisy }) => {
        const port = new StandInPort(cyton({ daisy, start: (port) => sendPackets(port, 0, 20) }));
        sendPackets(port, 100, 120);
        port.send("$$$");
        const source = await connect({ kind: "serial", device, port });
        await received(source, 9);
        const { lost } = await source.statistics();
        await Promise.all([source.close(), source.close()]);
        return [port.written, source.info.sampleRate, source.info.channels.length, lost, port.isOpen];
      },
      { device, daisy },
    );
    assert.deepEqual(outcome, [written, sampleRate, channels, 0, false]);
  });
}

test("a read error loses some packets and no more; unplugging fails the source", patient, async () => {
  const outcome = await page.evaluate(async () => {
    const port = new StandInPort(cyton({ start: (port) => sendPackets(port, 0, 20) }));
    const source = await connect({ kind: "serial", device: "cyton", port });
    await received(source, 20);
    port.failRead("BufferOverrunError");
    port.send(cytonPacket(29, Array(8).fill(0)).slice(10));
    sendPackets(port, 30, 50);
    await received(source, 40);
    const { lost } = await source.statistics();

    const epoch = refusalOf(source.epoch(performance.now(), 1));
    port.unplug();
    await reached(source, "failed");
    await until(() => !port.isOpen);
    const codes = [source.error.code, (await epoch).code];
    await source.close();
    return { lost, codes };
  });
  assert.deepEqual(outcome, { lost: 10, codes: ["disconnected", "disconnected"] });
});

test("with reconnect, a board comes back on its own port, and on no other dongle's", patient, async () => {
  const outcome = await page.evaluate(async () => {
    const dongle = () => new StandInPort(cyton({ start: (port) => sendPackets(port, 0, 20) }));
    const [first, neighbour, stranger, again] = [dongle(), dongle(), dongle(), dongle()];
    stranger.getInfo = () => ({ usbVendorId: 0x2341, usbProductId: 0x0043 });
    const source = await connect({ kind: "serial", device: "cyton", port: first, reconnect: true });
    await received(source, 20);
    neighbour.announce("connect");

    // The board falls silent, as after a power cut.
    await reached(source, "reconnecting");
    const silent = source.error.message;
    await received(source, 40);

    const epoch = refusalOf(source.epoch(performance.now(), 1));
    first.unplug();
    stranger.announce("connect");
    again.announce("connect");
    await received(source, 60);
    again.unplug();
    await reached(source, "reconnecting");
    await source.close();
    const ports = [first, neighbour, stranger, again];
    return {
      silent,
      epoch: (await epoch).code,
      ports: ports.map(({ written, isOpen }) => [written, isOpen]),
    };
  });
  assert.match(outcome.silent, /fallen silent/);
  assert.equal(outcome.epoch, "disconnected");
  assert.deepEqual(outcome.ports.flat(), ["svdbssvdb", false, "", false, "", false, "svdb", false]);
});

for (const [device, board, words] of [
  ["cyton", { on: false }, /cannot reach the Cyton/],
  ["cyton-daisy", {}, /no Daisy/],
  ["cyton", undefined, /no Cyton answered/],
]) {
  test(`a failed handshake frees the port: ${words.source}`, patient, async () => {
    const { refusal, isOpen } = await page.evaluate(
      async ({ device, board }) => {
        const port = new StandInPort(board && cyton(board));
        return { refusal: await refusalOf(connect({ kind: "serial", device, port })), isOpen: port.isOpen };
      },
      { device, board },
    );
    assert.deepEqual([refusal.code, isOpen], ["connection-failed", false]);
    assert.match(refusal.message, words);
  });
}

test("aborting a handshake frees the port, and a port in use is left alone", patient, async () => {
  const outcome = await page.evaluate(async () => {
    const control = new AbortController();
    const port = new StandInPort();
    const options = { kind: "serial", device: "cyton", port };
    const first = connect(options, { signal: control.signal }).catch(({ name }) => name);
    await until(() => port.isOpen);
    const second = [(await refusalOf(connect({ ...options }))).code, port.isOpen];
    control.abort();
    return [...second, await first, port.isOpen];
  });
  assert.deepEqual(outcome, ["connection-failed", true, "AbortError", false]);
});

test("a Unicorn is started and stopped, and only its EEG is picked", patient, async () => {
  const { written, picked } = await page.evaluate(async () => {
    const port = new StandInPort((command, port) => {
      port.send([0, 0, 0]);
      if (command === "\x61\x7C\x87") port.send([1, 2, 3].flatMap((counter) => unicornFrame(counter)));
    });
    const source = await connect({ kind: "serial", device: "unicorn", port });
    await received(source, 3);
    await source.close();
    return { written: port.written, picked: source.picked };
  });
  assert.equal(written, "\x63\x5C\xC5\x61\x7C\x87\x63\x5C\xC5");
  assert.deepEqual(picked, ["Fz", "C3", "Cz", "C4", "Pz", "PO7", "Oz", "PO8"]);
});

test("text lines are scaled, and a wrong channel count is explained", patient, async () => {
  const { data, refusal } = await page.evaluate(async () => {
    const open = async (channels) => {
      const port = new StandInPort();
      const timer = setInterval(() => port.send("10,20\r\n".repeat(10)), 10);
      const options = { kind: "serial", device: "text", sampleRate: 1000, channels, scale: 0.5, port };
      return connect(options).finally(() => clearInterval(timer));
    };
    const source = await open(2);
    const { data } = await source.recent(0.001);
    await source.close();
    return { data: [...data], refusal: await refusalOf(open(3)) };
  });
  assert.deepEqual(data, [5, 10]);
  assert.equal(refusal.code, "unreadable-device");
  assert.match(refusal.message, /"10,20" where 3 numbers/);
});

test("the browser's chooser is used, and its absence points to the bridge", patient, async () => {
  const [dismissed, offered, absent] = await page.evaluate(async () => {
    navigator.serial.requestPort = () => Promise.reject(new DOMException("", "NotFoundError"));
    const attempt = () => refusalOf(connect({ kind: "serial", device: "cyton" }));
    const dismissed = await attempt();
    delete Navigator.prototype.serial;
    return [dismissed, hasWebSerial(), await attempt()];
  });
  assert.match(dismissed.message, /no serial port was chosen/);
  assert.deepEqual([offered, absent.code], [false, "unsupported"]);
  assert.match(absent.message, /bridge/);
});
