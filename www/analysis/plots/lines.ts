// Curves, with an interval at each point that has one.

import type { Interval } from "ssvep-wasm";
import { COLOURS, figure, type Labels, shape, text, ticks, WIDTH } from "./figure.js";

export interface Series {
  name: string;
  points: { x: number; y: number; interval?: Interval }[];
}

const PALETTE = ["#62b6ff", "#f2c14e", "#5fd39a", "#ff8f85", "#c9a0ff", "#e8ecf2", "#ff9fdc", "#5ee0e6"];
const DASHES = ["none", "6 3", "2 3"];
const LEGEND = { columns: 4, rowHeight: 16 };
/** Curves with more points than this are drawn without dots. */
const MOST_DOTS = 20;

/** The vertical axis runs from 0 to `ceiling`, or else to the highest value. */
export function linePlot(labels: Labels, series: readonly Series[], ceiling?: number): HTMLElement {
  const frame = { left: 52, right: WIDTH - 14, top: 44, bottom: 220 };
  const points = series.flatMap((one) => one.points);
  const [first, last] = [Math.min(...points.map(({ x }) => x)), Math.max(...points.map(({ x }) => x))];
  const margin = 0.04 * (last - first) || 0.25;
  const [low, high] = [first - margin, last + margin];
  const top = ceiling ?? (1.05 * Math.max(...points.map(({ y, interval }) => interval?.[1] ?? y)) || 1);
  const across = (x: number): number => frame.left + ((frame.right - frame.left) * (x - low)) / (high - low);
  // Intervals by Student's t can reach beyond what is possible.
  const up = (y: number): number =>
    frame.bottom - (frame.bottom - frame.top) * Math.min(Math.max(y / top, 0), 1);

  const grid = ticks(0, top).flatMap(({ value, label }) => [
    shape("path", { d: `M${frame.left} ${up(value)}H${frame.right}`, stroke: COLOURS.line }),
    text(frame.left - 6, up(value) + 4, "end", label),
  ]);
  const scale = ticks(low, high).map(({ value, label }) =>
    text(across(value), frame.bottom + 16, "middle", label),
  );
  const curves = series.flatMap(({ name, points }, index) => {
    const stroke = PALETTE[index % PALETTE.length] ?? COLOURS.text;
    const style = {
      stroke,
      fill: "none",
      "stroke-width": 1.75,
      "stroke-dasharray": DASHES[Math.floor(index / PALETTE.length)] ?? "none",
    };
    const keyX = 20 + ((index % LEGEND.columns) * (WIDTH - 40)) / LEGEND.columns;
    const keyY = frame.bottom + 48 + Math.floor(index / LEGEND.columns) * LEGEND.rowHeight;
    // Side by side, so that the intervals at one window do not hide each other.
    const aside = Math.min(4, 24 / series.length) * (index - (series.length - 1) / 2);
    const dots = points.length > MOST_DOTS ? [] : points;
    return [
      shape("polyline", { ...style, points: points.map(({ x, y }) => `${across(x)},${up(y)}`).join(" ") }),
      ...dots.map(({ x, y }) => shape("circle", { cx: across(x), cy: up(y), r: 3, fill: stroke })),
      ...points.flatMap(({ x, interval }) =>
        interval
          ? [
              shape("path", {
                d: whisker(across(x) + aside, up(interval[0]), up(interval[1])),
                stroke,
                opacity: 0.55,
              }),
            ]
          : [],
      ),
      shape("path", { ...style, d: `M${keyX} ${keyY}h16` }),
      text(keyX + 20, keyY + 4, "start", name, { fill: COLOURS.text }),
    ];
  });
  const height = frame.bottom + 44 + Math.ceil(series.length / LEGEND.columns) * LEGEND.rowHeight;
  return figure(labels, frame, height, [...grid, ...scale, ...curves]);
}

const whisker = (x: number, from: number, to: number): string => `M${x - 2} ${from}h4m-2 0V${to}m-2 0h4`;
