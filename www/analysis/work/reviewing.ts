// What the page shows of a recording before it is decoded. This runs in a worker.

import {
  outlyingTrials,
  type RecordingEvent,
  screenChannels,
  type Screening,
  signalToNoise,
  type SignalToNoise,
} from "ssvep-wasm";
import { explain } from "../messages.js";
import { loadAllTrials, loadEeg, type Recipe } from "./loading.js";
import { without } from "./person.js";

export interface Signals extends Screening {
  names: string[];
  sampleRate: number;
  events: RecordingEvent[];
  gaps: number[];
  /** The samples in each trial, if the file holds trials, which are then laid end to end. */
  trialLength?: number;
}

export interface Response {
  /** The `ids` of the trials with an unusual amplitude, whether or not they are left out. */
  outliers: number[];
  /** Of the trials and channels that are kept, or why there is none. */
  snr: SignalToNoise | string;
}

export async function screen(recipe: Recipe): Promise<Signals> {
  const loaded = await loadEeg(recipe);
  const eeg = loaded.kind === "epochs" ? loaded.person : loaded.recording;
  const shared = { ...screenChannels(eeg), names: eeg.channels, sampleRate: eeg.sampleRate };
  if ("events" in eeg) return { ...shared, events: eeg.events, gaps: eeg.gaps };
  return { ...shared, events: [], gaps: [], trialLength: eeg.shape[2] };
}

export async function measureResponse(recipe: Recipe): Promise<Response> {
  const person = await loadAllTrials(recipe);
  const { sampleRate, frequencies, latency, ids } = person;
  const outliers = outlyingTrials(person).flatMap((index) => ids[index] ?? []);
  try {
    const mains = recipe.notch === undefined ? undefined : [recipe.notch];
    const options = { sampleRate, frequencies, latency, window: recipe.longestWindow, mains };
    return { outliers, snr: signalToNoise(options, without(recipe.leftOut, person)) };
  } catch (error) {
    return { outliers, snr: explain(error) };
  }
}
