// Values over the head, seen from above with the nose at the top.

import * as Plot from "@observablehq/plot";
import { scalpMap, scalpPosition } from "ssvep-wasm";
import { figure, HEADER, type Labels, peakOf, shades, type Theme, WIDTH } from "./figure.js";

export interface Head {
  name: string;
  /** One for each site. */
  values: readonly number[];
}

/** The room for one head of radius 1, with its caption. */
const [ACROSS, DOWN] = [2.4, 2.7];
const NOSE = [
  [-0.16, 0.99],
  [0, 1.17],
  [0.16, 0.99],
] as const;

/** A map of one electrode would say nothing. */
export const canMap = (sites: readonly string[]): boolean =>
  sites.filter((site) => scalpPosition(site)).length > 1;

/** Several heads on one scale of colours. */
export function scalpPlot(
  labels: Labels,
  sites: readonly string[],
  heads: readonly Head[],
  leastPeak = 0,
): HTMLElement {
  const placed = sites.flatMap((site, channel) => {
    const position = scalpPosition(site);
    return position ? { site, channel, position } : [];
  });
  const columns = Math.min(Math.max(heads.length, 2), 3);
  const [rows, scale] = [Math.ceil(heads.length / columns), WIDTH / columns / ACROSS];
  const head = ({ name, values }: Head, place: number, theme: Theme): Plot.Markish => {
    const [x, y] = [ACROSS * ((place % columns) + 0.5), -DOWN * Math.floor(place / columns) - 1.25];
    const moved = ([dx, dy]: readonly [number, number]): number[] => [x + dx, y + dy];
    const { pixels, size, radius } = scalpMap(sites, values);
    const bounds = { x1: x - radius, x2: x + radius, y1: y + radius, y2: y - radius };
    return [
      Plot.raster(pixels, { width: size, height: size, ...bounds }),
      Plot.dot([[x, y]], { r: scale, strokeOpacity: 0.6 }),
      Plot.line(NOSE.map(moved), { strokeOpacity: 0.6 }),
      Plot.dot(
        placed.map(({ position }) => moved(position)),
        {
          r: 2,
          fill: theme.ink,
          stroke: theme.background,
          strokeWidth: 0.75,
          title: placed.map(({ site, channel }) => `${site}: ${values[channel]?.toFixed(2) ?? ""}`),
        },
      ),
      Plot.text([moved([0, -1.27])], { text: [name] }),
    ];
  };
  const shown = heads.flatMap(({ values }) => placed.map(({ channel }) => values[channel] ?? NaN));
  return figure(labels, (theme) => ({
    height: HEADER + rows * DOWN * scale,
    margin: 0,
    x: { domain: [0, ACROSS * columns], axis: null },
    y: { domain: [-DOWN * rows, 0], axis: null },
    color: shades(shown, peakOf(shown, leastPeak), theme),
    marks: heads.map((one, place) => head(one, place, theme)),
  }));
}
