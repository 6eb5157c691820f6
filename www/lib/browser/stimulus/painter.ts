// Which way a stimulus's greys reach the screen: an overlay, the elements' backgrounds, or the page's own `draw`.

import { SsvepError } from "../../error.js";
import { Background } from "./backgrounds.js";
import { type Look, Overlay } from "./overlay.js";
import { isPlace, type Place } from "./places.js";

export type Draw = (levels: Uint8Array | undefined) => void;

interface Drawing {
  elements?: Iterable<HTMLElement> | undefined;
  over?: Iterable<Place | undefined> | undefined;
  look?: Look | undefined;
  draw?: Draw | undefined;
}

const LOOKS: readonly unknown[] = ["gentle", "strong"] satisfies Look[];

const isList = (value: unknown): boolean => typeof value === "object" && Symbol.iterator in Object(value);

function refuse(message: string): never {
  throw new SsvepError("invalid-option", message);
}

export class Painter {
  readonly elements: readonly HTMLElement[];
  readonly #targets: number;
  readonly #draw: Draw | undefined;
  readonly #backgrounds: Background[];
  #overlay: Overlay | undefined;
  #over: readonly (Place | undefined)[] | undefined;
  #look: Look = "strong";

  constructor(targets: number, { elements, over, look = "strong", draw }: Drawing) {
    this.#targets = targets;
    this.#draw = typeof draw === "function" ? draw : undefined;
    this.elements = elements && isList(elements) ? [...elements] : [];
    const usable = this.elements.filter(
      (element) => Object(element) === element && "style" in element,
    ).length;
    if ((elements || !(this.#draw ?? over)) && usable !== targets)
      refuse(`there are ${usable} elements for ${targets} frequencies; give one each, or use over or draw`);
    this.#backgrounds = this.#draw ? [] : this.elements.map((element) => new Background(element));
    if (over !== undefined) this.over = over;
    this.look = look;
    if (!this.#places) this.#warnOfObstacles();
  }

  get look(): Look {
    return this.#look;
  }

  set look(look: Look) {
    if (!LOOKS.includes(look)) refuse(`look is ${JSON.stringify(look)}; choose from ${LOOKS.join(", ")}`);
    if (look === "gentle" && !this.#over && this.elements.length === 0)
      refuse("the gentle look cannot change what draw paints; give elements or over to draw it on");
    this.#look = look;
    this.#prepare();
  }

  get over(): readonly (Place | undefined)[] {
    return this.#places ?? [];
  }

  set over(over: Iterable<Place | undefined>) {
    if (!isList(over)) refuse("over must be a list of elements");
    const places = [...over];
    if (places.length > this.#targets)
      refuse(`over has ${places.length} places for ${this.#targets} frequencies`);
    const wrong = places.findIndex((place) => place !== undefined && !isPlace(place));
    if (wrong >= 0) refuse(`over[${wrong}] must be an element of this page, { element, box() } or undefined`);
    this.#over = places;
    this.#prepare();
  }

  /** Shows these greys, or ends the flicker. */
  paint(levels: Uint8Array | undefined): void {
    const places = this.#places;
    if (levels && places?.some(Boolean)) this.#overlay?.draw(levels, places, this.#look);
    else this.#overlay?.hide();
    for (const [target, background] of this.#backgrounds.entries())
      background.show(places ? undefined : levels?.[target]);
    this.#draw?.(levels);
  }

  close(): void {
    this.#overlay?.remove();
  }

  /** What the overlay covers, if it is in use. */
  get #places(): readonly (Place | undefined)[] | undefined {
    return this.#over ?? (this.#look === "gentle" ? this.elements : undefined);
  }

  /** Making the texture takes longer than a frame, so it is not left to the first one. */
  #prepare(): void {
    if (this.#places?.some(Boolean)) this.#overlay ??= new Overlay();
  }

  #warnOfObstacles(): void {
    for (const [target, background] of this.#backgrounds.entries()) {
      const obstacle = background.obstacle();
      if (obstacle === undefined) continue;
      const advice = "pass the elements as over, and the flicker is drawn on top of them";
      console.warn(
        `ssvep-wasm: elements[${target}] will not be seen to flicker, because ${obstacle}; ${advice}`,
      );
    }
  }
}
