// Drawing the visible part of the traces, with their events, gaps and trials.

import { COLOURS, ticks } from "../plots/figure.js";
import type { Signals } from "../work/reviewing.js";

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
export const MARGIN = 18;

const SHADES = { kept: "#62b6ff22", outlier: "#f2c14e38", leftOut: "#ff8f8530" };
const INKS = { event: "#5fd39a", gap: "#ff8f85", leftOut: "#5b6678" };

export const heightOf = ({ signals, rowHeight }: Pick<Scene, "signals" | "rowHeight">): number =>
  signals.names.length * rowHeight + 2 * MARGIN;

export function paint(context: CanvasRenderingContext2D, scene: Scene): void {
  const { signals, first, pixelsPerSample, rowHeight, width } = scene;
  const [height, last] = [heightOf(scene), first + width / pixelsPerSample];
  const across = (sample: number): number => (sample - first) * pixelsPerSample;
  const isVisible = (sample: number): boolean => sample >= first && sample <= last;
  const fill = (colour: string, sample: number, pixels: number): void => {
    context.fillStyle = colour;
    context.fillRect(across(sample), 0, pixels, height - MARGIN);
  };
  context.font = "11px system-ui, sans-serif";

  for (const { start, length, isKept, isOutlier } of scene.trials) {
    if (start > last || start + length < first) continue;
    const shade = !isKept ? SHADES.leftOut : isOutlier ? SHADES.outlier : SHADES.kept;
    fill(shade, start, Math.max(length * pixelsPerSample - 2, 1));
  }
  for (const gap of signals.gaps.filter(isVisible)) fill(INKS.gap, gap, 2);
  let labelEnd = -Infinity;
  for (const { sample, label } of signals.events.filter(({ sample }) => isVisible(sample))) {
    fill(INKS.event, sample, 1);
    // Labels that would overlap are put one after the other, for as long as they stay near their events.
    const x = Math.max(across(sample) + 3, labelEnd);
    if (x > across(sample) + 80) continue;
    context.fillText(label, x, MARGIN - 6);
    labelEnd = x + context.measureText(label).width + 6;
  }
  context.fillStyle = COLOURS.muted;
  for (const { value, label } of ticks(first / signals.sampleRate, last / signals.sampleRate)) {
    const x = across(value * signals.sampleRate);
    context.fillRect(x, height - MARGIN, 1, 5);
    context.fillText(`${label} s`, x + 3, height - 4);
  }
  for (const [row, { trace }] of signals.channels.entries()) {
    context.strokeStyle = scene.keptChannels.includes(signals.names[row] ?? "") ? COLOURS.text : INKS.leftOut;
    strokeTrace(context, trace, scene, MARGIN + (row + 0.5) * rowHeight);
  }
}

/** Where several samples share a pixel, the line goes through their extremes, so that no spike is lost. */
function strokeTrace(
  context: CanvasRenderingContext2D,
  trace: Float32Array,
  scene: Scene,
  middle: number,
): void {
  const { first, pixelsPerSample, rowHeight, spacing, width } = scene;
  const step = Math.max(Math.floor(1 / pixelsPerSample), 1);
  const end = Math.min(first + width / pixelsPerSample + step, trace.length);
  // A wild channel is clipped, or it would hide the others.
  const up = (value: number): number => middle - rowHeight * Math.min(Math.max(value / spacing, -1), 1);
  let isBroken = true;
  context.lineWidth = 0.8;
  context.beginPath();
  for (let start = step * Math.floor(first / step); start < end; start += step) {
    let [low, high] = [Infinity, -Infinity];
    for (const value of trace.subarray(start, start + step)) {
      low = Math.min(low, value);
      high = Math.max(high, value);
    }
    const x = (start - first) * pixelsPerSample;
    if (isBroken) context.moveTo(x, up(low));
    isBroken = Number.isNaN(low);
    context.lineTo(x, up(low));
    context.lineTo(x, up(high));
  }
  context.stroke();
}
