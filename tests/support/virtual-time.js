/**
 * Runs in the browser: replaces the window's clock, timers and frames. Every timer fires at exactly
 * its time, and time waits for the workers' answers, so a run does not depend on the machine's load.
 * It passes at most `virtualTime.speed` times faster than real time. The display refreshes at
 * `virtualTime.refreshRate`, and shows no frame at a time for which `virtualTime.misses(time)` holds.
 */
export function installVirtualTime() {
  /** Milliseconds that may pass before the workers must have caught up. */
  const STRIDE = 50;
  const [realNow, realTimeout] = [performance.now.bind(performance), setTimeout.bind(globalThis)];
  const timers = new Map();
  let [now, lastId] = [realNow(), 0];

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

  // Calls to workers that are unanswered. An epoch is left out, because it waits for time to pass.
  const unanswered = new Map();
  let onAnswer;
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
    const end = now + STRIDE;
    for (;;) {
      const [id, timer] = [...timers].reduce((a, b) => (b[1].due < a[1].due ? b : a), [0, { due: end }]);
      now = timer.due;
      if (id === 0) break;
      if (timer.period) timer.due += timer.period;
      else timers.delete(id);
      try {
        timer.callback();
      } catch (error) {
        reportError(error);
      }
      await nextTask();
    }
    do {
      while (unanswered.size > 0) await new Promise((resolve) => (onAnswer = resolve));
      await nextTask();
    } while (unanswered.size > 0);
  }

  void (async () => {
    for (;;) {
      const started = realNow();
      await stride();
      const spare = started + STRIDE / globalThis.virtualTime.speed - realNow();
      if (spare > 0) await new Promise((resolve) => realTimeout(resolve, spare));
    }
  })();
}
