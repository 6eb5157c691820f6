// What a recorded session holds besides samples. docs/recording.md describes it, and stored files
// rely on it: add to it, and change nothing.

import type { Decision } from "../decoding/selector.js";

/** The label of the first event of a session whose EEG is simulated. */
export const SIMULATED = "simulated EEG";

/** How an epoch was cut from the file's samples. */
export interface Cut {
  /** The onset, as a fractional index. */
  sample: number;
  /** The amplifier's rate as measured then, in Hz. */
  rate: number;
  seconds: number;
  channels: readonly string[];
}

/** Where an epoch that the sender cut lies, whole, among the file's samples. */
export interface Stretch {
  sample: number;
  samples: number;
  channels: readonly string[];
}

export type LoggedEpoch = Cut | Stretch;

export type LoggedDecision = Pick<Decision, "state" | "label" | "confidence" | "window">;

export type LogEntry =
  | { type: "source"; channels: readonly string[] }
  | { type: "layout"; frequencies: readonly number[]; phases: readonly number[] }
  | { type: "clock"; sample: number | undefined; time: number }
  | { type: "note"; name: string; value: unknown }
  | { type: "selector"; saved: string }
  | { type: "decide"; epoch: LoggedEpoch; options: unknown; decision: LoggedDecision }
  | { type: "learn"; epoch: LoggedEpoch; options: unknown };

/** JSON, with typed arrays as lists. */
export function encodeEntry(entry: unknown): string {
  return JSON.stringify(entry, (_, value: unknown) =>
    ArrayBuffer.isView(value) ? Array.from(value as Float64Array) : value,
  );
}

/** A copy of `value` as the log will hold it. */
export function plain(value: unknown): unknown {
  return value === undefined ? undefined : JSON.parse(encodeEntry(value));
}

/** In pieces, which is quick enough to cost a running trial no frame. */
export function toBase64(bytes: Uint8Array): string {
  const PIECE = 1 << 13;
  let binary = "";
  for (let at = 0; at < bytes.length; at += PIECE)
    binary += Reflect.apply(String.fromCharCode, undefined, bytes.subarray(at, at + PIECE)) as string;
  return btoa(binary);
}

export const fromBase64 = (text: string): Uint8Array =>
  Uint8Array.from(atob(text), (character) => character.charCodeAt(0));

/** The label says what flickered, so it stays true if the layout changes during the session. */
export function trialLabel(frequency: number, phase: number, seconds: number): string {
  const short = (value: number): number => Number(value.toFixed(6));
  return `trial ${short(frequency)} Hz ${short(phase)} rad ${short(seconds)} s`;
}

/** How to cut a recorded session into its cued trials. */
export interface SessionFacts {
  /** For `cutEpochs`: the frequency in Hz of each label that starts a finished cued trial. */
  frequencies: Record<string, number>;
  /** Likewise, in radians. */
  phases: Record<string, number>;
  /** The length of the shortest of those trials. */
  seconds?: number;
  simulated: boolean;
}

/** What the events of a recorded session say of it. Other recordings give no frequencies. */
export function describeSession({ events }: { events: readonly { label: string }[] }): SessionFacts {
  const facts: SessionFacts = { frequencies: {}, phases: {}, simulated: false };
  for (const { label } of events) {
    facts.simulated ||= label === SIMULATED;
    const [, frequency, phase, seconds] = /^trial ([\d.]+) Hz (-?[\d.]+) rad ([\d.]+) s$/.exec(label) ?? [];
    if (!frequency) continue;
    facts.frequencies[label] = Number(frequency);
    facts.phases[label] = Number(phase);
    facts.seconds = Math.min(facts.seconds ?? Infinity, Number(seconds));
  }
  return facts;
}
