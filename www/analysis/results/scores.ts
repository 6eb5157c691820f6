// Accuracy and ITR of one setting, for one person or averaged over several with as many targets.

import { type Chance, chanceLevel, itr, meanAccuracy, meanInterval, type Outcome } from "ssvep-wasm";
import { type Comparison, type Entry, PENDING, type Setting } from "../comparison.js";
import { percent } from "../text.js";

type Measure = "accuracy" | "pooledItr" | "itr";

export interface Score extends Pick<Outcome, Measure | `${Measure}Interval`> {
  correct: number;
  trials: number;
}

export const headingsFor = (group: readonly Entry[]): string[] => [
  group.length > 1 ? "Mean accuracy" : "Accuracy",
  "95% interval",
  group.length > 1 ? "Correct, pooled" : "Correct",
  "ITR (bit/min)",
  "95% interval",
  "Above chance",
];

/** Each person's outcome, or why one is missing. */
export function outcomesOf(
  comparison: Comparison,
  group: readonly Entry[],
  setting: Setting,
): Outcome[] | string {
  const outcomes: Outcome[] = [];
  for (const entry of group) {
    const result = comparison.result(entry, setting);
    if (typeof result === "string")
      return group.length > 1 && result !== PENDING ? `${entry.name}: ${result}` : result;
    outcomes.push(result);
  }
  return outcomes;
}

function countsOf(outcomes: readonly Outcome[]): Pick<Score, "correct" | "trials"> {
  const blocks = outcomes.flatMap((outcome) => outcome.blocks);
  const total = (count: "correct" | "trials"): number => blocks.reduce((sum, block) => sum + block[count], 0);
  return { correct: total("correct"), trials: total("trials") };
}

/** The score, or why there is none. A mean is given only if everyone is in it, so that means compare. */
export function scoreOf(comparison: Comparison, group: readonly Entry[], setting: Setting): Score | string {
  const outcomes = outcomesOf(comparison, group, setting);
  if (typeof outcomes === "string") return outcomes;
  const [first] = outcomes;
  if (!first) return PENDING;
  if (outcomes.length === 1) return { ...first, ...countsOf(outcomes) };
  const accuracy = meanAccuracy(outcomes.map((outcome) => countsOf([outcome])));
  const over = (measure: Measure): ReturnType<typeof meanInterval> =>
    meanInterval(outcomes.map((outcome) => outcome[measure]));
  const [pooled, ofBlocks] = [over("pooledItr"), over("itr")];
  // People who all get everything right do not vary, yet their ITR is as uncertain as their accuracy.
  const targets = first.confusion.length;
  const rateOf = (share: number): number =>
    targets > 1 ? itr(targets, share, first.secondsPerSelection) : 0;
  const ends = [...(pooled.interval ?? []), ...(accuracy.interval ?? []).map(rateOf)];
  return {
    accuracy: accuracy.mean,
    accuracyInterval: accuracy.interval,
    pooledItr: pooled.mean,
    pooledItrInterval: [Math.max(Math.min(...ends), 0), Math.min(Math.max(...ends), rateOf(1))],
    itr: ofBlocks.mean,
    itrInterval: ofBlocks.interval,
    ...countsOf(outcomes),
  };
}

export const chanceOf = (group: readonly Entry[]): Chance =>
  chanceLevel(...group.map(({ person }) => person.labels));

/** A mean that equals the bound can exceed it by rounding. */
export const beatsChance = ({ accuracy }: Score, { bound }: Chance): boolean => accuracy > bound + 1e-9;

/** The setting with the highest ITR so far, or else the first. */
export function fastest(comparison: Comparison, group: readonly Entry[]): Setting {
  const rated = comparison.grid.map((setting) => {
    const score = scoreOf(comparison, group, setting);
    return { setting, itr: typeof score === "string" ? -1 : score.pooledItr };
  });
  return rated.reduce((best, next) => (next.itr > best.itr ? next : best)).setting;
}

export const spanOf = (interval: readonly number[] | undefined, scale = 1): string =>
  interval?.map((end) => (scale * end).toFixed(1)).join(" – ") ?? "–";

/** The cells under {@link headingsFor}. */
export function cellsOf(score: Score | string, chance: Chance): string[] {
  if (typeof score === "string") return [score];
  const [mean, pooled] = [percent(score.accuracy), percent(score.correct / score.trials)];
  return [
    mean,
    spanOf(score.accuracyInterval, 100),
    `${score.correct} of ${score.trials}${pooled === mean ? "" : ` (${pooled})`}`,
    score.pooledItr.toFixed(1),
    spanOf(score.pooledItrInterval),
    beatsChance(score, chance) ? "yes" : "no",
  ];
}

/** Whose figures these are, and whether they come from simulated EEG. */
export function captionOf(entries: readonly Entry[]): string {
  const simulated = entries.filter(({ person }) => person.simulated).length;
  const [first] = entries;
  const name =
    entries.length > 1
      ? `Mean of ${entries.length} people with ${first?.person.frequencies.length ?? 0} targets`
      : (first?.name ?? "");
  if (simulated === 0) return name;
  return `${name} (${simulated < entries.length ? "partly " : ""}simulated EEG)`;
}

/** The settings that were found on the very trials being scored, in words, or "". */
export const peekedAt = (entries: readonly Entry[]): string =>
  [...new Set(entries.flatMap(({ adopted }) => adopted))].sort().join(" and ");

/** The caption for a figure of results, which must carry its own caveats. */
export function subtitleOf(entries: readonly Entry[]): string {
  const peeked = peekedAt(entries);
  return `${captionOf(entries)}${peeked && `, ${peeked} found on these trials`}`;
}
