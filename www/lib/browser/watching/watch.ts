import { type ErrorCode, SsvepError } from "../../error.js";
import { refuseUnknown } from "../../input.js";
import type { Source } from "../source/source.js";
import { sleep } from "../source/waiting.js";
import type { Decider } from "../trials/trial-loop.js";
import { LookFinder } from "./looks.js";

/** The options of {@link watch}. */
export interface WatchOptions {
  /** Ends the watching, without an error. */
  signal?: AbortSignal | undefined;
}

/** A look at a target, which has just begun. */
export interface Sighting {
  /** The target, as a 0-based index into the selector's `frequencies`. */
  label: number;
  /** The chance that `label` is right, if the person is looking at a target. */
  confidence: number;
  /** The end of the EEG that showed it, in milliseconds, on the clock of `Source.epoch`. */
  time: number;
}

// Milliseconds.
const STEP = 200;
/** A slow decoder or a slow loop skips steps, rather than fall further behind a live stream. */
const MOST_LAG = 2000;
/** Free-running lights have no phase to spoil, so this share of bridged samples does little harm. */
const MOST_LOST = 0.05;

/** After these, it waits for new EEG. */
const BREAKS: readonly ErrorCode[] = ["samples-gone", "disconnected", "flat-epoch"];

/**
 * Classifies a live stream under lights that never stop, with no stimulus and no onsets. It yields once when
 * a look at a target begins, and again only after the gaze has left it or moved to another. It waits through
 * breaks in the stream, ends with the source, and throws if the source fails.
 *
 * The selector must not depend on phase: fit it without trials, or on trials of free-running lights.
 */
export async function* watch(
  source: Source,
  selector: Decider,
  options: WatchOptions = {},
): AsyncGenerator<Sighting, void> {
  check(source, selector, options);
  const { signal = new AbortController().signal } = options;
  const finder = new LookFinder(selector, source.info.sampleRate);
  const present = (): number => (source.isOnPageClock ? performance.now() : 0);
  const isOver = (): boolean => signal.aborted || source.state === "closed";

  /** The EEG is unbroken from `since` on, and is judged up to `time`. */
  let since = present();
  for (let time = since + STEP; !isOver(); time = Math.max(time + STEP, present() - MOST_LAG)) {
    const seconds = Math.min(finder.seconds, (time - since) / 1000);
    let decision;
    try {
      const eeg = await source.epoch(time - 1000 * seconds, seconds, { signal });
      if (eeg.lost > MOST_LOST * eeg.shape[1]) since = time;
      else decision = await finder.step(eeg, time / 1000);
    } catch (thrown) {
      const code = thrown instanceof SsvepError ? thrown.code : "internal";
      if (source.state === "failed") throw source.error ?? thrown;
      if (isOver() || (source.state === "ended" && code === "closed")) return;
      if (!BREAKS.includes(code)) throw thrown;
      if (source.isOnPageClock) await sleep(STEP, signal).catch(() => undefined);
      since = time = Math.max(time, present());
    }
    if (decision && !isOver()) yield { label: decision.label, confidence: decision.confidence, time };
  }
}

function check(
  source: Partial<Source> | undefined,
  selector: Partial<Decider> | undefined,
  options: unknown,
): void {
  refuseUnknown(options, ["signal"]);
  if (!source?.info || typeof selector?.decide !== "function" || !selector.windows?.length)
    throw new SsvepError("invalid-argument", "watch takes the awaited results of connect and fitSelector");
  if (source.info.content !== "samples")
    throw new SsvepError("unsupported", "this sender cuts epochs itself, but watch needs continuous samples");
}
