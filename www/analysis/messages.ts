// The library's refusals name its hints and options. The page words them with its own fields.

import { type FileHints, type Refusal, splitAtHints, SsvepError } from "ssvep-wasm";
import { counted, short } from "./text.js";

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
  bands: "Bands",
  harmonics: "Harmonics",
  notch: "Notch (Hz)",
  gazeShift: "Gaze shift (s)",
  calibrationBlocks: "Calibration blocks",
};

/** What went wrong, as data that can pass between the page and its workers. */
export type Problem = Pick<Refusal, "message"> & Partial<Refusal>;

export function problemOf(error: unknown): Problem {
  if (error instanceof SsvepError) return error.toJSON();
  return { message: error instanceof Error ? error.message : String(error) };
}

export const explain = (error: unknown): string => inPageWords(problemOf(error));

/** A hint without a field can still be given in a file that describes the recording. */
const fieldOf = (name: string): string =>
  LABELS[name] ? `the field “${LABELS[name]}”` : `a JSON file with "${name}"`;

export function inPageWords(problem: Problem): string {
  const named = (part: string | { hint: string }): string =>
    typeof part === "string" ? part : fieldOf(part.hint);
  return ownWords(problem) ?? splitAtHints(problem.message).map(named).join("");
}

/** For the refusals whose advice only a programmer could follow. */
function ownWords({ code, option, hint, value, least, most, choices }: Problem): string | undefined {
  const shorten = "shorten “Windows (s)” or “Latency (s)”";
  if (code === "missing-hint" && (option ?? hint) === "frequencies" && choices)
    return "Give the frequency of each event that starts a trial.";
  if (code === "missing-hint" && hint === "pick" && choices)
    return `Name the columns with EEG in ${fieldOf(hint)}, such as ${choices.slice(1, 3).join(", ")}`;
  if (value === undefined || option === undefined) return undefined;
  if (option === "seconds") return `no trial of ${short(value)} s lies whole in the recording; ${shorten}`;
  if (option === "window" && most !== undefined && value > most)
    return `the trials hold ${short(most)} s after the latency, not ${short(value)} s; ${shorten}`;
  if (option === "maxShift") return `the trials need ${short(value)} s to spare after the window; ${shorten}`;
  if (option === "others" && least !== undefined)
    return `this method borrows from other people; open ${counted(least - value, "more file")}`;
  const label = LABELS[option];
  if (!label || (least ?? most) === undefined) return undefined;
  const [low, high] = [least, most].map((bound) => (bound === undefined ? "" : short(bound)));
  const range =
    low && high ? `between ${low} and ${high}` : low ? `at least ${low}` : `at most ${high ?? ""}`;
  return `“${label}” ${option === "frequencies" ? "holds" : "is"} ${short(value)}, but must be ${range}`;
}

/** The hints that a message asks for. */
export function hintsIn(message: string): (keyof FileHints)[] {
  return splitAtHints(message).flatMap((part) => (typeof part === "string" ? [] : [part.hint]));
}
