// The optional parts of the protocol, from a real socket into a source in Chromium.
/* global connect, reached */

import assert from "node:assert/strict";
import { test } from "node:test";
import { openLibraryPage, patient } from "../support/library-page.js";
import { binaryFrame, header, startSender } from "../support/sender.js";

const { page } = await openLibraryPage();

/** Sends 100 samples in one frame, after `before` and ahead of `after`, once the page sends a marker. */
const oneFrame = (t, before, after, value = (sample) => [sample, 1]) =>
  startSender(t, (socket) => {
    socket.send(header({ auxiliary: ["O2"] }));
    socket.once("message", () => {
      const values = Array.from({ length: 100 }, (_, sample) => value(sample)).flat();
      for (const message of before) socket.send(JSON.stringify(message));
      socket.send(binaryFrame(1, 0, values));
      for (const message of after) socket.send(JSON.stringify(message));
    });
  });

const untilEvent = (url) =>
  page.evaluate(async (url) => {
    const source = await connect({ kind: "websocket", url });
    const asked = performance.now();
    source.mark({});
    const event = await new Promise((resolve) => source.on("event", resolve));
    const [heard, timing] = [performance.now(), await source.timing()];
    const { data } = await source.epoch(event.time, 0.1);
    const recent = [...(await source.recent(1)).data];
    await source.close();
    return { asked, heard, event, timing, first: data[0], recent };
  }, url);

const event = { type: "event", sample: 49.5, label: "go" };

test("a stamp on any sample of a frame dates it, and an event gives its time", patient, async (t) => {
  const stamp = { type: "stamp", sample: 89, time: 7000, sent: 7000.84 };
  const found = await untilEvent(await oneFrame(t, [stamp], [event]));
  assert.equal(found.timing.stamps, "used");
  assert.ok(Math.abs(found.timing.senderDelay - 800) < 1e-6);
  assert.deepEqual([found.event.label, found.event.sample], ["go", 49.5]);
  const arrival = found.event.time + 4 * 49.5 + 800;
  assert.ok(arrival > found.asked - 1 && arrival < found.heard + 1);
  assert.ok(Math.abs(found.first - 49.5) < 0.01);
});

test(
  "without stamps arrivals are used, and NaN in an auxiliary channel loses nothing",
  patient,
  async (t) => {
    const url = await oneFrame(t, [], [event], (sample) => [sample, sample % 50 ? NaN : sample + 1]);
    const { timing, recent } = await untilEvent(url);
    assert.deepEqual([timing.stamps, timing.senderDelay], ["absent", 0]);
    assert.deepEqual(recent.slice(100), [...Array(50).fill(1), ...Array(50).fill(51)]);
  },
);

test("a malformed stamp is named", patient, async (t) => {
  const url = await oneFrame(t, [{ type: "stamp", sample: 3, time: "noon", sent: 1 }], []);
  const message = await page.evaluate(async (url) => {
    const source = await connect({ kind: "websocket", url });
    source.mark({});
    await reached(source, "failed");
    return source.error.message;
  }, url);
  assert.match(message, /"time" must be a number/);
});
