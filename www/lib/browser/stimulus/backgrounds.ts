// Flicker in the elements' own backgrounds, which are given back as they were.

/** One property of an inline style, which the flicker takes over for a while. */
class Borrowed {
  readonly #style: CSSStyleDeclaration;
  readonly #names: [longhand: string, shorthand: string];
  #own: [name: string, value: string, priority: string] | undefined;
  #written: string | undefined;

  constructor({ style }: HTMLElement, ...names: [longhand: string, shorthand: string]) {
    this.#style = style;
    this.#names = names;
  }

  set(value: string): void {
    this.#noteOwn();
    this.#style.setProperty(this.#names[0], (this.#written = value));
  }

  giveBack(): void {
    if (this.#written === undefined) return;
    this.#noteOwn();
    if (this.#own) this.#style.setProperty(...this.#own);
    else this.#style.removeProperty(this.#names[0]);
    this.#written = undefined;
  }

  /** The page may set the property at any time. A shorthand with `var()` leaves its longhands unreadable. */
  #noteOwn(): void {
    const style = this.#style;
    if (style.getPropertyValue(this.#names[0]) === this.#written) return;
    const name = this.#names.find((each) => style.getPropertyValue(each) !== "");
    this.#own =
      name === undefined ? name : [name, style.getPropertyValue(name), style.getPropertyPriority(name)];
  }
}

const grey = (level: number): string => `rgb(${level}, ${level}, ${level})`;

export class Background {
  readonly #element: HTMLElement;
  readonly #colour: Borrowed;
  /** A page's own transition would smooth the flicker away. */
  readonly #transition: Borrowed;
  /** Whether the element had a style attribute, and `undefined` while nothing is borrowed. */
  #hadStyle: boolean | undefined;

  constructor(element: HTMLElement) {
    this.#element = element;
    this.#colour = new Borrowed(element, "background-color", "background");
    this.#transition = new Borrowed(element, "transition-property", "transition");
  }

  /** Shows this grey, or the page's own background again. */
  show(level: number | undefined): void {
    const element = this.#element;
    if (level !== undefined) {
      this.#hadStyle ??= element.hasAttribute("style");
      this.#transition.set("none");
      this.#colour.set(grey(level));
    } else if (this.#hadStyle !== undefined) {
      this.#colour.giveBack();
      // Reading it applies the colour now, before the transition that would fade it in is back.
      getComputedStyle(element).getPropertyValue("background-color");
      this.#transition.giveBack();
      if (!this.#hadStyle && element.getAttribute("style") === "") element.removeAttribute("style");
      this.#hadStyle = undefined;
    }
  }

  /** Why its flicker would not be seen, if so. The trial colour is gone again before the next frame. */
  obstacle(): string | undefined {
    if (this.#element instanceof SVGElement && this.#element.ownerSVGElement)
      return "SVG shapes have no background";
    this.show(1);
    const { backgroundColor, backgroundImage } = getComputedStyle(this.#element);
    this.show(undefined);
    // An element that is not on the page has no styles to judge by.
    if (backgroundColor === "") return undefined;
    if (backgroundImage !== "none") return "a gradient or an image covers its background colour";
    return backgroundColor === grey(1) ? undefined : "an !important rule or an animation sets its background";
  }
}
