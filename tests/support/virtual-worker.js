// Virtual time for a source's worker, which has the socket and paces the simulator and replays.

import { cpSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after } from "node:test";
import { root } from "../../scripts/lib/shell.js";
import { serveSite } from "./server.js";

/** Runs in the page and in the source's worker. */
export function seedChance() {
  // Calls between the two have random ids, which must differ.
  let state = globalThis.document ? 1 : 2;
  Math.random = () => (state = (Math.imul(state, 1_664_525) + 1_013_904_223) >>> 0) / 2 ** 32;
}

/** Runs in the window, after `installVirtualTime`: tells each source's worker the time, and waits for it. */
export function sendTicks() {
  const PERIOD = 48;
  let lastId = 0;
  globalThis.Worker = class extends Worker {
    #timer;
    constructor(url, options) {
      super(String(url).replace("source-worker", "virtual-$&"), options);
      if (String(url).includes("source-worker")) this.#timer = setInterval(() => this.#tick(), PERIOD);
    }
    /** Virtual time waits for the answer to whatever looks like a call. */
    #tick() {
      const order = globalThis.orderForSender?.();
      this.postMessage({ type: "APPLY", path: ["tick"], id: `tick ${++lastId}`, order });
    }
    postMessage(message, ...rest) {
      super.postMessage({ ...message, now: performance.now(), origin: performance.timeOrigin }, ...rest);
      // An epoch that has already arrived is then answered before time goes on.
      if (message.path?.[0] === "epoch") this.#tick();
    }
    terminate() {
      clearInterval(this.#timer);
      super.terminate();
    }
  };
}

/**
 * Runs in the worker, before its own code. At each tick it fires the timers that are due, and passes the
 * tick's order up the real socket, if there is one. The tick lasts until the sender has echoed it or hung up.
 */
function followTicks() {
  const timers = new Map();
  let [now, lastId, ticks, socket] = [0, 0, Promise.resolve()];
  const schedule = (callback, due, period) => (timers.set(++lastId, { callback, due, period }), lastId);
  const cancel = (id) => void timers.delete(id);
  performance.now = () => now;
  Object.assign(globalThis, {
    setTimeout: (callback, delay = 0) => schedule(callback, now + delay),
    setInterval: (callback, period) => schedule(callback, now + period, period),
    clearTimeout: cancel,
    clearInterval: cancel,
    WebSocket: class extends WebSocket {
      constructor(url) {
        super(url);
        socket = this;
      }
    },
  });

  function untilSocket(type, isAwaited = () => true) {
    const heard = new AbortController();
    return new Promise((resolve) => {
      socket.addEventListener(type, (event) => isAwaited(event) && resolve(), { signal: heard.signal });
      socket.addEventListener("close", resolve, { signal: heard.signal });
    }).finally(() => heard.abort());
  }

  /** Lets an epoch that a timer has completed be answered first. */
  const channel = new MessageChannel();
  const nextTask = () =>
    new Promise((resolve) => {
      channel.port1.onmessage = resolve;
      channel.port2.postMessage(null);
    });

  async function tick({ now: time, order, id }) {
    now = Math.max(now, time);
    for (const [id, timer] of [...timers]) {
      if (timer.due > now || !timers.has(id)) continue;
      if (timer.period) timer.due = now + timer.period;
      else timers.delete(id);
      timer.callback();
    }
    if (socket?.readyState === WebSocket.CONNECTING) await untilSocket("open");
    if (socket?.readyState === WebSocket.OPEN) {
      socket.send(JSON.stringify({ type: "tick", seconds: now / 1000, ...order }));
      await untilSocket("message", ({ data }) => data === '{"type":"tick"}');
    } else await nextTask();
    postMessage({ id });
  }

  addEventListener("message", (event) => {
    const { path, now: time, origin } = event.data;
    if (path?.[0] === "clock") {
      now = time;
      Object.defineProperty(performance, "timeOrigin", { value: origin, configurable: true });
    } else if (path?.[0] === "tick") {
      event.stopImmediatePropagation();
      ticks = ticks.then(() => tick(event.data));
    }
  });
}

/** For a sender in virtual time: calls `send` at each tick, with the seconds since the first and the order. */
export function onTicks(socket, send) {
  let start;
  socket.on("message", (text) => {
    const { type, seconds, ...order } = JSON.parse(text);
    if (type !== "tick") return;
    send(seconds - (start ??= seconds), order);
    socket.send(JSON.stringify({ type }));
  });
}

/** What goes before the script of a source's worker. */
export const workerPrelude = `(${followTicks})();(${seedChance})();\n`;

/** Serves the built site with a second script for the source's worker, and gives its address. */
export async function hostWithVirtualWorker() {
  const folder = mkdtempSync(join(tmpdir(), "ssvep-wasm-"));
  after(() => rmSync(folder, { recursive: true }));
  cpSync(join(root, "site"), folder, { recursive: true });
  const assets = join(folder, "assets");
  const name = readdirSync(assets).find((name) => name.startsWith("source-worker"));
  writeFileSync(join(assets, `virtual-${name}`), workerPrelude + readFileSync(join(assets, name)));
  return (await serveSite({ folder })).url;
}

/** Puts the workers of the sources that a page of that site connects from now on into its virtual time. */
export const shareVirtualTime = (page) => page.evaluate(sendTicks);
