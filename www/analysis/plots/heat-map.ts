// A matrix as coloured cells.

import { short } from "../text.js";
import { colourKey, colourOf, peakOf, ZERO } from "./colour-scale.js";
import { COLOURS, figure, type Labels, LETTER_WIDTH, shape, text, WIDTH } from "./figure.js";

export interface Matrix {
  rows: readonly string[];
  columns: readonly string[];
  values: readonly (readonly number[])[];
}

const LONGEST_LABEL = 11;

export function heatMap(
  labels: Labels,
  { rows, columns, values }: Matrix,
  { showsValues = false, leastPeak = 0 } = {},
): HTMLElement {
  const frame = { left: 24 + widthOf(rows), right: WIDTH - 56, top: 44, bottom: 300 };
  const width = (frame.right - frame.left) / columns.length;
  const height = (frame.bottom - frame.top) / rows.length;
  const all = values.flat();
  const peak = peakOf(all, leastPeak);

  const cells = values.flatMap((row, down) =>
    row.flatMap((value, across) => {
      if (value === 0 || Number.isNaN(value)) return [];
      const [x, y] = [frame.left + across * width, frame.top + down * height];
      const cell = shape("rect", {
        x,
        y,
        width,
        height,
        fill: colourOf(value / peak),
        "shape-rendering": "crispEdges",
      });
      const fill = Math.abs(value) > 0.6 * peak ? ZERO : COLOURS.text;
      const fits = showsValues && height > 14 && width > LETTER_WIDTH * short(value).length;
      return fits
        ? [cell, text(x + width / 2, y + height / 2 + 4, "middle", short(value), { fill })]
        : [cell];
    }),
  );
  return figure(labels, frame, frame.bottom + 40, [
    shape("rect", {
      x: frame.left,
      y: frame.top,
      width: frame.right - frame.left,
      height: frame.bottom - frame.top,
      fill: ZERO,
    }),
    ...cells,
    ...colourKey(all, peak, frame),
    ...thinned(rows, 13 / height).map(([index, label]) =>
      text(frame.left - 5, frame.top + (index + 0.5) * height + 4, "end", label),
    ),
    ...thinned(columns, (widthOf(columns) + 4) / width).map(([index, label]) =>
      text(frame.left + (index + 0.5) * width, frame.bottom + 15, "middle", label),
    ),
  ]);
}

function widthOf(labels: readonly string[]): number {
  return LETTER_WIDTH * Math.min(Math.max(...labels.map((label) => label.length)), LONGEST_LABEL);
}

/** As many labels as fit, if each takes the room of this many cells. */
function thinned(labels: readonly string[], cells: number): [index: number, label: string][] {
  const cut = (label: string): string =>
    label.length > LONGEST_LABEL ? `…${label.slice(1 - LONGEST_LABEL)}` : label;
  return labels.flatMap((label, index) => (index % Math.ceil(cells) === 0 ? [[index, cut(label)]] : []));
}
