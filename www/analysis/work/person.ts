// One person's trials, and ways to take some of them, of their targets or of their channels.

import { type Epochs, SsvepError } from "ssvep-wasm";
import type { Session } from "./session.js";

export interface Person extends Epochs {
  latency: number;
  /** Whether that latency was stated for stored trials, and not assumed. */
  statesLatency: boolean;
  simulated: boolean;
  /** Each trial's first sample in a continuous recording, or else its index. Both outlast a new cut. */
  ids: number[];
  /** Each trial's number on the page, from 1. Trials that are left out keep theirs. */
  numbers: number[];
}

/** A session's labels give frequencies and phases to six decimals. */
const ROUNDING = 1e-5;
const MOST_SPARSE_BLOCKS = 10;

/** These trials and channels, by index and in this order. */
function select(person: Person, trials: readonly number[], channels: readonly number[]): Person {
  const [, count, samples] = person.shape;
  const data = new Float64Array(trials.length * channels.length * samples);
  const rows = trials.flatMap((trial) => channels.map((channel) => trial * count + channel));
  for (const [place, row] of rows.entries())
    data.set(person.data.subarray(row * samples, (row + 1) * samples), place * samples);
  const keep = (values: number[]): number[] => trials.flatMap((index) => values[index] ?? []);
  return {
    ...person,
    data,
    shape: [trials.length, channels.length, samples],
    channels: channels.map((index) => person.channels[index] ?? ""),
    labels: keep(person.labels),
    blocks: keep(person.blocks),
    ids: keep(person.ids),
    numbers: keep(person.numbers),
  };
}

export const withChannels = (person: Person, channels: readonly number[]): Person =>
  select(person, [...person.ids.keys()], channels);

export function without(leftOut: ReadonlySet<number>, person: Person): Person {
  const kept = person.ids.flatMap((id, index) => (leftOut.has(id) ? [] : [index]));
  if (kept.length === person.ids.length) return person;
  if (kept.length === 0) throw new SsvepError("too-few-trials", "every trial is left out; put some back");
  return select(person, kept, [...person.channels.keys()]);
}

export function withoutTargets(person: Person, isLeftOut: (target: number) => boolean): Person {
  const kept = [...person.frequencies.keys()].filter((target) => !isLeftOut(target));
  if (kept.length === person.frequencies.length) return person;
  const ids = person.ids.filter((_, trial) => isLeftOut(person.labels[trial] ?? 0));
  const rest = without(new Set(ids), person);
  const keep = <Value>(values: Value[]): Value[] => values.filter((_, target) => !isLeftOut(target));
  return {
    ...rest,
    labels: rest.labels.map((label) => kept.indexOf(label)),
    frequencies: keep(person.frequencies),
    phases: keep(person.phases),
    names: person.names && keep(person.names),
    warnings: [...person.warnings, `trials left out because their target has no frequency: ${ids.length}`],
  };
}

/** For a calibration with too few trials to repeat its targets: each block is a trial, or a few. */
export const sparseBlocks = (labels: readonly number[]): number[] =>
  labels.map((_, trial) => trial % MOST_SPARSE_BLOCKS);

/** Cues may point at only some keys, but the decoder had to choose among all that flickered. */
export function amongAll({ layouts, names }: Session, person: Person): Person {
  for (const { frequencies, phases } of layouts.toReversed()) {
    const isNear = (a = 0, b = 0): boolean => Math.abs(a - b) < ROUNDING;
    const keys = person.frequencies.map((own, target) =>
      frequencies.findIndex(
        (frequency, key) => isNear(frequency, own) && isNear(phases[key], person.phases[target]),
      ),
    );
    if (keys.includes(-1)) continue;
    const labels = person.labels.map((label) => keys[label] ?? 0);
    return {
      ...person,
      labels,
      blocks: new Set(person.blocks).size > 1 ? person.blocks : sparseBlocks(labels),
      frequencies: [...frequencies],
      phases: frequencies.map((_, key) => phases[key] ?? 0),
      names: names.length === frequencies.length ? [...names] : undefined,
    };
  }
  return person;
}
