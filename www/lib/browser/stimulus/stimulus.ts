import { RawStimulus } from "../../../wasm/decoders.js";
import { decoders } from "../../runtime/decoders-module.js";
import { SsvepError } from "../../error.js";
import type { Numbers } from "../../decoding/options.js";
import { Handle } from "../../runtime/runtime.js";
import { refuseUnknown } from "../../input.js";
import type { Look } from "./overlay.js";
import { type Draw, Painter } from "./painter.js";
import type { Place } from "./places.js";

/** What flickers, and how: the options of {@link createStimulus}. */
export interface StimulusOptions {
  /** Each target's flicker, in Hz. */
  frequencies: Numbers;
  /** Each target's phase, in radians. Default: zeros. */
  phases?: Numbers | undefined;
  /**
   * One for each target. With the strong look, and neither `over` nor `draw`, their backgrounds flicker and
   * are given back in between. With the gentle look, the flicker is drawn over them.
   */
  elements?: Iterable<HTMLElement> | undefined;
  /**
   * What each target's flicker is drawn over, with `undefined` or nothing for a target that is not shown.
   * The flicker follows them as they move, scroll or are clipped, and never touches their styles.
   */
  over?: Iterable<Place | undefined> | undefined;
  /** Default: `strong`. Nobody has tried `gentle` on a person, and the response will probably be weaker. */
  look?: Look | undefined;
  /** Draws your way: gets each target's sRGB grey (0 to 255) in every frame, and `undefined` at the end. */
  draw?: Draw | undefined;
  /** From 0 to 1. Default: 1. */
  contrast?: number | undefined;
}

/** The flicker goes on after a dropped frame, in phase. The other two end it. */
export type Interruption = "dropped-frame" | "hidden-tab" | "escape";

interface Flicker {
  onset: number | undefined;
  begin(onset: number | undefined): void;
  onInterruption: ((interruption: Interruption) => void) | undefined;
  /** Each run of missed frames: when it began after the onset, and the flicker lost, in milliseconds. */
  gaps: { start: number; lost: number }[];
  latestFrame: number;
}

let lastLit = -Infinity;

/** @internal When any stimulus of this page last flickered. */
export const lastFlickerTime = (): number => lastLit;

/** Measures the display for about half a second, and refuses frequencies that it cannot show. */
export async function createStimulus(options: StimulusOptions): Promise<Stimulus> {
  refuseUnknown(options, ["frequencies", "phases", "elements", "over", "look", "draw", "contrast"]);
  await decoders.load();
  const stimulus = new Stimulus({ ...options });
  try {
    while (Number.isNaN(stimulus.refreshRate)) await stimulus.nextFrame();
    stimulus.checkDisplay();
    return stimulus;
  } catch (thrown) {
    stimulus.close();
    throw thrown;
  }
}

/** The display's frames per second, for `designTargets`. It takes about half a second, and draws nothing. */
export async function measureRefreshRate(): Promise<number> {
  const stimulus = await createStimulus({ frequencies: [0.1], over: [] });
  const { refreshRate } = stimulus;
  stimulus.close();
  return refreshRate;
}

/** Flickering targets, from {@link createStimulus}. Warn of seizures and get consent before `start`. */
export class Stimulus {
  readonly frequencies: readonly number[];
  readonly phases: readonly number[];
  readonly elements: readonly HTMLElement[];
  readonly #handle: Handle<RawStimulus>;
  readonly #painter: Painter;
  readonly #closed = new AbortController();
  readonly #awaitingFrame: (() => void)[] = [];
  #flicker: Flicker | undefined;
  #contrast = 1;
  #request: number;
  #latestFrame = -Infinity;

  /** @internal */
  constructor({ frequencies, phases, contrast = 1, ...drawing }: StimulusOptions) {
    this.#handle = new Handle(decoders, "stimulus", () => new RawStimulus(frequencies, phases));
    this.frequencies = [...frequencies];
    this.phases = phases ? [...phases] : this.frequencies.map(() => 0);
    this.contrast = contrast;
    this.#painter = new Painter(this.frequencies.length, drawing);
    this.elements = this.#painter.elements;

    const { signal } = this.#closed;
    const onKey = ({ key }: KeyboardEvent): void => {
      if (key === "Escape") this.#end("escape");
    };
    const onVisibility = (): void => {
      if (document.hidden) this.#end("hidden-tab");
    };
    addEventListener("keydown", onKey, { capture: true, signal });
    document.addEventListener("visibilitychange", onVisibility, { signal });
    this.#request = requestAnimationFrame(this.#onFrame);
  }

  /** In Hz, fitted to the latest 240 frames. */
  get refreshRate(): number {
    return this.#handle.use((raw) => raw.refreshRate()) ?? NaN;
  }

  /** Whether it has been started, and not stopped or interrupted since. */
  get flickering(): boolean {
    return this.#flicker !== undefined;
  }

  /** From 0 to 1. It can be set at any time. */
  get contrast(): number {
    return this.#contrast;
  }

  set contrast(contrast: number) {
    this.#handle.use((raw) => {
      raw.setContrast(contrast);
    });
    this.#contrast = contrast;
  }

  /** It can be set at any time. */
  get look(): Look {
    return this.#painter.look;
  }

  set look(look: Look) {
    this.#painter.look = look;
  }

  /** What the flicker is drawn over, as the option of that name. It can be set at any time. */
  get over(): readonly (Place | undefined)[] {
    return this.#painter.over;
  }

  set over(places: Iterable<Place | undefined>) {
    this.#painter.over = places;
  }

  /**
   * For a page that owns the frame loop. Call it with the timestamp of your `requestAnimationFrame` callback,
   * once you have moved the targets, and the flicker is drawn where they are now. Returns each target's sRGB
   * grey in this frame, or `undefined` if nothing flickers.
   */
  frame(timestamp: number): Uint8Array | undefined {
    if (!Number.isFinite(timestamp))
      throw new SsvepError(
        "invalid-argument",
        `timestamp is ${timestamp}; pass that of requestAnimationFrame`,
        { option: "timestamp" },
      );
    if (this.#closed.signal.aborted) return undefined;
    // The stimulus's own callback may have had this frame already.
    if (timestamp > this.#latestFrame + 500 / this.refreshRate) return this.#advance(timestamp);
    return this.#paint(this.#flicker?.onset);
  }

  /**
   * Flickers from the next frame on, and resolves to that frame's time on the `performance.now()` clock,
   * or to `undefined` if it was stopped before. Rejects if the display has become too slow.
   */
  start(onInterruption?: (interruption: Interruption) => void): Promise<number | undefined> {
    return new Promise((begin) => {
      this.stop();
      this.checkDisplay();
      this.#flicker = { onset: undefined, begin, onInterruption, gaps: [], latestFrame: NaN };
      if (document.hidden) this.#end("hidden-tab");
    });
  }

  /** Ends the flicker, until the next `start`. */
  stop(): void {
    const flicker = this.#flicker;
    this.#flicker = undefined;
    flicker?.begin(undefined);
    if (flicker?.onset !== undefined) this.#painter.paint(undefined);
  }

  /** Stops the flicker and the measuring, and ends every wait for a frame. Calling it again is harmless. */
  close(): void {
    this.stop();
    this.#painter.close();
    this.#closed.abort();
    cancelAnimationFrame(this.#request);
    this.#handle.free();
    this.#announceFrame();
  }

  /** @internal */
  checkDisplay(): void {
    this.#handle.use((raw) => {
      raw.checkDisplay();
    });
  }

  /** @internal A target's phase so many milliseconds after the onset. */
  phaseAt(target: number, elapsed: number): number | undefined {
    return this.#handle.use((raw) => raw.phase(target, elapsed));
  }

  /** @internal The share of the running flicker's first `seconds` that missed frames have cost so far. */
  lostShare(seconds: number): number {
    const span = 1000 * seconds;
    const gaps = this.#flicker?.gaps.filter(({ start }) => start < span) ?? [];
    return gaps.reduce((sum, { start, lost }) => sum + Math.min(lost, span - start), 0) / span;
  }

  /** @internal Resolves once the next frame has been checked and drawn, or there will be none. */
  nextFrame(): Promise<void> {
    if (this.#closed.signal.aborted) return Promise.resolve();
    return new Promise((resolve) => this.#awaitingFrame.push(resolve));
  }

  readonly #onFrame = (timestamp: number): void => {
    this.#request = requestAnimationFrame(this.#onFrame);
    if (timestamp !== this.#latestFrame) this.#advance(timestamp);
  };

  #advance(timestamp: number): Uint8Array | undefined {
    this.#latestFrame = timestamp;
    const dropped = this.#handle.use((raw) => raw.tick(timestamp));
    if (dropped && this.#flicker) this.#noteGap(this.#flicker);
    const levels = this.#flicker && this.#show(this.#flicker, timestamp);
    this.#announceFrame();
    return levels;
  }

  #announceFrame(): void {
    for (const resolve of this.#awaitingFrame.splice(0)) resolve();
  }

  #noteGap({ onset, latestFrame, gaps, onInterruption }: Flicker): void {
    if (onset === undefined) return;
    gaps.push({ start: latestFrame - onset, lost: this.#handle.use((raw) => raw.lostFlicker()) });
    onInterruption?.("dropped-frame");
  }

  #show(flicker: Flicker, timestamp: number): Uint8Array | undefined {
    if (flicker.onset === undefined) flicker.begin(timestamp);
    lastLit = flicker.latestFrame = timestamp;
    return this.#paint((flicker.onset ??= timestamp));
  }

  #paint(onset: number | undefined): Uint8Array | undefined {
    if (onset === undefined) return undefined;
    const levels = this.#handle.use((raw) => raw.levels(onset));
    this.#painter.paint(levels);
    return levels;
  }

  #end(interruption: Interruption): void {
    const flicker = this.#flicker;
    this.stop();
    flicker?.onInterruption?.(interruption);
  }
}
