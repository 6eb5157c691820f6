import { RawStimulus } from "../../wasm/decoders.js";
import { decoders } from "../decoders-module.js";
import { SsvepError } from "../error.js";
import type { Numbers } from "../options.js";
import { Handle } from "../runtime.js";
import { refuseUnknown } from "./connect.js";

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
      this.#flicker = { onset: undefined, begin, onInterruption };
      if (document.hidden) this.#end("hidden-tab");
    });
  }

  stop(): void {
    const flicker = this.#flicker;
    this.#flicker = undefined;
    flicker?.begin(undefined);
    if (flicker?.onset !== undefined) this.#draw(undefined);
  }

  /** Stops the flicker and the measuring. Calling it again is harmless. */
  close(): void {
    this.stop();
    this.#closed.abort();
    cancelAnimationFrame(this.#request);
    this.#handle.free();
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

  /** @internal Resolves once the next frame has been checked and drawn. */
  nextFrame(): Promise<void> {
    return new Promise((resolve) => this.#awaitingFrame.push(resolve));
  }

  readonly #onFrame = (timestamp: number): void => {
    this.#request = requestAnimationFrame(this.#onFrame);
    const dropped = this.#handle.use((raw) => raw.tick(timestamp));
    if (dropped && this.#flicker?.onset !== undefined) this.#flicker.onInterruption?.("dropped-frame");
    if (this.#flicker) this.#show(this.#flicker, timestamp);
    for (const resolve of this.#awaitingFrame.splice(0)) resolve();
  };

  #show(flicker: Flicker, timestamp: number): void {
    if (flicker.onset === undefined) flicker.begin(timestamp);
    const onset = (flicker.onset ??= timestamp);
    this.#draw(this.#handle.use((raw) => raw.levels(onset)));
    lastLit = timestamp;
  }

  #end(interruption: Interruption): void {
    const flicker = this.#flicker;
    this.stop();
    flicker?.onInterruption?.(interruption);
  }
}
