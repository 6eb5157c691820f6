// A matrix as coloured cells.

import * as Plot from "@observablehq/plot";
import { short } from "../text.js";
import { figure, HEADER, type Labels, LETTER_WIDTH, peakOf, shades, WIDTH } from "./figure.js";

export interface Matrix {
  rows: readonly string[];
  columns: readonly string[];
  values: readonly (readonly number[])[];
}

const [HEIGHT, AXIS_HEIGHT, LINE_HEIGHT] = [240, 40, 13];
const LONGEST_LABEL = 11;

export function heatMap(
  labels: Labels,
  { rows, columns, values }: Matrix,
  { showsValues = false, leastPeak = 0 } = {},
): HTMLElement {
  const cells = values
    .flatMap((row, y) => row.map((value, x) => ({ x, y, value })))
    .filter(({ value }) => value !== 0 && !Number.isNaN(value));
  const marginLeft = 32 + widthOf(rows);
  const [width, height] = [(WIDTH - marginLeft - 20) / columns.length, HEIGHT / rows.length];
  const written = cells.filter(
    ({ value }) => showsValues && height > LINE_HEIGHT && width > widthOf([short(value)]),
  );
  const peak = peakOf(values.flat(), leastPeak);
  const numbers = (isStrong: boolean, fill: string): Plot.Markish =>
    Plot.text(
      written.filter(({ value }) => Math.abs(value) > 0.6 * peak === isStrong),
      { x: "x", y: "y", text: ({ value }: { value: number }) => short(value), fill },
    );
  return figure(labels, (theme) => ({
    height: HEADER + HEIGHT + AXIS_HEIGHT,
    marginLeft,
    marginBottom: AXIS_HEIGHT,
    x: axisOf(columns, (widthOf(columns) + 6) / width),
    y: axisOf(rows, LINE_HEIGHT / height),
    color: shades(values.flat(), peak, theme),
    marks: [
      Plot.cell(cells, { x: "x", y: "y", fill: "value", shapeRendering: "crispEdges" }),
      Plot.frame({ strokeOpacity: 0.3 }),
      numbers(false, theme.ink),
      numbers(true, theme.background),
    ],
  }));
}

function widthOf(names: readonly string[]): number {
  return LETTER_WIDTH * Math.min(Math.max(...names.map(({ length }) => length)), LONGEST_LABEL);
}

/** With as many labels as fit, if each takes the room of so many cells. */
function axisOf(names: readonly string[], cells: number): Plot.ScaleOptions {
  const domain = [...names.keys()];
  const tickFormat = (index: number): string => {
    const name = names[index] ?? "";
    return name.length > LONGEST_LABEL ? `…${name.slice(1 - LONGEST_LABEL)}` : name;
  };
  const ticks = domain.filter((index) => index % Math.ceil(cells) === 0);
  return { type: "band", domain, ticks, tickFormat, tickSize: 0, padding: 0, round: false };
}
