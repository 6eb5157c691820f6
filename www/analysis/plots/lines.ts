// Curves, with an interval at each point that has one.

import type { Interval } from "ssvep-wasm";
import { COLOURS, extent, figure, type Labels, LETTER_WIDTH, shape, text, ticks, WIDTH } from "./figure.js";

export interface Series {
  name: string;
  points: { x: number; y: number; interval?: Interval }[];
}

export interface Axes {
  /** Default: from the first point to the last. */
  x?: [low: number, high: number];
  /** Default: from 0 to the highest value. */
  y?: [low: number, high: number];
  /** Horizontal lines to judge the curves by. */
  levels?: { name: string; y: number }[];
  /** Places to mark on the horizontal axis. */
  marks?: readonly number[];
}

const PALETTE = ["#62b6ff", "#f2c14e", "#5fd39a", "#ff8f85", "#c9a0ff", "#e8ecf2", "#ff9fdc", "#5ee0e6"];
const DASHES = ["none", "6 3", "2 3"];
const LEVEL_DASHES = ["5 3", "1.5 2.5"];
const LEGEND_ROW = 16;
/** Curves with more points than this are drawn thinner, and without dots. */
const MOST_DOTS = 20;

type Style = Record<string, string | number>;

export function linePlot(labels: Labels, series: readonly Series[], axes: Axes = {}): HTMLElement {
  const frame = { left: 52, right: WIDTH - 14, top: 44, bottom: 220 };
  const points = series.flatMap((one) => one.points);
  const [first, last] = axes.x ?? extent(points.map(({ x }) => x));
  const margin = 0.04 * (last - first) || 0.25;
  const [low, high] = [first - margin, last + margin];
  const [, highest] = extent([0, ...points.map(({ y, interval }) => interval?.[1] ?? y)]);
  const [floor, ceiling] = axes.y ?? [0, 1.05 * highest || 1];
  const across = (x: number): number => frame.left + ((frame.right - frame.left) * (x - low)) / (high - low);
  // Intervals by Student's t can reach beyond what is possible.
  const up = (y: number): number =>
    frame.bottom - (frame.bottom - frame.top) * Math.min(Math.max((y - floor) / (ceiling - floor), 0), 1);
  const level = (y: number, style: Style): SVGElement =>
    shape("path", { d: `M${frame.left} ${up(y)}H${frame.right}`, ...style });

  const grid = [
    ...ticks(floor, ceiling).flatMap(({ value, label }) => [
      level(value, { stroke: COLOURS.line }),
      text(frame.left - 6, up(value) + 4, "end", label),
    ]),
    ...ticks(low, high).map(({ value, label }) => text(across(value), frame.bottom + 16, "middle", label)),
    ...(axes.marks ?? []).map((x) =>
      shape("path", { d: `M${across(x)} ${frame.bottom}v-8`, stroke: COLOURS.text }),
    ),
  ];
  const levels = (axes.levels ?? []).map(({ name, y }, index) => ({
    name,
    y,
    style: { stroke: COLOURS.muted, "stroke-width": 1.25, "stroke-dasharray": LEVEL_DASHES[index] ?? "none" },
  }));
  const styled = series.map((one, index) => ({ ...one, style: styleOf(index, one.points.length) }));
  const curves = styled.flatMap(({ points, style }, index) => {
    const { stroke } = style;
    // Side by side, so that the intervals at one window do not hide each other.
    const aside = Math.min(4, 24 / series.length) * (index - (series.length - 1) / 2);
    const dots = points.length > MOST_DOTS ? [] : points;
    const corners = points.map(({ x, y }) => `${across(x).toFixed(1)},${up(y).toFixed(1)}`);
    return [
      shape("polyline", { ...style, points: corners.join(" ") }),
      ...dots.map(({ x, y }) => shape("circle", { cx: across(x), cy: up(y), r: 3, fill: stroke })),
      ...points.flatMap(({ x, interval }) => {
        if (!interval) return [];
        const d = whisker(across(x) + aside, up(interval[0]), up(interval[1]));
        return [shape("path", { d, stroke, opacity: 0.55 })];
      }),
    ];
  });
  const { keys, bottom } = legend([...styled, ...levels], frame.bottom + 48);
  const lines = levels.map(({ y, style }) => level(y, style));
  return figure(labels, frame, bottom, [...grid, ...lines, ...curves, ...keys]);
}

function styleOf(index: number, points: number): Style & { stroke: string } {
  return {
    stroke: PALETTE[index % PALETTE.length] ?? COLOURS.text,
    fill: "none",
    "stroke-width": points > MOST_DOTS ? 1 : 1.75,
    "stroke-dasharray": DASHES[Math.floor(index / PALETTE.length)] ?? "none",
  };
}

/** Keys that flow like words, from `top` down. */
function legend(
  entries: { name: string; style: Style }[],
  top: number,
): { keys: SVGElement[]; bottom: number } {
  const left = 12;
  let [x, y] = [left, top];
  const keys = entries.flatMap(({ name, style }) => {
    const width = 32 + LETTER_WIDTH * name.length;
    if (x > left && x + width > WIDTH) [x, y] = [left, y + LEGEND_ROW];
    const key = [
      shape("path", { ...style, d: `M${x} ${y}h16` }),
      text(x + 20, y + 4, "start", name, { fill: COLOURS.text }),
    ];
    x += width;
    return key;
  });
  return { keys, bottom: y + LEGEND_ROW };
}

const whisker = (x: number, from: number, to: number): string => `M${x - 2} ${from}h4m-2 0V${to}m-2 0h4`;
