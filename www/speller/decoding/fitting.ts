// From a profile's trials and settings to a selector.

import type { DecoderWorker, WorkerSelector } from "ssvep-wasm/browser";
import { methods, type Policy } from "ssvep-wasm/decode";
import { calibrationOf, epochOf, optionsOf, preferencesOf, type Profile } from "../../profiles/index.js";
import { refuse } from "../phrases.js";

let learningMethods: string[] | undefined;

/** A method that learns in use also starts from a few keys, and looks past its trials' length. */
export function learnsInUse({ settings }: Profile): boolean {
  learningMethods ??= methods().flatMap(({ name, learnsInUse }) => (learnsInUse ? name : []));
  return learningMethods.includes(settings.method);
}

function policyOf(profile: Profile): Policy {
  const { confidence, idle, window } = profile.settings;
  const maxWindow = Math.max(preferencesOf(profile.settings).maxWindow, window);
  return learnsInUse(profile) ? { confidence, idle, maxWindow } : { confidence, idle };
}

export function fitTo(decoder: DecoderWorker, profile: Profile): Promise<WorkerSelector> {
  const options = optionsOf(profile) ?? refuse("the profile holds no EEG; connect first");
  const trials = calibrationOf(profile, learnsInUse(profile) ? profile.trials.length : undefined) ?? null;
  const rest = profile.rest && epochOf(profile, profile.rest);
  return decoder.fitSelector(options, trials, { ...policyOf(profile), rest });
}

/** Whether `fitTo` makes the same selector of both. */
export function fitsAlike(a: Profile, b: Profile): boolean {
  const [first, second] = [a, b].map((profile) => JSON.stringify([optionsOf(profile), policyOf(profile)]));
  return a.id === b.id && a.trials === b.trials && a.rest === b.rest && first === second;
}
