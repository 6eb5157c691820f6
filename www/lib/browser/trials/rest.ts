import type { StreamEpoch } from "../../live/stream.js";
import type { Source } from "../source/source.js";
import { lastFlickerTime } from "../stimulus/stimulus.js";
import { sleep, untilReady } from "../source/waiting.js";

// Seconds.
const SHORTEST = 10;
const LONGEST = 30;
/** Keeps clear of the buffer's edge, and of the response to the last flicker. */
const MARGIN = 0.6;
const POLL = 0.25;
/** Rest has no phase to spoil, so a few bridged samples do no harm. */
const MOST_LOST = 0.01;
/** The limit of an epoch, which 30 seconds exceed at a few kHz. */
const MOST_SAMPLES = 100_000;

/** The latest stretch of EEG without flicker, once there is enough of it. */
export async function takeRest(
  source: Source,
  signal: AbortSignal,
  onWait: ((secondsLeft: number) => void) | undefined,
): Promise<StreamEpoch> {
  const { sampleRate } = source.info;
  const span = Math.min(LONGEST + MARGIN, Math.max(MOST_SAMPLES / sampleRate, SHORTEST + 2 * MARGIN));
  let lossyUntil = -Infinity;
  for (;;) {
    await untilReady(source, signal);
    const recent = await source.recent(span);
    const now = performance.now();
    const buffered = (recent?.shape[1] ?? 0) / sampleRate;
    const seconds = Math.min(buffered, (now - Math.max(lastFlickerTime(), lossyUntil)) / 1000) - MARGIN;
    if (seconds >= SHORTEST) {
      const rest = await source.epoch(now - 1000 * seconds, seconds, { signal });
      if (rest.lost <= MOST_LOST * rest.shape[1]) return rest;
      lossyUntil = now;
    } else {
      onWait?.(Math.min(SHORTEST - seconds, SHORTEST));
      await sleep(1000 * POLL, signal);
    }
  }
}
