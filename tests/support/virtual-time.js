/**
 * Runs in the browser: replaces the window's clock, timers and frames. Every timer fires at exactly its time,
 * and time waits for workers, files, storage and dialogs, so a run does not depend on the machine's load. It passes
 * at most `virtualTime.speed` times faster than real time, and stands still at 0. The display refreshes at
 * `virtualTime.refreshRate`, and shows no frame at a time for which `virtualTime.misses(time)` holds.
 */
export function installVirtualTime() {
  /** Milliseconds that pass before real time may catch up. */
  const STRIDE = 50;
  const [realNow, realTimeout] = [performance.now.bind(performance), setTimeout.bind(globalThis)];
  const timers = new Map();
  let [now, lastId] = [1000, 0];

  function schedule(callback, due, period) {
    timers.set(++lastId, { callback, due, period });
    return lastId;
  }
  const cancel = (id) => void timers.delete(id);
  function nextFrameTime() {
    const { refreshRate, misses } = globalThis.virtualTime;
    const period = 1000 / refreshRate;
    let frame = Math.floor(now / period + 1e-6) + 1;
    while (misses(frame * period)) frame++;
    return frame * period;
  }
  performance.now = () => now;
  Object.assign(globalThis, {
    virtualTime: { speed: 1, refreshRate: 60, misses: () => false },
    setTimeout: (callback, delay = 0) => schedule(callback, now + Math.max(delay, 0)),
    setInterval: (callback, period) => schedule(callback, now + period, period),
    requestAnimationFrame: (callback) => schedule(() => callback(now), nextFrameTime()),
    clearTimeout: cancel,
    clearInterval: cancel,
    cancelAnimationFrame: cancel,
  });

  /** Real work that is under way, each with the worker that does it, if any. */
  const unanswered = new Map();
  let onAnswer;
  function waitFor(work) {
    unanswered.set(work, undefined);
    return work.finally(() => unanswered.delete(work) && onAnswer?.());
  }
  function waitForEvent(target, ...names) {
    void waitFor(new Promise((resolve) => names.forEach((name) => target.addEventListener(name, resolve))));
    return target;
  }
  const [realFetch, { json }] = [fetch, Response.prototype];
  globalThis.fetch = (...args) => waitFor(realFetch(...args));
  Response.prototype.json = function () {
    return waitFor(json.call(this));
  };
  const [{ open }, { transaction }] = [IDBFactory.prototype, IDBDatabase.prototype];
  IDBFactory.prototype.open = function (...args) {
    return waitForEvent(open.apply(this, args), "success", "error", "blocked");
  };
  IDBDatabase.prototype.transaction = function (...args) {
    return waitForEvent(transaction.apply(this, args), "complete", "abort");
  };
  // A dialog tells of its closing in a real frame.
  const onToggle = ({ target, newState }) =>
    target instanceof HTMLDialogElement && newState === "closed" && waitForEvent(target, "close");
  addEventListener("beforetoggle", onToggle, { capture: true });

  globalThis.Worker = class extends Worker {
    constructor(...args) {
      super(...args);
      this.addEventListener("message", (event) => {
        if (unanswered.delete(event.data.id)) onAnswer?.();
        // A worker's timers stay real, so it takes a wait for another worker for a silent device.
        if (event.data.argumentList?.[0]?.value?.state === "stalled") event.stopImmediatePropagation();
      });
    }
    postMessage(message, ...rest) {
      super.postMessage(message, ...rest);
      // An epoch waits for time to pass.
      if (message.type === "APPLY" && message.path[0] !== "epoch") unanswered.set(message.id, this);
    }
    terminate() {
      for (const [id, worker] of unanswered) if (worker === this) unanswered.delete(id);
      onAnswer?.();
      super.terminate();
    }
  };

  const channel = new MessageChannel();
  const nextTask = () =>
    new Promise((resolve) => {
      channel.port1.onmessage = resolve;
      channel.port2.postMessage(null);
    });

  async function stride() {
    for (let end = now + STRIDE; ;) {
      do {
        while (unanswered.size > 0) await new Promise((resolve) => (onAnswer = resolve));
        await nextTask();
      } while (unanswered.size > 0);

      if (globalThis.virtualTime.speed === 0) end = now;
      const [id, timer] = [...timers].reduce((a, b) => (b[1].due < a[1].due ? b : a), [0, { due: Infinity }]);
      now = Math.min(timer.due, end);
      if (timer.due > end) return;
      if (timer.period) timer.due += timer.period;
      else timers.delete(id);
      try {
        timer.callback();
      } catch (error) {
        reportError(error);
      }
    }
  }

  void (async () => {
    for (;;) {
      const started = realNow();
      await stride();
      const spare = started + STRIDE / (globalThis.virtualTime.speed || 1) - realNow();
      if (spare > 0) await new Promise((resolve) => realTimeout(resolve, spare));
    }
  })();
}
