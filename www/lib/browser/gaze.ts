import type { Source } from "./source.js";
import type { Stimulus } from "./stimulus.js";

/**
 * Where a simulated person looks: at the cue, or else at the target last pointed at or focused. It goes
 * to the amplifier as markers and nowhere else, so the decoder learns of it only through the EEG.
 */
export class SimulatedGaze {
  readonly #source: Source;
  readonly #stimulus: Stimulus;
  #chosen: number | undefined;
  #flicker: { onset: number; cue: number | undefined } | undefined;

  constructor(source: Source, stimulus: Stimulus, signal: AbortSignal) {
    this.#source = source;
    this.#stimulus = stimulus;
    for (const [target, element] of stimulus.elements.entries()) {
      const arrive = (): void => {
        // A click also leaves the focus behind, where nobody means to look.
        if (element.matches(":hover, :focus-visible")) this.lookAt(target);
      };
      const leave = (): void => {
        if (this.#chosen === target) this.lookAt(undefined);
      };
      for (const name of ["pointerenter", "focus"]) element.addEventListener(name, arrive, { signal });
      for (const name of ["pointerleave", "blur"]) element.addEventListener(name, leave, { signal });
      arrive();
    }
  }

  lookAt(target: number | undefined): void {
    if (target === this.#chosen) return;
    this.#chosen = target;
    if (this.#flicker?.cue === undefined) this.#send(performance.now());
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
