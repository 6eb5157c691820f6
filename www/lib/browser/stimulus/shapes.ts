// A target's outline and its label, in the viewport's CSS pixels.

import { overlap, type Place } from "./places.js";

/**
 * What is left clear around a label, in heights of its line: the first of these that takes no more than
 * `most` of the target. The last spares only the middle of each line, so that a bare link still flickers.
 */
const MARGINS = [
  { across: 0.25, down: 0.05, most: 0.3 },
  { across: 0.05, down: 0, most: 0.7 },
  { across: 0, down: -0.22, most: Infinity },
];
/** A picture that fills more of a target than this is the target itself, and not an icon on it. */
const LARGEST_ICON = 1 / 3;

export const areaOf = ({ width, height }: DOMRect): number => width * height;

/** An element's box with its rounded corners. */
export function roundedBox(place: Place, { x, y, width, height }: DOMRect): Path2D {
  const radius = place instanceof Element ? getComputedStyle(place).borderTopLeftRadius : "";
  const unit = radius.endsWith("%") ? Math.min(width, height) / 100 : 1;
  const path = new Path2D();
  path.roundRect(x, y, width, height, unit * parseFloat(radius) || 0);
  return path;
}

/** The outline of a filled SVG shape. Its box would not do: those of a pie's slices overlap. */
export function svgOutline(place: Place): Path2D | undefined {
  if (!(place instanceof SVGGeometryElement) || getComputedStyle(place).fill === "none") return undefined;
  const { x, y, width, height } = place.getBBox();
  let shape = new Path2D();
  if (place instanceof SVGPathElement) shape = new Path2D(place.getAttribute("d") ?? "");
  else if (place instanceof SVGPolygonElement) shape = new Path2D(`M${place.getAttribute("points") ?? ""}Z`);
  else if (place instanceof SVGRectElement) shape.roundRect(x, y, width, height, place.rx.animVal.value);
  else if (place instanceof SVGCircleElement || place instanceof SVGEllipseElement)
    shape.ellipse(x + width / 2, y + height / 2, width / 2, height / 2, 0, 0, 2 * Math.PI);
  else return undefined;
  const outline = new Path2D();
  outline.addPath(shape, place.getScreenCTM() ?? undefined);
  return outline;
}

/** The boxes that are left clear for an element's lines of text and its icons. */
export function labelBoxes(place: Place, whole: DOMRect): DOMRect[] {
  if (!(place instanceof Element)) return [];
  const boxes = [...place.querySelectorAll("img, svg")]
    .map((icon) => icon.getBoundingClientRect())
    .filter((box) => areaOf(box) < LARGEST_ICON * areaOf(whole));
  const [texts, range] = [document.createTreeWalker(place, NodeFilter.SHOW_TEXT), new Range()];
  while (texts.nextNode()) {
    range.selectNodeContents(texts.currentNode);
    boxes.push(...range.getClientRects());
  }
  if (place instanceof HTMLInputElement) boxes.push(...captionOf(place, whole));

  for (const { across, down, most } of MARGINS) {
    const clear = boxes.map(({ x, y, width, height }) => {
      const [dx, dy] = [across * height, down * height];
      return overlap(whole, new DOMRect(x - dx, y - dy, width + 2 * dx, height + 2 * dy));
    });
    if (clear.reduce((sum, box) => sum + areaOf(box), 0) <= most * areaOf(whole)) return clear;
  }
  return [];
}

/** An input's text is in no node that could be measured, so this is a guess at its box. */
function captionOf(input: HTMLInputElement, { x, y, width, height }: DOMRect): DOMRect[] {
  if (["checkbox", "radio", "range", "color", "image"].includes(input.type)) return [];
  const { fontSize, textAlign } = getComputedStyle(input);
  const line = parseFloat(fontSize);
  const length = textAlign === "center" && input.value ? 0.6 * line * input.value.length : width;
  return [new DOMRect(x + (width - length) / 2, y + (height - line) / 2, length, line)];
}
