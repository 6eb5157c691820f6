import type { Source } from "../source/source.js";
import type { Stimulus } from "../stimulus/stimulus.js";

/**
 * Where a simulated person looks: at the cue, or else at the target last pointed at, tapped or focused. It
 * goes to the amplifier as markers and nowhere else, so the decoder learns of it only through the EEG.
 */
export class SimulatedGaze {
  readonly #source: Source;
  readonly #stimulus: Stimulus;
  readonly #signal: AbortSignal;
  readonly #followed = new WeakSet<Element>();
  /** An element keeps the gaze when it gets another flicker. */
  #chosen: Element | number | undefined;
  /** A finger cannot hover, so its target stays chosen after it lifts, until one selection is made. */
  #tapped = false;
  #flicker: { onset: number; cue: number | undefined } | undefined;

  constructor(source: Source, stimulus: Stimulus, signal: AbortSignal) {
    this.#source = source;
    this.#stimulus = stimulus;
    this.#signal = signal;
    this.#followElements();
  }

  /** Each target's element, if it is shown. */
  get #elements(): readonly (Element | undefined)[] {
    const { over, elements } = this.#stimulus;
    if (over.length === 0) return elements;
    return over.map((place) => (place instanceof Element ? place : place?.element));
  }

  #followElements(): void {
    for (const element of [...this.#stimulus.elements, ...this.#elements])
      if (element && !this.#followed.has(element)) this.#follow(element);
  }

  #follow(element: Element): void {
    this.#followed.add(element);
    const signal = this.#signal;
    const arrive = (): void => {
      this.lookAt(element);
    };
    const leave = (): void => {
      if (this.#chosen === element) this.lookAt(undefined);
    };
    const onPointerLeave = (event: Event): void => {
      if ((event as PointerEvent).pointerType === "touch") this.#tapped = this.#chosen === element;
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
    // The pointer leaves an element that is removed without a word.
    const isFree = this.#chosen instanceof Element ? !this.#chosen.isConnected : this.#chosen === undefined;
    if (isFree && element.matches(":hover, :focus-visible")) arrive();
  }

  lookAt(target: Element | number | undefined): void {
    this.#tapped = false;
    if (typeof target === "number") target = this.#stimulus.elements[target] ?? target;
    if (target === this.#chosen) return;
    this.#chosen = target;
    if (this.#flicker?.cue === undefined) this.#send(performance.now());
  }

  noteSelection(): void {
    if (this.#tapped) this.lookAt(undefined);
  }

  begin(onset: number, cue: number | undefined): void {
    this.#followElements();
    this.#flicker = { onset, cue };
    this.#send(onset);
  }

  end(): void {
    if (this.#flicker) this.#source.mark({ gaze: null });
    this.#flicker = undefined;
  }

  /** The flicker that the gaze rests on, if any. */
  get #target(): number | undefined {
    const chosen = this.#chosen;
    if (!(chosen instanceof Element)) return chosen;
    const target = this.#elements.indexOf(chosen);
    return target < 0 ? undefined : target;
  }

  #send(time: number): void {
    if (!this.#flicker) return;
    const target = this.#flicker.cue ?? this.#target;
    if (target === undefined) {
      this.#source.mark({ time, gaze: null });
      return;
    }
    const frequency = this.#stimulus.frequencies[target] ?? NaN;
    const phase = this.#stimulus.phaseAt(target, time - this.#flicker.onset) ?? NaN;
    this.#source.mark({ time, gaze: { frequency, phase } });
  }
}
