import { RawStimulus } from "../../../wasm/decoders.js";
import { decoders } from "../../runtime/decoders-module.js";
import { SsvepError } from "../../error.js";
import type { Numbers } from "../../decoding/options.js";
import { Handle } from "../../runtime/runtime.js";
import { refuseUnknown } from "../connect.js";

type Draw = (levels: Uint8Array | undefined) => void;

export interface StimulusOptions {
  /** Each target's flicker, in Hz. */
  frequencies: Numbers;
  /** Each target's phase, in radians. Default: zeros. */
  phases?: Numbers | undefined;
  /** One for each target. Without `draw`, their backgrounds flicker, and are left to your CSS in between. */
  elements?: Iterable<HTMLElement> | undefined;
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

function paintBackgrounds(elements: readonly HTMLElement[]): Draw {
  return (levels) => {
    for (const [target, { style }] of elements.entries()) {
      const level = levels?.[target];
      style.backgroundColor = level === undefined ? "" : `rgb(${level} ${level} ${level})`;
      // A page's own transition would smooth the flicker away.
      style.transition = levels ? "none" : "";
    }
  };
}

let lastLit = -Infinity;

/** @internal When any stimulus of this page last flickered. */
export const lastFlickerTime = (): number => lastLit;

/** Measures the display for about half a second, and refuses frequencies that it cannot show. */
export async function createStimulus(options: StimulusOptions): Promise<Stimulus> {
  refuseUnknown(options, ["frequencies", "phases", "elements", "draw", "contrast"]);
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

/** Flickering targets, from {@link createStimulus}. Warn of seizures and get consent before `start`. */
export class Stimulus {
  readonly frequencies: readonly number[];
  readonly phases: readonly number[];
  readonly elements: readonly HTMLElement[];
  readonly #handle: Handle<RawStimulus>;
  readonly #draw: Draw;
  readonly #closed = new AbortController();
  readonly #awaitingFrame: (() => void)[] = [];
  #flicker: Flicker | undefined;
  #contrast = 1;
  #request: number;

  /** @internal */
  constructor({ frequencies, phases, elements, draw, contrast = 1 }: StimulusOptions) {
    this.#handle = new Handle(decoders, "stimulus", () => new RawStimulus(frequencies, phases));
    this.frequencies = [...frequencies];
    this.phases = phases ? [...phases] : this.frequencies.map(() => 0);
    this.elements = elements && Symbol.iterator in Object(elements) ? [...elements] : [];
    this.#draw = typeof draw === "function" ? draw : paintBackgrounds(this.elements);
    this.contrast = contrast;
    const usable = this.elements.filter(
      (element) => Object(element) === element && "style" in element,
    ).length;
    if ((elements || typeof draw !== "function") && usable !== this.frequencies.length) {
      const problem = `there are ${usable} elements for ${this.frequencies.length} frequencies`;
      throw new SsvepError("invalid-option", `${problem}; give one each, or a draw function instead`);
    }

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

  get flickering(): boolean {
    return this.#flicker !== undefined;
  }

  get contrast(): number {
    return this.#contrast;
  }

  set contrast(contrast: number) {
    this.#handle.use((raw) => {
      raw.setContrast(contrast);
    });
    this.#contrast = contrast;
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

  stop(): void {
    const flicker = this.#flicker;
    this.#flicker = undefined;
    flicker?.begin(undefined);
    if (flicker?.onset !== undefined) this.#draw(undefined);
  }

  /** Stops the flicker and the measuring, and ends every wait for a frame. Calling it again is harmless. */
  close(): void {
    this.stop();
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
    const dropped = this.#handle.use((raw) => raw.tick(timestamp));
    if (dropped && this.#flicker) this.#noteGap(this.#flicker);
    if (this.#flicker) this.#show(this.#flicker, timestamp);
    this.#announceFrame();
  };

  #announceFrame(): void {
    for (const resolve of this.#awaitingFrame.splice(0)) resolve();
  }

  #noteGap({ onset, latestFrame, gaps, onInterruption }: Flicker): void {
    if (onset === undefined) return;
    gaps.push({ start: latestFrame - onset, lost: this.#handle.use((raw) => raw.lostFlicker()) });
    onInterruption?.("dropped-frame");
  }

  #show(flicker: Flicker, timestamp: number): void {
    if (flicker.onset === undefined) flicker.begin(timestamp);
    const onset = (flicker.onset ??= timestamp);
    this.#draw(this.#handle.use((raw) => raw.levels(onset)));
    lastLit = flicker.latestFrame = timestamp;
  }

  #end(interruption: Interruption): void {
    const flicker = this.#flicker;
    this.stop();
    flicker?.onInterruption?.(interruption);
  }
}
