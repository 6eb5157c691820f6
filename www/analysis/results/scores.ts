// Accuracy and ITR of one setting, for one person or averaged over several.

import { type Interval, meanInterval, type Method, type Outcome } from "ssvep-wasm/decode";
import type { Entry } from "../comparison.js";
import type { Result } from "../work/tasks.js";

export interface Score {
  accuracy: number;
  accuracyInterval?: Interval;
  itr: number;
  itrInterval?: Interval;
  correct: number;
  trials: number;
}

export const SCORE_HEADINGS = ["Accuracy", "95% interval", "Correct", "ITR (bit/min)", "95% interval"];

export function resultOf(entry: Entry, method: Method, windowIndex: number): Result {
  return entry.results.get(method)?.[windowIndex] ?? "not evaluated";
}

/** The score, or why there is none. A mean is given only if everyone is in it, so that means compare. */
export function scoreOf(entries: readonly Entry[], method: Method, windowIndex: number): Score | string {
  const outcomes: Outcome[] = [];
  for (const entry of entries) {
    const result = resultOf(entry, method, windowIndex);
    if (typeof result === "string") return entries.length > 1 ? `${entry.name}: ${result}` : result;
    outcomes.push(result);
  }
  const blocks = outcomes.flatMap((outcome) => outcome.blocks);
  const total = (count: "correct" | "trials"): number => blocks.reduce((sum, block) => sum + block[count], 0);
  const counts = { correct: total("correct"), trials: total("trials") };
  const [only, ...rest] = outcomes;
  if (only && rest.length === 0) return { ...only, ...counts };
  const accuracy = meanInterval(outcomes.map((outcome) => outcome.accuracy));
  const itr = meanInterval(outcomes.map((outcome) => outcome.itr));
  return {
    accuracy: accuracy.mean,
    accuracyInterval: accuracy.interval,
    itr: itr.mean,
    itrInterval: itr.interval,
    ...counts,
  };
}

export const percent = (fraction: number): string => `${(100 * fraction).toFixed(1)}%`;

/** The cells under {@link SCORE_HEADINGS}. Intervals are shown as far as they are possible. */
export function cellsOf(score: Score | string): string[] {
  if (typeof score === "string") return [score];
  const span = (interval: Interval, scale: number, most: number): string =>
    interval?.map((end) => Math.min(Math.max(scale * end, 0), most).toFixed(1)).join(" – ") ?? "–";
  return [
    percent(score.accuracy),
    span(score.accuracyInterval, 100, 100),
    `${score.correct} of ${score.trials}`,
    score.itr.toFixed(1),
    span(score.itrInterval, 1, Infinity),
  ];
}

/** Says so wherever figures come from simulated EEG. */
export function captionOf(entries: readonly Entry[]): string {
  const simulated = entries.filter(({ person }) => person.simulated).length;
  const name = entries.length > 1 ? `Mean of ${entries.length} people` : (entries[0]?.name ?? "");
  if (simulated === 0) return name;
  return `${name} (${simulated < entries.length ? "partly " : ""}simulated EEG)`;
}
