// The plots of one person under one setting. Targets are drawn in order of frequency.

import type { Outcome, Shaped, Spectra } from "ssvep-wasm";
import type { Entry } from "../comparison.js";
import { heatMap } from "../plots/heat-map.js";
import { linePlot } from "../plots/lines.js";
import { canMap, scalpPlot } from "../plots/scalp.js";
import { targetsOf, unitOf } from "../targets.js";
import type { Person } from "../work/person.js";

/** With more targets than this, spectra are easier to read as a map than as curves. */
const MOST_CURVES = 6;
/** The most patterns that are drawn on heads. */
const MOST_HEADS = 6;

function rowOf({ data, shape: [, length] }: Shaped<[number, number]>, index: number): number[] {
  return [...data.subarray(index * length, (index + 1) * length)];
}

export function confusionPlot(person: Person, { confusion }: Outcome, subtitle: string): HTMLElement {
  const [targets, unit] = [targetsOf(person), unitOf(person)];
  const names = targets.map(({ label }) => label);
  const values = targets.map((row) => targets.map((column) => confusion[row.index]?.[column.index] ?? 0));
  const labels = { title: "Confusion matrix", subtitle, x: `Decoded (${unit})`, y: `Looked at (${unit})` };
  return heatMap(labels, { rows: names, columns: names, values }, { showsValues: true });
}

export function spectraPlot(person: Person, spectra: Spectra, subtitle: string): HTMLElement {
  // From just below the lowest flicker, where drift no longer drowns it, to past the second harmonics.
  const [low, high] = [0.8 * Math.min(...person.frequencies), 2.2 * Math.max(...person.frequencies)];
  const shown = [...spectra.frequencies.entries()].filter(([, hz]) => hz >= low && hz <= high);
  const series = targetsOf(person).map(({ index, label, title }) => {
    const amplitudes = rowOf(spectra, index);
    return { label, name: title, points: shown.map(([bin, x]) => ({ x, y: amplitudes[bin] ?? 0 })) };
  });
  const labels = { title: "Spectra per target (µV)", subtitle, x: "Frequency (Hz)" };
  if (series.length <= MOST_CURVES) return linePlot({ ...labels, y: "Amplitude" }, series);
  return heatMap(
    { ...labels, y: `Looked at (${unitOf(person)})` },
    {
      rows: series.map(({ label }) => label),
      columns: shown.map(([, hz]) => hz.toFixed(1)),
      values: series.map(({ points }) => points.map(({ y }) => y)),
    },
  );
}

export function patternPlots(
  { person, sites }: Entry,
  patterns: Shaped<[number, number]>,
  isPerTarget: boolean,
  subtitle: string,
): HTMLElement[] {
  const [count] = patterns.shape;
  const filters = isPerTarget
    ? targetsOf(person)
    : Array.from({ length: count }, (_, index) => ({
        index,
        label: String(index + 1),
        title: `Filter ${index + 1}`,
      }));
  // A pattern's size and sign are arbitrary, so each is drawn with its strongest channel at 1.
  const values = filters.map(({ index }) => {
    const pattern = rowOf(patterns, index);
    const strongest = pattern.reduce((a, b) => (Math.abs(b) > Math.abs(a) ? b : a)) || 1;
    return pattern.map((weight) => weight / strongest);
  });
  const columns = person.channels.map((name) => name.replace(/^(EXG )?Channel /, ""));
  const labels = {
    title: "Spatial patterns, first band",
    subtitle,
    x: "Channel",
    y: isPerTarget ? `Target (${unitOf(person)})` : "Filter",
  };
  const matrix = heatMap(labels, { rows: filters.map(({ label }) => label), columns, values });
  if (!canMap(sites)) return [matrix];
  // Filters come in order of merit, and targets are sampled across their frequencies.
  const step = isPerTarget ? Math.ceil(count / MOST_HEADS) : 1;
  const heads = filters
    .map(({ title }, place) => ({ name: title, values: values[place] ?? [] }))
    .filter((_, place) => place % step === 0)
    .slice(0, MOST_HEADS);
  return [matrix, scalpPlot({ title: "Patterns on the scalp", subtitle }, sites, heads)];
}
