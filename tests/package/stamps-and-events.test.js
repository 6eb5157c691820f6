// The optional parts of the protocol, from a real socket into a source in Chromium.
/* global connect, reached, until */

import assert from "node:assert/strict";
import { once } from "node:events";
import { test } from "node:test";
import { setTimeout } from "node:timers/promises";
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

test(
  "frames that are held up on the way are placed by the time at which they were sent",
  patient,
  async (t) => {
    // From the tenth frame on, each leaves 0.6 s after its `sent`, for longer than a pause needs.
    const url = await startSender(t, async (socket) => {
      socket.send(header({ channels: ["Oz"] }));
      await once(socket, "message");
      const start = performance.now();
      for (let frame = 0; frame <= 100; frame++) {
        const time = frame * 0.04;
        await setTimeout(start + 1000 * time + (frame < 10 ? 0 : 600) - performance.now());
        socket.send(JSON.stringify({ type: "stamp", sample: 10 * frame + 9, time, sent: time }));
        socket.send(binaryFrame(1, 10 * frame, Array(10).fill(frame)));
        if (frame === 9 || frame === 100) socket.send(JSON.stringify(event));
      }
    });
    const moved = await page.evaluate(async (url) => {
      const source = await connect({ kind: "websocket", url });
      const times = [];
      source.on("event", ({ time }) => times.push(time));
      source.mark({});
      await until(() => times.length === 2);
      await source.close();
      return times[1] - times[0];
    }, url);
    assert.ok(Math.abs(moved) < 200, `${moved} ms`);
  },
);
