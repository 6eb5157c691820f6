// Where on the screen a target is. Every box here is in the viewport's CSS pixels.

/** A rectangle, from its top left corner. */
export interface Box {
  x: number;
  y: number;
  width: number;
  height: number;
}

/** A part of an element, such as a sprite on a canvas. */
export interface Part {
  element: Element;
  /**
   * Where the part is now, or `undefined` if it is not shown. It is in a canvas's own pixels, and for any
   * other element in CSS pixels from its corner. It is called in every frame.
   */
  box(): Box | undefined;
}

/** What a flicker is drawn over: an HTML or SVG element, or a part of one. */
export type Place = Element | Part;

export const isPlace = (value: unknown): value is Place =>
  value instanceof Element ||
  ((value as Partial<Part> | null)?.element instanceof Element && typeof (value as Part).box === "function");

/** What can be seen of an element within its scrolling or clipping ancestors and the viewport, if anything. */
export function visibleBox(element: Element): DOMRect | undefined {
  return new Survey().locate(element)?.visible;
}

/** The page's layout at one moment. Targets share their ancestors, and each of those is measured once. */
export class Survey {
  readonly #viewport = new DOMRect(0, 0, innerWidth, innerHeight);
  readonly #modals = [...document.querySelectorAll(":modal")];
  readonly #openings = new Map<Element, DOMRect>();

  /** A place's whole box and what can be seen of it, or `undefined` if it is hidden or behind a modal dialog. */
  locate(place: Place): { whole: DOMRect; visible: DOMRect } | undefined {
    const element = place instanceof Element ? place : place.element;
    if (!element.checkVisibility({ checkVisibilityCSS: true, checkOpacity: true })) return undefined;
    if (this.#modals.length > 0 && !this.#isInModal(element)) return undefined;
    const bounds = element.getBoundingClientRect();
    const whole = place instanceof Element ? bounds : boxOfPart(place, bounds);
    if (!whole) return undefined;
    const visible = overlap(overlap(whole, bounds), this.#openingFor(element));
    return visible.width > 0 && visible.height > 0 ? { whole, visible } : undefined;
  }

  #isInModal(element: Element | null): boolean {
    return element !== null && (this.#modals.includes(element) || this.#isInModal(parentOf(element)));
  }

  /** The part of the screen in which an element's ancestors let it show. */
  #openingFor(element: Element): DOMRect {
    const container = containerOf(element);
    if (!container) return this.#viewport;
    let opening = this.#openings.get(container);
    if (!opening) {
      opening = clipBy(container, this.#openingFor(container));
      this.#openings.set(container, opening);
    }
    return opening;
  }
}

/** The parent as it is rendered, through slots and shadow roots. */
function parentOf({ assignedSlot, parentElement, parentNode }: Element): Element | null {
  return assignedSlot ?? parentElement ?? (parentNode instanceof ShadowRoot ? parentNode.host : null);
}

/** The nearest ancestor that can clip an element. Positioning lets it escape from some. */
function containerOf(element: Element): Element | null {
  const { position } = getComputedStyle(element);
  if (position !== "absolute" && position !== "fixed") return parentOf(element);
  if (element.matches(":modal, :popover-open")) return null;
  for (let ancestor = parentOf(element); ancestor; ancestor = parentOf(ancestor)) {
    const style = getComputedStyle(ancestor);
    if (position === "absolute" && style.position !== "static") return ancestor;
    if (style.transform !== "none" || style.filter !== "none" || containsPaint(style)) return ancestor;
  }
  return null;
}

const containsPaint = ({ contain }: CSSStyleDeclaration): boolean => /paint|content|strict/.test(contain);

/** What is left of `opening` for the contents of `container`. */
function clipBy(container: Element, opening: DOMRect): DOMRect {
  const style = getComputedStyle(container);
  const [across, down] = [style.overflowX, style.overflowY].map(
    (each) => each !== "visible" || containsPaint(style),
  );
  if (!(across || down) || !canClip(container, style)) return opening;
  // Borders and scroll bars hide the contents too. The client's sizes take no account of transforms.
  const { x, y, width, height } = container.getBoundingClientRect();
  const scale = container instanceof HTMLElement ? width / (container.offsetWidth || 1) : undefined;
  const { clientLeft, clientTop, clientWidth, clientHeight } = container;
  const inner = scale
    ? new DOMRect(x + scale * clientLeft, y + scale * clientTop, scale * clientWidth, scale * clientHeight)
    : new DOMRect(x, y, width, height);
  const [horizontal, vertical] = [across ? inner : opening, down ? inner : opening];
  return overlap(opening, new DOMRect(horizontal.x, vertical.y, horizontal.width, vertical.height));
}

function canClip(container: Element, { display }: CSSStyleDeclaration): boolean {
  if (container instanceof SVGElement) return container instanceof SVGSVGElement;
  const { body, documentElement: root } = document;
  // The root's overflow belongs to the viewport, and so does the body's if the root has none.
  if (container === root || (container === body && getComputedStyle(root).overflow === "visible"))
    return false;
  return display !== "inline" && display !== "contents";
}

function boxOfPart(part: Part, bounds: DOMRect): DOMRect | undefined {
  const [box, { element }] = [part.box(), part];
  if (!box) return undefined;
  if (!(element instanceof HTMLCanvasElement))
    return new DOMRect(bounds.x + box.x, bounds.y + box.y, box.width, box.height);
  const zoom = bounds.width / element.offsetWidth;
  const across = (zoom * element.clientWidth) / element.width;
  const down = (zoom * element.clientHeight) / element.height;
  const [left, top] = [bounds.x + zoom * element.clientLeft, bounds.y + zoom * element.clientTop];
  return new DOMRect(left + across * box.x, top + down * box.y, across * box.width, down * box.height);
}

export function overlap(a: DOMRect, b: DOMRect): DOMRect {
  const [left, top] = [Math.max(a.left, b.left), Math.max(a.top, b.top)];
  const [right, bottom] = [Math.min(a.right, b.right), Math.min(a.bottom, b.bottom)];
  return new DOMRect(left, top, Math.max(0, right - left), Math.max(0, bottom - top));
}
