// What was cued, decided and typed in a session that one of our pages recorded. This runs in a worker.

import { readSessionLog, type Recording } from "ssvep-wasm";

export interface Attempt {
  /** Seconds from the start of the recording to the onset. */
  time: number;
  /** The target that was pointed out, if any. */
  cue: number | undefined;
  /** `undefined` in calibration. Its label is `undefined` if nothing was selected. */
  decision: { label: number | undefined; confidence: number; window: number } | undefined;
  /** The targets' names at the time. */
  names: readonly string[];
}

export interface Session {
  /** Every layout of targets that flickered, in order. */
  layouts: { frequencies: readonly number[]; phases: readonly number[] }[];
  /** The names of the last keys that were shown. */
  names: readonly string[];
  attempts: Attempt[];
  /** What stood typed at the end, if the page noted that. */
  text: string | undefined;
}

/** The samples by which an onset's event may differ from where its epoch was cut. */
const SLACK = 2;

/** `undefined` for a recording of any other program. */
export async function readSession(file: File, recording: Recording): Promise<Session | undefined> {
  const { events, sampleRate, format } = recording;
  if (format !== "xdf" || !events.some(({ label }) => label.startsWith("onset"))) return undefined;
  const log = readSessionLog(new Uint8Array(await file.arrayBuffer()));
  const session: Session = { layouts: [], names: [], attempts: [], text: undefined };
  const decisions: { sample: number; decision: Attempt["decision"]; names: readonly string[] }[] = [];
  for (const entry of log) {
    if (entry.type === "layout") session.layouts.push(entry);
    else if (entry.type === "note" && entry.name === "keys") session.names = namesIn(entry.value);
    else if (entry.type === "note" && entry.name === "text") session.text = String(entry.value);
    else if (entry.type === "decide" && entry.decision.state !== "waiting") {
      const { state, label, confidence, window } = entry.decision;
      const decision = { label: state === "selected" ? label : undefined, confidence, window };
      decisions.push({ sample: entry.epoch.sample, decision, names: session.names });
    }
  }
  let cue: number | undefined;
  for (const { label, sample } of events) {
    const [kind, target] = label.split(" ");
    // A key that is to be copied stays cued until something is selected, and a calibration's for one trial.
    if (kind === "cue") cue = Number(target);
    else if (kind === "selected") cue = undefined;
    else if (kind === "onset") {
      const made = decisions.findLast((one) => Math.abs(one.sample - sample) <= SLACK);
      const { decision, names = session.names } = made ?? {};
      session.attempts.push({ time: sample / sampleRate, cue, decision, names });
      if (target !== undefined) cue = undefined;
    }
  }
  return session.layouts.length > 0 ? session : undefined;
}

function namesIn(layout: unknown): string[] {
  const { keys } = Object(layout) as { keys?: unknown };
  return Array.isArray(keys) ? keys.map((key) => String((Object(key) as { label: unknown }).label)) : [];
}
