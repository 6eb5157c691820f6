// The amplitude spectrum of the latest seconds, on a logarithmic scale.

import { spectra } from "ssvep-wasm/decode";
import { find } from "../ui/dom.js";
import { write } from "./status.js";

// In Hz. The range takes in mains hum, and leaves out drift.
const LOWEST = 2;
const HIGHEST = 70;
const DECADES = 3;
/** In CSS pixels: the room for the axes' labels. */
const MARGIN = { left: 36, right: 10, top: 8, bottom: 20 };

type Point = [hertz: number, microvolts: number];

function spectrumOf(signals: Float64Array[], sampleRate: number): Point[] {
  const samples = signals[0]?.length ?? 0;
  if (samples < 2 * sampleRate || sampleRate < 10 * LOWEST) return [];
  const data = new Float64Array(signals.length * samples);
  for (const [channel, signal] of signals.entries()) data.set(signal, channel * samples);
  // `spectra` is for trials, so the stretch stands as one trial of a target that plays no part.
  const options = { sampleRate, frequencies: [LOWEST, 2 * LOWEST], harmonics: 1, latency: 0 };
  const found = spectra(options, { data, shape: [1, signals.length, samples], labels: [0] });
  const points = Array.from(found.frequencies, (hertz, bin): Point => [hertz, found.data[bin] ?? 0]);
  return points.filter(([hertz]) => hertz >= LOWEST && hertz <= HIGHEST);
}

export function drawSpectrum(signals: Float64Array[], sampleRate: number): void {
  const points = spectrumOf(signals, sampleRate);
  const [peakAt, peak] = points.reduce((best, point) => (point[1] > best[1] ? point : best), [0, 0]);
  write("peak", peak > 0 ? `µV; highest at ${peakAt.toFixed(1)} Hz` : "µV");

  const canvas = find("spectrum", HTMLCanvasElement);
  const { clientWidth: width, clientHeight: height } = canvas;
  Object.assign(canvas, { width: width * devicePixelRatio, height: height * devicePixelRatio });
  const context = canvas.getContext("2d");
  if (!context) return;
  context.scale(devicePixelRatio, devicePixelRatio);
  const colour = (name: string): string => getComputedStyle(canvas).getPropertyValue(name);

  const widest = Math.min(HIGHEST, sampleRate / 2);
  const topPower = Math.max(1, Math.ceil(Math.log10(peak)));
  const [right, bottom] = [width - MARGIN.right, height - MARGIN.bottom];
  const x = (hertz: number): number => MARGIN.left + ((right - MARGIN.left) * hertz) / widest;
  const y = (microvolts: number): number =>
    MARGIN.top + (bottom - MARGIN.top) * Math.min(1, (topPower - Math.log10(microvolts)) / DECADES);

  const label = (text: string, left: number, middle: number, textAlign: CanvasTextAlign): void => {
    Object.assign(context, { fillStyle: colour("--muted"), textAlign, textBaseline: "middle" });
    context.font = "12px system-ui, sans-serif";
    context.fillText(text, left, middle);
  };
  const rule = (left: number, top: number, across: number, down: number): void => {
    context.fillStyle = colour("--line");
    context.fillRect(left, top, across, down);
  };
  for (let hertz = 0; hertz <= widest; hertz += 10) {
    rule(x(hertz), MARGIN.top, 1, bottom - MARGIN.top);
    label(hertz === 0 ? "0 Hz" : String(hertz), x(hertz), bottom + 12, "center");
  }
  for (let power = topPower - DECADES; power <= topPower; power++) {
    rule(MARGIN.left, y(10 ** power), right - MARGIN.left, 1);
    label(power > 3 ? `1e${power}` : String(1 / 10 ** -power), MARGIN.left - 5, y(10 ** power), "right");
  }
  for (const [hertz, microvolts] of points) context.lineTo(x(hertz), y(microvolts));
  Object.assign(context, { strokeStyle: colour("--accent"), lineWidth: 1.5, lineJoin: "round" });
  context.stroke();
}
