/**
 * Runs in the browser: puts a stand-in display behind `requestAnimationFrame`. Its frames lie on an exact
 * grid, and none is dropped however busy the machine is, except by `display.drop(frames)`. Unless
 * `realTime` is set they follow one another at once. `display.setHidden(flag)` hides or shows the tab.
 */
export function installDisplay({ rate = 60, realTime = true } = {}) {
  let callbacks = new Map();
  let lastId = 0;
  let due;
  let hidden = false;
  const channel = new MessageChannel();

  const schedule = () => {
    if (realTime || hidden) setTimeout(frame, hidden ? 20 : Math.ceil(due - performance.now()));
    else channel.port2.postMessage(null);
  };
  function frame() {
    if (hidden) due = Math.max(due, performance.now());
    else {
      const [timestamp, current] = [due, callbacks];
      due += 1000 / display.rate;
      callbacks = new Map();
      for (const callback of current.values()) callback(timestamp);
    }
    if (callbacks.size > 0) schedule();
    else due = undefined;
  }
  channel.port1.onmessage = frame;

  const display = {
    rate,
    drop(frames) {
      due += (frames * 1000) / display.rate;
    },
    setHidden(flag) {
      hidden = flag;
      document.dispatchEvent(new Event("visibilitychange"));
    },
  };
  Object.defineProperty(document, "hidden", { get: () => hidden, configurable: true });
  Object.assign(globalThis, {
    display,
    requestAnimationFrame(callback) {
      callbacks.set(++lastId, callback);
      if (due === undefined) {
        due = performance.now();
        schedule();
      }
      return lastId;
    },
    cancelAnimationFrame: (id) => callbacks.delete(id),
  });
}
