// Accuracy and ITR of one setting, for one person or averaged over several.

import { type Chance, chanceLevel, meanInterval, type Outcome, type Interval } from "ssvep-wasm";
import { type Comparison, type Entry, PENDING, type Setting } from "../comparison.js";

type Measure = "accuracy" | "pooledItr" | "itr";

export interface Score extends Pick<Outcome, Measure | `${Measure}Interval`> {
  correct: number;
  trials: number;
}

export const SCORE_HEADINGS = [
  "Accuracy",
  "95% interval",
  "Correct",
  "ITR (bit/min)",
  "95% interval",
  "Above chance",
];

/** The score, or why there is none. A mean is given only if everyone is in it, so that means compare. */
export function scoreOf(comparison: Comparison, group: readonly Entry[], setting: Setting): Score | string {
  const outcomes: Outcome[] = [];
  for (const entry of group) {
    const result = comparison.result(entry, setting);
    if (typeof result === "string")
      return group.length > 1 && result !== PENDING ? `${entry.name}: ${result}` : result;
    outcomes.push(result);
  }
  const blocks = outcomes.flatMap((outcome) => outcome.blocks);
  const total = (count: "correct" | "trials"): number => blocks.reduce((sum, block) => sum + block[count], 0);
  const counts = { correct: total("correct"), trials: total("trials") };
  const [only, ...rest] = outcomes;
  if (only && rest.length === 0) return { ...only, ...counts };
  const over = (measure: Measure): ReturnType<typeof meanInterval> =>
    meanInterval(outcomes.map((outcome) => outcome[measure]));
  const [accuracy, pooledItr, itr] = [over("accuracy"), over("pooledItr"), over("itr")];
  return {
    accuracy: accuracy.mean,
    accuracyInterval: accuracy.interval,
    pooledItr: pooledItr.mean,
    pooledItrInterval: pooledItr.interval,
    itr: itr.mean,
    itrInterval: itr.interval,
    ...counts,
  };
}

export const chanceOf = (group: readonly Entry[]): Chance =>
  chanceLevel(...group.map(({ person }) => person.labels));

/** The setting with the highest ITR so far, or else the first. */
export function fastest(comparison: Comparison): Setting {
  const rated = comparison.grid.map((setting) => {
    const score = scoreOf(comparison, comparison.entries, setting);
    return { setting, itr: typeof score === "string" ? -1 : score.pooledItr };
  });
  return rated.reduce((best, next) => (next.itr > best.itr ? next : best)).setting;
}

export const percent = (fraction: number): string => `${(100 * fraction).toFixed(1)}%`;

/** The cells under {@link SCORE_HEADINGS}. Intervals are shown as far as they are possible. */
export function cellsOf(score: Score | string, chance: Chance): string[] {
  if (typeof score === "string") return [score];
  const span = (interval: Interval, scale: number, most: number): string =>
    interval?.map((end) => Math.min(Math.max(scale * end, 0), most).toFixed(1)).join(" – ") ?? "–";
  return [
    percent(score.accuracy),
    span(score.accuracyInterval, 100, 100),
    `${score.correct} of ${score.trials}`,
    score.pooledItr.toFixed(1),
    span(score.pooledItrInterval, 1, Infinity),
    // A mean that equals the bound can exceed it by rounding.
    score.accuracy > chance.bound + 1e-9 ? "yes" : "no",
  ];
}

/** Says so wherever figures come from simulated EEG. */
export function captionOf(entries: readonly Entry[]): string {
  const simulated = entries.filter(({ person }) => person.simulated).length;
  const name = entries.length > 1 ? `Mean of ${entries.length} people` : (entries[0]?.name ?? "");
  if (simulated === 0) return name;
  return `${name} (${simulated < entries.length ? "partly " : ""}simulated EEG)`;
}
