import type { Source } from "../source/source.js";
import type { Stimulus } from "../stimulus/stimulus.js";

/**
 * Where a simulated person looks: at the cue, or else at the target last pointed at, tapped or focused. It
 * goes to the amplifier as markers and nowhere else, so the decoder learns of it only through the EEG.
 */
export class SimulatedGaze {
  readonly #source: Source;
  readonly #stimulus: Stimulus;
  #chosen: number | undefined;
  /** A finger cannot hover, so its target stays chosen after it lifts, until one selection is made. */
  #tapped = false;
  #flicker: { onset: number; cue: number | undefined } | undefined;

  constructor(source: Source, stimulus: Stimulus, signal: AbortSignal) {
    this.#source = source;
    this.#stimulus = stimulus;
    for (const [target, element] of stimulus.elements.entries()) this.#follow(element, target, signal);
  }

  #follow(element: HTMLElement, target: number, signal: AbortSignal): void {
    const arrive = (): void => {
      this.lookAt(target);
    };
    const leave = (): void => {
      if (this.#chosen === target) this.lookAt(undefined);
    };
    const onPointerLeave = ({ pointerType }: PointerEvent): void => {
      if (pointerType === "touch") this.#tapped = this.#chosen === target;
      else leave();
    };
    const onFocus = (): void => {
      // A click also leaves the focus behind, where nobody means to look.
      if (element.matches(":focus-visible")) arrive();
    };
    element.addEventListener("pointerenter", arrive, { signal });
    element.addEventListener("pointerleave", onPointerLeave, { signal });
    element.addEventListener("focus", onFocus, { signal });
    element.addEventListener("blur", leave, { signal });
    if (element.matches(":hover, :focus-visible")) arrive();
  }

  lookAt(target: number | undefined): void {
    this.#tapped = false;
    if (target === this.#chosen) return;
    this.#chosen = target;
    if (this.#flicker?.cue === undefined) this.#send(performance.now());
  }

  noteSelection(): void {
    if (this.#tapped) this.lookAt(undefined);
  }

  begin(onset: number, cue: number | undefined): void {
    this.#flicker = { onset, cue };
    this.#send(onset);
  }

  end(): void {
    if (this.#flicker) this.#source.mark({ gaze: null });
    this.#flicker = undefined;
  }

  #send(time: number): void {
    if (!this.#flicker) return;
    const target = this.#flicker.cue ?? this.#chosen;
    if (target === undefined) {
      this.#source.mark({ time, gaze: null });
      return;
    }
    const frequency = this.#stimulus.frequencies[target] ?? NaN;
    const phase = this.#stimulus.phaseAt(target, time - this.#flicker.onset) ?? NaN;
    this.#source.mark({ time, gaze: { frequency, phase } });
  }
}
