// The visible part of the traces, with their events, gaps and trials.

import * as Plot from "@observablehq/plot";
import type { RecordingEvent } from "ssvep-wasm";
import type { Signals } from "../work/reviewing.js";
import { plotImage } from "./figure.js";

export interface TrialMark {
  id: number;
  title: string;
  /** In samples. */
  start: number;
  length: number;
  isKept: boolean;
  isOutlier: boolean;
}

export interface Scene {
  caption: string;
  signals: Signals;
  trials: readonly TrialMark[];
  keptChannels: readonly string[];
  /** The sample at the left edge. */
  first: number;
  pixelsPerSample: number;
  /** Microvolts from one row to the next. */
  spacing: number;
  rowHeight: number;
  width: number;
}

/** Pixels above the rows for the events' labels, and below them for the time. */
export const MARGIN = 20;

const SHADES = { kept: "#62b6ff22", outlier: "#f2c14e38", leftOut: "#ff8f8530" };
const INKS = { event: "#5fd39a", gap: "#ff8f85", leftOut: "#5b6678" };
/** Pixels that an event's label needs before the next. */
const LABEL_WIDTH = 40;

export function tracePlot(scene: Scene): Element {
  const { signals, first, pixelsPerSample, rowHeight, width } = scene;
  const [last, rows] = [first + width / pixelsPerSample, signals.names.length];
  const time = (sample: number): number => sample / signals.sampleRate;
  const isVisible = (sample: number): boolean => sample >= first && sample <= last;
  const events = signals.events.filter(({ sample }) => isVisible(sample));
  const hasRoom = ({ sample }: RecordingEvent, index: number): boolean =>
    (sample - (events[index - 1]?.sample ?? -Infinity)) * pixelsPerSample > LABEL_WIDTH;
  const x = ({ sample }: RecordingEvent): number => time(sample);
  const trace = (samples: Float32Array, row: number): Plot.Markish => {
    const isKept = scene.keptChannels.includes(signals.names[row] ?? "");
    // A wild channel is clipped, or it would hide the others.
    const y = ([, value]: Point): number => row + 0.5 - Math.min(Math.max(value / scene.spacing, -1), 1);
    const style = { stroke: isKept ? undefined : INKS.leftOut, strokeWidth: 0.8 };
    return Plot.line(outline(samples, scene), { x: ([sample]: Point) => time(sample), y, ...style });
  };
  return plotImage(`Traces: ${scene.caption}`, {
    width,
    height: rows * rowHeight + 2 * MARGIN,
    margin: 0,
    marginTop: MARGIN,
    marginBottom: MARGIN,
    x: { domain: [time(first), time(last)], label: null, tickFormat: (seconds: number) => `${seconds} s` },
    y: { domain: [rows, 0], axis: null },
    color: { type: "identity" },
    marks: [
      Plot.rectX(
        scene.trials.filter(({ start, length }) => start <= last && start + length >= first),
        {
          x1: ({ start }: TrialMark) => time(start),
          x2: ({ start, length }: TrialMark) => time(start + length),
          fill: ({ isKept, isOutlier }: TrialMark) =>
            SHADES[isKept ? (isOutlier ? "outlier" : "kept") : "leftOut"],
          insetRight: 2,
        },
      ),
      Plot.ruleX(signals.gaps.filter(isVisible).map(time), { stroke: INKS.gap, strokeWidth: 2 }),
      Plot.ruleX(events, { x, stroke: INKS.event, className: "events" }),
      Plot.text(events.filter(hasRoom), {
        x,
        text: "label",
        fill: INKS.event,
        frameAnchor: "top",
        textAnchor: "start",
        dy: -14,
      }),
      signals.channels.map((channel, row) => trace(channel.trace, row)),
    ],
  });
}

type Point = [sample: number, value: number];

/** Where several samples share a pixel, the line goes through their extremes, so that no spike is lost. */
function outline(trace: Float32Array, { first, pixelsPerSample, width }: Scene): Point[] {
  const step = Math.max(Math.floor(1 / pixelsPerSample), 1);
  const end = Math.min(first + width / pixelsPerSample + step, trace.length);
  const points: Point[] = [];
  for (let start = step * Math.floor(first / step); start < end; start += step) {
    const part = trace.subarray(start, start + step);
    points.push([start, Math.min(...part)]);
    if (step > 1) points.push([start, Math.max(...part)]);
  }
  return points;
}
