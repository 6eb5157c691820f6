// Flicker that is drawn over the page, on one transparent canvas in the top layer.
//
// When the layout changes, the pixels that are to flicker are stencilled onto the canvas. A frame then only
// recolours those, with one rectangle for each target, which is cheap even without a graphics card.

import { SsvepError } from "../../error.js";
import { type Place, Survey } from "./places.js";
import { areaOf, labelBoxes, roundedBox, svgOutline } from "./shapes.js";
import { textureTile } from "./texture.js";

/**
 * - `gentle`: a sparse, irregular texture flickers, on less of the screen than WCAG 2.3.1 allows.
 * - `strong`: the whole target flickers, which fails that rule.
 */
export type Look = "gentle" | "strong";

const STYLE = `
  position: fixed; inset: 0; width: 100%; height: 100%; margin: 0; padding: 0; border: 0;
  background: none; pointer-events: none; image-rendering: pixelated`;

interface Area {
  target: number;
  place: Place;
  whole: DOMRect;
  visible: DOMRect;
  outline?: Path2D | undefined;
}

export class Overlay {
  readonly #host = document.createElement("ssvep-flicker");
  readonly #canvas = document.createElement("canvas");
  readonly #context: CanvasRenderingContext2D;
  readonly #texture: CanvasPattern;
  /** What the canvas is stencilled for, and `undefined` while it is hidden. */
  #stencilled: { areas: Area[]; look: Look; frame: DOMRect } | undefined;

  constructor() {
    if (!("showPopover" in HTMLElement.prototype))
      throw new SsvepError("unsupported", "drawing over elements needs popovers; Firefox has them from 125");
    const context = this.#canvas.getContext("2d");
    const texture = context?.createPattern(textureTile(), "repeat");
    if (!context || !texture) throw new SsvepError("unsupported", "this browser gives no canvas to draw on");
    [this.#context, this.#texture] = [context, texture];
    this.#canvas.popover = "manual";
    this.#canvas.style.cssText = STYLE;
    this.#host.ariaHidden = "true";
    this.#host.style.setProperty("display", "contents", "important");
    // The page's own rules, such as one for every backdrop, do not reach into a shadow root.
    this.#host.attachShadow({ mode: "open" }).append(this.#canvas);
  }

  /** Shows each target's grey over its place, wherever that is now. */
  draw(levels: Uint8Array, places: readonly (Place | undefined)[], look: Look): void {
    const context = this.#context;
    for (const { target, visible, outline } of this.#follow(places, look)) {
      const level = levels[target] ?? 0;
      context.fillStyle = `rgb(${level} ${level} ${level})`;
      if (outline) {
        context.save();
        context.clip(outline);
      }
      context.fillRect(...onPixels(visible));
      if (outline) context.restore();
    }
  }

  hide(): void {
    if (this.#stencilled && this.#host.isConnected) this.#canvas.hidePopover();
    this.#stencilled = undefined;
  }

  remove(): void {
    this.hide();
    this.#host.remove();
  }

  /** The areas to colour, stencilled afresh if anything has moved. */
  #follow(places: readonly (Place | undefined)[], look: Look): Area[] {
    const survey = new Survey();
    const areas = places.flatMap((place, target): Area[] => {
      const boxes = place && survey.locate(place);
      return boxes ? [{ target, place, ...boxes }] : [];
    });
    // The smaller come last, so that a target within another keeps its own flicker.
    areas.sort((a, b) => areaOf(b.whole) - areaOf(a.whole));

    const before = this.#stencilled;
    const isNew = ({ place }: Area): boolean => !before?.areas.some((area) => area.place === place);
    if (!before || !this.#host.isConnected || areas.some(isNew)) this.#raise();
    const frame = this.#canvas.getBoundingClientRect();
    const isAsBefore =
      before?.look === look &&
      isSameBox(frame, before.frame) &&
      areas.length === before.areas.length &&
      areas.every((area, index) => isSameArea(area, before.areas[index]));
    if (isAsBefore) return before.areas;

    this.#clear(frame);
    for (const area of areas) this.#stencil(area, look);
    this.#context.globalCompositeOperation = "source-atop";
    this.#stencilled = { areas, look, frame };
    return areas;
  }

  /** What entered the top layer last is on top, so this rises above any dialog that has opened. */
  #raise(): void {
    if (!this.#host.isConnected) document.documentElement.append(this.#host);
    this.#canvas.togglePopover(false);
    this.#canvas.showPopover();
  }

  /** The canvas has a pixel for each CSS pixel, so that neither cost nor coverage depends on the display. */
  #clear(frame: DOMRect): void {
    const [x, y, width, height] = onPixels(frame);
    if (this.#canvas.width !== width || this.#canvas.height !== height)
      Object.assign(this.#canvas, { width, height });
    this.#context.setTransform(1, 0, 0, 1, -x, -y);
    this.#context.clearRect(x, y, width, height);
  }

  #stencil(area: Area, look: Look): void {
    const [context, { place, whole, visible }] = [this.#context, area];
    area.outline = svgOutline(place);
    const opening = new Path2D();
    opening.rect(...onPixels(visible));

    context.save();
    context.globalCompositeOperation = "source-over";
    context.clip(opening);
    context.clip(area.outline ?? roundedBox(place, whole));
    context.clearRect(...onPixels(visible));
    context.fillStyle = look === "gentle" ? this.#texture : "black";
    context.fillRect(...onPixels(visible));
    for (const label of labelBoxes(place, whole)) context.clearRect(...onPixels(label));
    context.restore();
  }
}

/** Edges between pixels would mix the greys of neighbours. */
function onPixels({
  left,
  top,
  right,
  bottom,
}: DOMRect): [x: number, y: number, width: number, height: number] {
  const [x, y] = [Math.round(left), Math.round(top)];
  return [x, y, Math.round(right) - x, Math.round(bottom) - y];
}

const isSameBox = (a: DOMRect, b: DOMRect): boolean =>
  a.x === b.x && a.y === b.y && a.width === b.width && a.height === b.height;

const isSameArea = (a: Area, b: Area | undefined): boolean =>
  a.target === b?.target &&
  a.place === b.place &&
  isSameBox(a.whole, b.whole) &&
  isSameBox(a.visible, b.visible);
