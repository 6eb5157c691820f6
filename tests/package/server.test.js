// The guards of the server behind `npm start`.

import assert from "node:assert/strict";
import { on, once } from "node:events";
import { get } from "node:http";
import { test } from "node:test";
import { setTimeout as delay } from "node:timers/promises";
import WebSocket from "ws";
import { startServer } from "../../scripts/server/index.js";
import { patient } from "../support/library-page.js";

async function amplifier(context, options) {
  const server = await startServer({ folder: "scripts/server", ...options });
  context.after(() => server.close());
  return server;
}

/** The HTTP status of an attempt to connect. */
function attempt(url, origin) {
  return once(new WebSocket(url, { origin }), "open").then(
    () => 101,
    ({ message }) => Number(/\d+$/.exec(message)),
  );
}

test("it listens on loopback, and admits only local and named origins", async (t) => {
  const { amplifierUrl } = await amplifier(t, { origins: ["https://Lab.example:443/"] });
  assert.match(amplifierUrl, /^ws:\/\/127\.0\.0\.1:/);
  for (const origin of [undefined, "http://localhost:5173", "https://lab.example"])
    assert.equal(await attempt(amplifierUrl, origin), 101, origin);
  for (const origin of ["https://other.example", "http://localhost.other.example", "null"])
    assert.equal(await attempt(amplifierUrl, origin), 403, origin);
});

test("it serves no file outside its folder", async (t) => {
  const { port } = new URL((await amplifier(t)).url);
  const status = async (path) => {
    const [response] = await once(get({ host: "127.0.0.1", port, path }), "response");
    return response.resume().statusCode;
  };
  assert.equal(await status("/index.js"), 200);
  for (const path of [
    "/../package.json",
    "/%2e%2e/package.json",
    "/..%2fpackage.json",
    "/..\\package.json",
    "/%",
  ])
    assert.equal(await status(path), 404, path);
});

test("clients are capped", async (t) => {
  const { amplifierUrl } = await amplifier(t);
  const statuses = [];
  for (let client = 0; client < 17; client++) statuses.push(await attempt(amplifierUrl));
  assert.deepEqual(statuses, [...Array(16).fill(101), 503]);
});

test("a bad message gets a warning, and an oversized one ends the connection", patient, async (t) => {
  const socket = new WebSocket((await amplifier(t)).amplifierUrl);
  await once(socket, "open");
  const bad = ["{", "null", '{"type":"settings","noise":-1}', '{"type":"marker","gaze":{"frequency":"x"}}'];
  for (const message of bad) socket.send(message);
  let warnings = 0;
  for await (const [frame, isBinary] of on(socket, "message")) {
    if (!isBinary && JSON.parse(frame).type === "warning" && ++warnings === bad.length) break;
  }
  socket.send("x".repeat(5000));
  assert.equal((await once(socket, "close"))[0], 1009);
});

test("a client that cannot keep up is dropped, and the others go on", patient, async (t) => {
  const server = await amplifier(t);
  const quick = new WebSocket(server.amplifierUrl);
  const slow = new WebSocket(`${server.amplifierUrl}?content=epochs&speed=1000`);
  await Promise.all([once(quick, "open"), once(slow, "open")]);
  slow.pause();
  while (server.clients() === 2) await delay(20);
  await once(quick, "message");
  assert.deepEqual([server.clients(), quick.readyState], [1, WebSocket.OPEN]);
  slow.terminate();
});
