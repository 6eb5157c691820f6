// A matrix as coloured cells: blue above zero, and orange below.

import { short } from "../text.js";
import { COLOURS, figure, type Labels, shape, text, WIDTH } from "./figure.js";

export interface Matrix {
  rows: readonly string[];
  columns: readonly string[];
  values: readonly (readonly number[])[];
}

const [POSITIVE, NEGATIVE, ZERO] = ["#7cc4ff", "#ff9d5c", "#0e1116"];
const LETTER_WIDTH = 6.5;
const LONGEST_LABEL = 11;

export function heatMap(labels: Labels, { rows, columns, values }: Matrix, showsValues = false): HTMLElement {
  const frame = { left: 24 + widthOf(rows), right: WIDTH - 56, top: 44, bottom: 300 };
  const width = (frame.right - frame.left) / columns.length;
  const height = (frame.bottom - frame.top) / rows.length;
  const all = values.flat();
  const peak = all.reduce((most, value) => Math.max(most, Math.abs(value)), 0) || 1;
  const paint = (value: number): Record<string, string | number> => ({
    fill: value < 0 ? NEGATIVE : POSITIVE,
    opacity: (Math.abs(value) / peak).toFixed(3),
    "shape-rendering": "crispEdges",
  });

  const cells = values.flatMap((row, down) =>
    row.flatMap((value, across) => {
      if (value === 0) return [];
      const [x, y] = [frame.left + across * width, frame.top + down * height];
      const cell = shape("rect", { x, y, width, height, ...paint(value) });
      const fill = Math.abs(value) > peak / 2 ? ZERO : COLOURS.text;
      const fits = showsValues && height > 14;
      return fits
        ? [cell, text(x + width / 2, y + height / 2 + 4, "middle", short(value), { fill })]
        : [cell];
    }),
  );
  const least = all.some((value) => value < 0) ? -peak : 0;
  const steps = 32;
  const key = Array.from({ length: steps }, (_, step) => {
    const place = { x: frame.right + 10, y: frame.top + 8 * step, width: 8, height: 8 };
    return shape("rect", { ...place, ...paint(peak - ((peak - least) * step) / (steps - 1)) });
  });
  return figure(labels, frame, frame.bottom + 40, [
    shape("rect", {
      x: frame.left,
      y: frame.top,
      width: frame.right - frame.left,
      height: frame.bottom - frame.top,
      fill: ZERO,
    }),
    ...cells,
    ...key,
    text(frame.right + 22, frame.top + 8, "start", String(Number(peak.toPrecision(3)))),
    text(frame.right + 22, frame.bottom, "start", String(Number(least.toPrecision(3)))),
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
