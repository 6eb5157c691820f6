// What the speller keeps of one person at one keyboard. A profile is never changed, only replaced.

import type { GazeProfile, GazeSettings } from "ssvep-wasm/browser";
import type { Options, Trials } from "ssvep-wasm/decode";

export type { CalibrationTrial, Conditions, Lesson, Montage } from "ssvep-wasm/browser";

/**
 * What a key can do instead of typing its label. `suggest` offers a word, `shift` turns the page, and
 * `join` types a label of several letters with no space around it.
 */
export const COMMANDS = [
  "suggest",
  "delete-word",
  "clear",
  "speak",
  "pause",
  "shift",
  "menu",
  "join",
] as const;
export type Command = (typeof COMMANDS)[number];

/** Whose words are predicted: the language's and the user's own (`english`, in any language), the user's alone, or none. */
export const PREDICTIONS = ["english", "own", "off"] as const;
export type Prediction = (typeof PREDICTIONS)[number];

/** The gentler first. */
export const LOOKS = ["gentle", "strong"] as const;
export type Look = (typeof LOOKS)[number];

export interface Key {
  label: string;
  /** In Hz. */
  frequency: number;
  /** In radians. */
  phase: number;
  /** Its place in the grid, counted along the rows from 0. */
  cell: number;
  command?: Command | undefined;
  /** Its label on the second page, if that is another. */
  shifted?: string | undefined;
}

export interface Layout {
  name: string;
  columns: number;
  keys: readonly Key[];
}

/** Those of the loop, and the page's own. */
export interface Settings extends GazeSettings {
  contrast: number;
  prediction?: Prediction | undefined;
  /** How many blocks a full calibration is to have. */
  blocks?: number | undefined;
  /** A profile without one was made when every key flickered whole, which is `strong`. */
  look?: Look | undefined;
  /** The code of the page's language. Default: English. */
  language?: string | undefined;
  /** The `voiceURI` of the voice that was chosen. */
  voice?: string | undefined;
  /** Whether to show fewer and larger keys, at two selections a letter. */
  largeKeys?: boolean | undefined;
}

interface Preferences {
  maxWindow: number;
  pauseAfter: number;
  prediction: Prediction;
}

/** The settings that a profile may leave out, with their defaults filled in. */
export function preferencesOf({
  maxWindow = 3,
  pauseAfter = 30,
  prediction = "english",
}: Settings): Preferences {
  return { maxWindow, pauseAfter, prediction };
}

/** What one selection did to the end of the text. */
export interface Stroke {
  added: string;
  replaced: string;
  suggested?: boolean | undefined;
  /** Whether the text was spoken as it stood after this. */
  spoken?: boolean | undefined;
  /** The `time` of the lesson that was taken from it. */
  lesson?: number | undefined;
}

export interface Typing {
  /** What was typed freely. */
  text: string;
  /** The latest selections that made it, oldest first. */
  strokes?: readonly Stroke[] | undefined;
  /** The messages that were cleared, oldest first. */
  earlier?: readonly string[] | undefined;
  /** How many of the text's characters have been spoken. */
  spokenTo?: number | undefined;
  /** The messages that were spoken or copied, oldest first. */
  said?: readonly string[] | undefined;
  /** The phrase board. Until it is edited, it is the language's. */
  phrases?: readonly string[] | undefined;
  /** What is to be copied, and the keys selected for it so far, with the time that each took. */
  phrase: string;
  copied: readonly { label: number; seconds: number }[];
}

/** What the loop keeps of a person, and the page's own parts. */
export interface Profile extends GazeProfile {
  name: string;
  layout: Layout;
  settings: Settings;
  typing: Typing;
}

/** `crypto.randomUUID` is missing from pages that are served over plain HTTP. */
export function newId(): string {
  return crypto.getRandomValues(new Uint32Array(3)).join("-");
}

export function finishedBlocks({ trials, layout }: Profile): number {
  return Math.floor(trials.length / layout.keys.length);
}

/** Whether any of its EEG depends on the keys' flicker. */
export function isTrained({ trials, lessons }: Profile): boolean {
  return trials.length + lessons.length > 0;
}

/** The options for `fit` and `evaluate`, or `undefined` if no EEG has been recorded. */
export function optionsOf({ layout, settings, montage }: Profile): Options | undefined {
  if (!montage) return undefined;
  return {
    method: settings.method,
    sampleRate: montage.sampleRate,
    frequencies: layout.keys.map((key) => key.frequency),
    phases: layout.keys.map((key) => key.phase),
    latency: settings.latency,
    notch: settings.notch || undefined,
    refreshRate: settings.refreshRate,
  };
}

export interface Calibration extends Trials {
  data: Float32Array;
  shape: [trials: number, channels: number, samples: number];
  labels: number[];
  blocks: number[];
}

/** The first `count` trials (by default, the finished blocks), or `undefined` if that is none. */
export function calibrationOf(
  profile: Profile,
  count = finishedBlocks(profile) * profile.layout.keys.length,
): Calibration | undefined {
  const trials = profile.trials.slice(0, count);
  const size = trials[0]?.data.length;
  const channels = profile.montage?.channels.length;
  if (!size || !channels) return undefined;
  const data = new Float32Array(trials.length * size);
  for (const [index, trial] of trials.entries()) data.set(trial.data, index * size);
  return {
    data,
    shape: [trials.length, channels, size / channels],
    labels: trials.map((trial) => trial.label),
    blocks: trials.map((trial) => trial.block),
  };
}
