// Values over the head, seen from above with the nose at the top.

import { scalpMap, scalpPosition } from "ssvep-wasm";
import { element } from "../../ui/dom.js";
import { colourKey, peakOf, rgbOf } from "./colour-scale.js";
import { COLOURS, figure, type Labels, shape, text, WIDTH } from "./figure.js";

export interface Head {
  name: string;
  /** One for each site. */
  values: readonly number[];
}

const COLUMNS = 3;
const CAPTION_HEIGHT = 22;
/** The ears and the nose of a head of radius 1. */
const OUTLINE = "M-.16-.99 0-1.17.16-.99M-.99-.16C-1.14-.24-1.14.24-.99.16M.99-.16C1.14-.24 1.14.24.99.16";

/** A map of one electrode would say nothing. */
export const canMap = (sites: readonly string[]): boolean =>
  sites.filter((site) => scalpPosition(site)).length > 1;

/** Several heads on one scale of colours. */
export function scalpPlot(
  labels: Pick<Labels, "title" | "subtitle">,
  sites: readonly string[],
  heads: readonly Head[],
  leastPeak = 0,
): HTMLElement {
  const positions = sites.map(scalpPosition);
  const placed = heads.flatMap(({ values }) => values.filter((_, channel) => positions[channel]));
  const peak = peakOf(placed, leastPeak);
  const columns = Math.min(Math.max(heads.length, 2), COLUMNS);
  const side = (WIDTH - 60) / columns;
  const rowHeight = side + CAPTION_HEIGHT;
  const bottom = 44 + Math.ceil(heads.length / columns) * rowHeight;
  const frame = { left: 4, right: WIDTH - 56, top: 44, bottom };

  const marks = heads.flatMap(({ name, values }, index) => {
    const x = frame.left + ((index % columns) + 0.5) * side;
    const y = frame.top + Math.floor(index / columns) * rowHeight + side / 2;
    const line = { fill: "none", stroke: COLOURS.muted, "stroke-width": 0.02 };
    const electrodes = positions.flatMap((position, channel) => {
      if (!position) return [];
      const dot = { cx: position[0], cy: -position[1], r: 0.03, fill: COLOURS.text };
      const title = shape("title", {}, `${sites[channel] ?? ""}: ${values[channel]?.toFixed(2) ?? ""}`);
      return [shape("circle", { ...dot, stroke: COLOURS.background, "stroke-width": 0.015 }, title)];
    });
    const head = shape(
      "g",
      { transform: `translate(${x} ${y}) scale(${side / 2.4})` },
      image(sites, values, peak),
      shape("circle", { ...line, r: 1 }),
      shape("path", { ...line, d: OUTLINE }),
      ...electrodes,
    );
    return [head, text(x, y + side / 2 + 10, "middle", name)];
  });
  const key = colourKey(placed, peak, { ...frame, bottom: bottom - CAPTION_HEIGHT });
  return figure({ ...labels, x: "", y: "" }, frame, bottom + 4, [...marks, ...key]);
}

function image(sites: readonly string[], values: readonly number[], peak: number): SVGElement {
  const { pixels, size, radius } = scalpMap(sites, values);
  const picture = new ImageData(size, size);
  for (const [index, value] of pixels.entries())
    if (!Number.isNaN(value)) picture.data.set([...rgbOf(value / peak), 255], 4 * index);
  const canvas = element("canvas", { width: size, height: size });
  canvas.getContext("2d")?.putImageData(picture, 0, 0);
  const place = { x: -radius, y: -radius, width: 2 * radius, height: 2 * radius };
  return shape("image", { ...place, href: canvas.toDataURL() });
}
