// Curves, with an interval at each point that has one.

import * as Plot from "@observablehq/plot";
import type { Interval } from "ssvep-wasm";
import { short } from "../text.js";
import { figure, HEADER, type Labels, LETTER_WIDTH, WIDTH } from "./figure.js";

export interface Series {
  name: string;
  points: { x: number; y: number; interval?: Interval }[];
}

export interface Axes {
  /** Default: what the values need. */
  y?: [low: number, high: number];
  /** Horizontal lines to judge the curves by. */
  levels?: { name: string; y: number }[];
  /** Places to mark with vertical lines. */
  marks?: readonly number[];
}

const [PLOT_HEIGHT, AXIS_HEIGHT, LEGEND_ROW, LEFT] = [180, 44, 15, 58];
/** Curves with more points than this are drawn thinner, and without dots. */
const MOST_DOTS = 20;
/** A theme has so many colours, after which they come again with dashes. */
const COLOURS = 8;
const DASHES = ["none", "6 3", "2 3"];

export function linePlot(labels: Labels, series: readonly Series[], axes: Axes = {}): HTMLElement {
  const { levels = [], marks = [] } = axes;
  const names = [...series, ...levels].map(({ name }) => name);
  const columns =
    Math.floor(WIDTH / (30 + LETTER_WIDTH * Math.max(...names.map(({ length }) => length)))) || 1;
  // Plot's own legend is HTML, which a saved figure would lose.
  const key = (text: string, place: number, fill: Plot.TextOptions["fill"]): Plot.Markish =>
    Plot.text([text], {
      frameAnchor: "bottom-left",
      dx: 8 - LEFT + ((place % columns) * WIDTH) / columns,
      dy: AXIS_HEIGHT + LEGEND_ROW * Math.floor(place / columns) + 10,
      fill,
    });
  const marginBottom = AXIS_HEIGHT + LEGEND_ROW * Math.ceil(names.length / columns);
  const curve = ({ name, points }: Series, place: number): Plot.Markish => {
    const [stroke, round] = [() => name, Math.floor(place / COLOURS) % DASHES.length];
    const isDense = points.length > MOST_DOTS;
    // Side by side, so that the intervals at one window do not hide each other.
    const dx = Math.min(4, 24 / series.length) * (place - (series.length - 1) / 2);
    const spans = points.flatMap(({ x, interval }) =>
      interval ? { x, y1: interval[0], y2: interval[1] } : [],
    );
    const style = { stroke, strokeWidth: isDense ? 1 : 1.75, strokeDasharray: DASHES[round] };
    return [
      Plot.line(points, { x: "x", y: "y", ...style, marker: isDense ? "none" : "dot", clip: isDense }),
      Plot.ruleX(spans, { x: "x", y1: "y1", y2: "y2", stroke, strokeOpacity: 0.6, dx }),
      key(`${["━", "╍", "┅"][round] ?? ""} ${name}`, place, stroke),
    ];
  };
  const level = ({ name, y }: { name: string; y: number }, place: number): Plot.Markish => [
    Plot.ruleY([y], { strokeDasharray: DASHES[place + 1], strokeOpacity: 0.7 }),
    key(`${place ? "┅" : "╍"} ${name}`, series.length + place, undefined),
  ];
  return figure(labels, ({ curves }) => ({
    height: HEADER + PLOT_HEIGHT + marginBottom,
    marginLeft: LEFT,
    marginBottom,
    x: { inset: 10, ticks: 6, tickFormat: short },
    y: { domain: axes.y, zero: !axes.y, nice: !axes.y, grid: true, ticks: 5 },
    color: { type: "categorical", domain: series.map(({ name }) => name), range: curves },
    marks: [Plot.ruleX(marks, { strokeOpacity: 0.3 }), levels.map(level), series.map(curve)],
  }));
}
