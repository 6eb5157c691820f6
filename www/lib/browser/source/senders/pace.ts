import { SsvepError } from "../../../error.js";

/** Milliseconds between lumps, as from a USB dongle. */
const TICK = 16;
const FASTEST = 1000;

/**
 * Calls `deliver` in lumps with the items that have fallen due, `rate` x `speed` of them a second.
 * They are counted from the clock, so late timers delay items and never lose them. Returns a stop.
 */
export function pace(
  { rate, speed }: { rate: number; speed: number },
  deliver: (first: number, count: number) => void,
): () => void {
  if (!(speed > 0 && speed <= FASTEST))
    throw new SsvepError("invalid-option", `speed is ${speed}; give more than 0, and at most ${FASTEST}`, {
      option: "speed",
      value: speed,
      least: 0,
      most: FASTEST,
    });
  const start = performance.now();
  const largestLump = Math.ceil(rate);
  let delivered = 0;
  let stopped = false;

  const timer = setInterval(() => {
    const now = performance.now();
    const due = Math.floor(((now - start) / 1000) * rate * speed);
    // A long backlog is spread over several ticks, so that the thread stays responsive.
    while (!stopped && delivered < due && performance.now() < now + TICK) {
      const count = Math.min(due - delivered, largestLump);
      deliver(delivered, count);
      delivered += count;
    }
  }, TICK);
  return () => {
    stopped = true;
    clearInterval(timer);
  };
}
