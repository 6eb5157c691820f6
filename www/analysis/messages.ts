// The library's messages name its hints and options. The page's name its own fields.

import { type FileHints, splitAtHints } from "ssvep-wasm";

/** The label of each hint's field on a file's card. */
export const HINT_LABELS = {
  sampleRate: "Rate (Hz)",
  latency: "Latency (s)",
  blockCount: "Blocks",
  frequencies: "Frequencies (Hz)",
  phases: "Phases (radians)",
  labels: "Each trial's target, from 0",
  axes: "Axes, in order",
  onset: "Onset sample",
  eventChannel: "Trigger channel",
  unit: "Unit",
  variable: "Variable",
  stream: "Stream",
  encoding: "Encoding",
  decimal: "Decimal mark",
  pick: "Channels",
} as const satisfies Partial<Record<keyof FileHints, string>>;

const LABELS: Partial<Record<string, string>> = {
  ...HINT_LABELS,
  window: "Windows (s)",
  seconds: "Windows (s)",
  bands: "Bands",
  harmonics: "Harmonics",
  notch: "Notch (Hz)",
  gazeShift: "Gaze shift (s)",
  calibrationBlocks: "Calibration blocks",
};

/** Advice that only a programmer can follow, and what a user of the page does instead. */
const ADVICE: readonly [RegExp, string][] = [
  [/^no event has a frequency.*/, "Give the frequency of each event that starts a trial."],
  [/pass more samples, or shorten the window|use fewer seconds/, "shorten “Windows (s)”"],
  [/pass the trials of at least (\d+) in others, not \d+/, "open the files of $1 or more"],
  [/maxShift is (\S+) s, but the epochs (.*)/, "trials move by up to $1 s, but $2; shorten “Windows (s)”"],
  [/such as \["([^"]*)", "([^"]*)"\]/, "such as $1, $2"],
  [/, or give the edges in bands/, ""],
  [/, and free\(\) models.*/, ""],
  [/ when reading it/, ""],
  [/leave it out for no notch/, "empty it for no notch"],
  [/\b(the|a) sampleRate\b/, "$1 sample rate"],
  [/frequencies\[\d+\]/, "a frequency"],
  [/phases\[\d+\]/, "a phase"],
  [/\btarget \d+ \((.*? Hz)\)/, "the target at $1"],
];

/** A hint without a field can still be given in a file that describes the recording. */
const fieldOf = (name: string): string =>
  LABELS[name] ? `the field “${LABELS[name]}”` : `a JSON file with "${name}"`;

export function inPageWords(message: string): string {
  const parts = splitAtHints(ADVICE.reduce((text, [from, to]) => text.replace(from, to), message));
  // The refusal of an option starts with its name.
  const option = /(?<=^|: )"?[a-zA-Z]+"?(?= (is|has|holds) )/g;
  const named = (word: string): string => {
    const label = LABELS[word.replaceAll('"', "")];
    return label ? `“${label}”` : word;
  };
  return parts
    .map((part) => (typeof part === "string" ? part.replace(option, named) : fieldOf(part.hint)))
    .join("");
}

/** The hints that a message asks for. */
export function hintsIn(message: string): (keyof FileHints)[] {
  return splitAtHints(message).flatMap((part) => (typeof part === "string" ? [] : [part.hint]));
}
