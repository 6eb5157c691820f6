// A channel's live trace, and its quality in words.

import type { ChannelQuality } from "ssvep-wasm/decode";

const verdicts: Record<ChannelQuality["status"], [string, "good" | "warn" | "bad"]> = {
  good: ["Good", "good"],
  noisy: ["Noisy", "warn"],
  mains: ["Mains hum", "warn"],
  flat: ["Flat", "bad"],
  railed: ["Railed", "bad"],
};

export function qualityInWords({ status, amplitude }: ChannelQuality): [string, "good" | "warn" | "bad"] {
  const [word, tone] = verdicts[status];
  return [tone === "bad" ? word : `${word} · ${Math.round(amplitude)} µV`, tone];
}

/** Fills the canvas's height with the trace, whatever its offset, and ends it at the right edge. */
export function drawTrace(canvas: HTMLCanvasElement, samples: Float64Array, capacity: number): void {
  const context = canvas.getContext("2d");
  if (!context) return;
  const width = (canvas.width = canvas.clientWidth * devicePixelRatio);
  const height = (canvas.height = canvas.clientHeight * devicePixelRatio);
  const low = samples.reduce((a, b) => Math.min(a, b), Infinity);
  const high = samples.reduce((a, b) => Math.max(a, b), -Infinity);
  const gain = high > low ? (0.9 * height) / (high - low) : 0;
  for (const [index, value] of samples.entries())
    context.lineTo(
      width * (1 - (samples.length - index) / capacity),
      height / 2 - gain * (value - (low + high) / 2),
    );
  context.strokeStyle = getComputedStyle(canvas).color;
  context.lineWidth = devicePixelRatio;
  context.stroke();
}
