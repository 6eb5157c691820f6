// Keeps the flicker on the page's present targets.

import type { Stimulus } from "../stimulus/stimulus.js";
import { findTargets, MOST_TARGETS } from "./targets.js";

export class Seating {
  readonly #selector: string;
  readonly #stimulus: Stimulus;
  /** The element that has each flicker, if any. */
  #seats: readonly (Element | undefined)[] = [];
  #found: readonly Element[] = [];

  constructor(selector: string, stimulus: Stimulus) {
    this.#selector = selector;
    this.#stimulus = stimulus;
  }

  get seats(): readonly (Element | undefined)[] {
    return this.#seats;
  }

  /** How many targets the page has, which may be too many to seat. */
  get count(): number {
    return this.#found.length;
  }

  get isEmpty(): boolean {
    return !this.#seats.some(Boolean);
  }

  /** Looks at the page again. A target that comes in mid-flicker has missed the onset, and waits for the next. */
  update(): void {
    this.#found = findTargets(this.#selector);
    const found = this.count > MOST_TARGETS ? [] : this.#found;
    const arriving = this.#stimulus.flickering
      ? []
      : found.filter((element) => !this.#seats.includes(element));
    // A newcomer gets the lowest flicker that is free, because the first ones are the best.
    this.#show(
      Array.from({ length: MOST_TARGETS }, (_, label) => {
        const element = this.#seats[label];
        return element && found.includes(element) ? element : arriving.shift();
      }),
    );
  }

  /** Gives a flicker to some target, if none has it, and returns that target. */
  lend(label: number, turn: number): Element | undefined {
    const seated = this.#seats.filter((element) => element !== undefined);
    const element = this.#seats[label] ?? seated[turn % seated.length];
    this.#show(
      this.#seats.map((other, at) => (at === label ? element : other === element ? undefined : other)),
    );
    return element;
  }

  /** Unseats all, and then gives one element this flicker, if there is one. */
  seatOnly(element?: Element, label = 0): void {
    this.#show(Array.from({ length: MOST_TARGETS }, (_, at) => (at === label ? element : undefined)));
  }

  /** The flicker of an element or, if it is no target, those of whichever lie at the middle of `box`. */
  labelsAt(element: Element, box: DOMRect): number[] {
    const [x, y] = [box.x + box.width / 2, box.y + box.height / 2];
    const liesThere = (other: Element | undefined): boolean => {
      const { left = NaN, right = NaN, top = NaN, bottom = NaN } = other?.getBoundingClientRect() ?? {};
      return left <= x && x <= right && top <= y && y <= bottom;
    };
    if (this.#seats.includes(element)) return [this.#seats.indexOf(element)];
    return this.#seats.flatMap((other, label) => (liesThere(other) ? label : []));
  }

  #show(seats: readonly (Element | undefined)[]): void {
    if (seats.some((element, label) => element !== this.#seats[label])) this.#stimulus.over = seats;
    this.#seats = seats;
  }
}
