// Values as colours: blue above zero, and orange below.

import { extent, type Frame, shape, text } from "./figure.js";

export const ZERO = "#0e1116";
const [POSITIVE, NEGATIVE] = ["#7cc4ff", "#ff9d5c"];
const KEY_STEPS = 32;

const partsOf = (colour: string): number[] => [1, 3, 5].map((at) => parseInt(colour.slice(at, at + 2), 16));

/** The value that gets the full colour: the greatest, or `least` so that mere noise stays dark. */
export function peakOf(values: readonly number[], least = 0): number {
  return Math.max(extent(values)[1], least) || 1;
}

/** Red, green and blue for a share of the peak. Below -1 the colour stays the same. */
export function rgbOf(share: number): number[] {
  const full = partsOf(share < 0 ? NEGATIVE : POSITIVE);
  return partsOf(ZERO).map((zero, part) =>
    Math.round(zero + Math.min(Math.abs(share), 1) * ((full[part] ?? 0) - zero)),
  );
}

export const colourOf = (share: number): string => `rgb(${rgbOf(share).join()})`;

/** A bar to the right of the frame, over the range of the values and zero. */
export function colourKey(
  values: readonly number[],
  peak: number,
  { right, top, bottom }: Frame,
): SVGElement[] {
  const [low, high] = extent([0, ...values]);
  const height = (bottom - top) / KEY_STEPS;
  const steps = Array.from({ length: KEY_STEPS }, (_, step) => {
    const fill = colourOf((high - ((high - low) * step) / (KEY_STEPS - 1)) / peak);
    const place = { x: right + 10, y: top + height * step, width: 8, height };
    return shape("rect", { ...place, fill, "shape-rendering": "crispEdges" });
  });
  const label = (y: number, value: number): SVGElement =>
    text(right + 22, y, "start", String(Number(value.toPrecision(Math.abs(value) < 100 ? 2 : 3))));
  return [...steps, label(top + 8, high), label(bottom, low)];
}
