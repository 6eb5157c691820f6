// From a profile's trials and settings to a selector.

import type { Epoch, Trials } from "../../decoding/arrays.js";
import { methods } from "../../decoding/model.js";
import type { Options } from "../../decoding/options.js";
import type { Policy } from "../../decoding/selector.js";
import { stackEpochs } from "../../decoding/stacking.js";
import type { DecoderWorker, WorkerSelector } from "../decoder/decoder.js";
import { type GazeProfile, usualWindowOf } from "./profile.js";

export interface Flickers {
  readonly frequencies: readonly number[];
  readonly phases: readonly number[];
}

/** A method that learns in use also starts from a few targets, and looks past its trials' length. */
export function learnsInUse({ settings }: GazeProfile): boolean {
  return methods().some(({ name, learnsInUse }) => learnsInUse && name === settings.method);
}

/** The profile's rest, or one of its lessons, with its shape. */
export function epochOf({ montage }: GazeProfile, data: Float32Array): Epoch {
  const channels = montage?.channels.length ?? 1;
  return { data, shape: [channels, data.length / channels] };
}

function recipeOf(profile: GazeProfile): [Omit<Options, "frequencies">, Policy] {
  const { method, latency, notch, refreshRate, confidence, idle } = profile.settings;
  const sampleRate = profile.montage?.sampleRate ?? NaN;
  const maxWindow = learnsInUse(profile) ? usualWindowOf(profile.settings) : undefined;
  return [
    { method, sampleRate, latency, notch: notch || undefined, refreshRate },
    { confidence, idle, maxWindow },
  ];
}

/** Methods that do not learn in use take only whole blocks. */
function trialsOf(profile: GazeProfile, targets: number): Trials | null {
  const { length } = profile.trials;
  const trials = profile.trials.slice(0, learnsInUse(profile) ? length : length - (length % targets));
  if (trials.length === 0) return null;
  return stackEpochs(
    trials.map(({ data }) => epochOf(profile, data)),
    trials.map(({ label }) => label),
    { blocks: trials.map(({ block }) => block) },
  );
}

/** A selector that knows the profile's trials and rest, and none of its lessons. */
export function fitTo(
  decoder: DecoderWorker,
  profile: GazeProfile,
  { frequencies, phases }: Flickers,
): Promise<WorkerSelector> {
  const [options, policy] = recipeOf(profile);
  const rest = profile.rest && epochOf(profile, profile.rest);
  const trials = trialsOf(profile, frequencies.length);
  return decoder.fitSelector({ ...options, frequencies, phases }, trials, { ...policy, rest });
}

/** Whether both profiles are fitted alike. If a change of settings makes them differ, drop the `model`. */
export function fitsAlike(a: GazeProfile, b: GazeProfile): boolean {
  const [first, second] = [a, b].map((profile) => JSON.stringify(recipeOf(profile)));
  return a.id === b.id && a.trials === b.trials && a.rest === b.rest && first === second;
}
