// The cards of results, which fill in while a comparison runs.

import type { Comparison } from "../comparison.js";
import { Details } from "./details.js";
import { Overview } from "./overview.js";
import { Pairs } from "./pairs.js";
import { People } from "./people.js";

/** The least milliseconds between two drawings. Drawing takes time from the workers. */
const REDRAW_INTERVAL = 500;

/** Runs the comparison into `parent`. What is done stays there if it is cancelled. */
export async function showResults(
  parent: HTMLElement,
  comparison: Comparison,
  signal: AbortSignal,
  onProgress: (share: number) => void,
): Promise<void> {
  const cards = [
    new Overview(comparison),
    ...(comparison.entries.length > 1 ? [new People(comparison)] : []),
  ];
  let [timer, drawnAt]: [number | undefined, number] = [undefined, -Infinity];
  const draw = (): void => {
    clearTimeout(timer);
    for (const card of cards) card.show();
    [timer, drawnAt] = [undefined, performance.now()];
  };
  const drawSoon = (): void => {
    timer ??= window.setTimeout(draw, Math.max(0, drawnAt + REDRAW_INTERVAL - performance.now()));
  };
  const running = comparison.run(signal, onProgress, drawSoon);
  for (const card of cards) card.show();
  parent.replaceChildren(...cards.map(({ element }) => element));
  parent.scrollIntoView();
  await running.finally(draw);
  if (comparison.settings.contenders.length > 1) parent.append(new Pairs(comparison).element);
  parent.append(new Details(comparison).element);
}
