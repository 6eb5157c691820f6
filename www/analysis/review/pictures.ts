// The plots that show whether a recording is sound, and whether it holds a response.

import { meanInterval, type SignalToNoise } from "ssvep-wasm";
import { makeNote } from "../../ui/dom.js";
import { heatMap } from "../plots/heat-map.js";
import { linePlot } from "../plots/lines.js";
import { canMap, scalpPlot } from "../plots/scalp.js";
import { type Stimuli, targetsOf, unitOf } from "../targets.js";
import type { Signals } from "../work/reviewing.js";

/** In Hz: from above the drift to past the mains. */
const [LOWEST, HIGHEST] = [1, 65];
/** Decibels below the highest value at which the plot of spectra ends. */
const DEPTH = 70;
/** Fewer decibels than this never get the full colour. */
const CLEAR_RESPONSE = 6;

/** The spectra of the named channels, with the targets' frequencies marked. */
export function powerPlot(
  signals: Signals,
  shown: readonly string[],
  flickers: readonly number[],
  subtitle: string,
): HTMLElement {
  const highest = Math.max(HIGHEST, ...flickers.map((frequency) => 2.2 * frequency));
  const bins = [...signals.frequencies.entries()].filter(([, hz]) => hz >= LOWEST && hz <= highest);
  const series = signals.channels.flatMap(({ density, fault }, channel) => {
    const name = signals.names[channel] ?? "";
    const points = bins.map(([bin, x]) => ({ x, y: 10 * Math.log10(density[bin] ?? 0) }));
    const measured = points.filter(({ y }) => Number.isFinite(y));
    return shown.includes(name) && fault !== "flat" && measured.length > 0
      ? [{ name, points: measured }]
      : [];
  });
  if (series.length === 0) return makeNote("There is no signal to take a spectrum of.");
  const levels = series.flatMap(({ points }) => points.map(({ y }) => y)).sort((a, b) => a - b);
  const [low = 0, high = 0] = [levels[0], levels.at(-1)];
  const labels = { title: "Power spectrum by channel", subtitle, x: "Frequency (Hz)", y: "dB re 1 µV²/Hz" };
  return linePlot(labels, series, { y: [Math.max(low, high - DEPTH) - 1, high + 1], marks: flickers });
}

export interface SnrChoice {
  kind: "single" | "averaged";
  /** The channels that the table of targets is a mean over, by index. */
  channels: readonly number[];
}

/** Signal-to-noise by target and harmonic, and over the scalp as a mean of the targets. */
export function snrPlots(
  snr: SignalToNoise,
  { kind, channels }: SnrChoice,
  stimuli: Stimuli,
  sites: readonly string[],
  subtitle: string,
): HTMLElement[] {
  const [targets, [, harmonics, channelCount]] = [targetsOf(stimuli), snr.shape];
  const at = (target: number, harmonic: number, channel: number): number =>
    snr[kind][(target * harmonics + harmonic) * channelCount + channel] ?? NaN;
  const names = Array.from({ length: harmonics }, (_, harmonic) => (harmonic ? `${harmonic + 1}f` : "f"));
  const values = targets.map(({ index }) =>
    names.map((_, harmonic) =>
      Number(mean(channels.map((channel) => at(index, harmonic, channel))).toFixed(1)),
    ),
  );
  if (values.flat().every(Number.isNaN))
    return [makeNote("Signal-to-noise needs a channel with a signal, and a window of at least four cycles.")];
  const where = channels.length > 1 ? "mean of the channels" : (sites[channels[0] ?? 0] ?? "");
  const table = heatMap(
    {
      title: "Signal-to-noise (dB)",
      subtitle: `${subtitle}, ${where}`,
      x: "Harmonic",
      y: `Looked at (${unitOf(stimuli)})`,
    },
    { rows: targets.map(({ label }) => label), columns: names, values },
    { showsValues: true, leastPeak: CLEAR_RESPONSE },
  );
  if (!canMap(sites))
    return [table, makeNote("For scalp maps, give the channels' 10-10 sites under “Check and correct”.")];
  const heads = names
    .map((name, harmonic) => ({
      name,
      values: sites.map((_, channel) => mean(targets.map(({ index }) => at(index, harmonic, channel)))),
    }))
    .filter((head) => head.values.some(Number.isFinite));
  return [
    table,
    scalpPlot(
      { title: "Response on the scalp (dB)", subtitle: `${subtitle}, mean of the targets` },
      sites,
      heads,
      CLEAR_RESPONSE,
    ),
  ];
}

/** Of the values that could be measured. */
function mean(values: readonly number[]): number {
  const measured = values.filter(Number.isFinite);
  return measured.length > 0 ? meanInterval(measured).mean : NaN;
}
