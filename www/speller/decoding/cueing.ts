// Cued trials: which keys to cue, and keeping their EEG.

import type { TrialLoop } from "ssvep-wasm/browser";
import { finishedBlocks, type Layout, type Profile } from "../../profiles/index.js";
import type { Store } from "../state.js";

/** The keys that the current block still lacks. */
export function keysLeft(profile: Profile): number[] {
  const block = finishedBlocks(profile);
  const done = profile.trials.filter((trial) => trial.block === block).map((trial) => trial.label);
  return [...profile.layout.keys.keys()].filter((label) => !done.includes(label));
}

/** At most `count` of `labels`, evenly spread from the slowest flicker to the fastest. */
export function spread(labels: number[], count: number, { keys }: Layout): number[] {
  const sorted = labels.toSorted((a, b) => (keys[a]?.frequency ?? 0) - (keys[b]?.frequency ?? 0));
  const step = (sorted.length - 1) / Math.max(count - 1, 1);
  const ranks = new Set(Array.from({ length: count }, (_, index) => Math.round(index * step)));
  return sorted.filter((_, rank) => ranks.has(rank));
}

export function shuffled(labels: number[]): number[] {
  const lots = labels.map((label) => ({ label, lot: Math.random() }));
  return lots.sort((a, b) => a.lot - b.lot).map(({ label }) => label);
}

/** Cues keys that the current block lacks, in random order, and adds their trials to the profile. */
export async function recordTrials(
  store: Store,
  loop: TrialLoop,
  labels: number[],
  onTrial: () => void,
): Promise<void> {
  const { latency, window } = store.state.profile.settings;
  const block = finishedBlocks(store.state.profile);
  for await (const { label, epoch } of loop.record(shuffled(labels), latency + window)) {
    const trial = { label, block, data: Float32Array.from(epoch.data) };
    store.revise({ trials: [...store.state.profile.trials, trial], model: undefined });
    onTrial();
  }
}
