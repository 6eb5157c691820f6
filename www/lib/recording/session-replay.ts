// Making a recorded session's decisions again, from its EEG.

import * as raw from "../../wasm/readers.js";
import { SsvepError } from "../error.js";
import { readers } from "../runtime/readers-module.js";
import { chunksOf } from "./chunks.js";
import { readRecording } from "./read.js";
import type { Recording } from "./types.js";
import { type Decision, loadSelector, type Selector } from "../decoding/selector.js";
import { type Cut, fromBase64, type LogEntry, type LoggedDecision, type Stretch } from "./session-log.js";
import { EegStream, type StreamEpoch } from "../live/stream.js";

/** Seconds on each side of an epoch, which cover its resampling and the bridging of losses near it. */
const MARGIN = 2;

/** One decision of a recorded session, as it was made then and as it is made now. */
export interface ReplayedDecision {
  /** The trial's onset, as a fractional index into the recording's samples. */
  sample: number;
  /** What the selector decided during the session. */
  live: LoggedDecision;
  /** What it decides now. */
  replayed: Decision;
}

/** The log of a session from `source.record()`, in order. It is empty for any other XDF file. */
export function readSessionLog(bytes: Uint8Array): LogEntry[] {
  return readers.call(() => raw.readSessionLog(bytes)).map(parseEntry);
}

/**
 * Restores each selector that a session followed, and has it decide and learn again from the recorded
 * EEG, in the same order. Gives every decision, those that were `waiting` too.
 */
export function replaySession(bytes: Uint8Array): ReplayedDecision[] {
  const log = readSessionLog(bytes);
  const source = log.find((entry) => entry.type === "source");
  if (!source)
    throw new SsvepError("unknown-format", "this file has no session log; give one from source.record()");
  const recording = readRecording(bytes, { pick: source.channels.map((name) => name.trim()), unit: "uV" });

  const decisions: ReplayedDecision[] = [];
  let selector: Selector | undefined;
  try {
    for (const entry of log) {
      if (entry.type === "selector") {
        selector?.free();
        selector = loadSelector(fromBase64(entry.saved));
      } else if (selector && (entry.type === "decide" || entry.type === "learn")) {
        const rows = entry.epoch.channels.map((name) => source.channels.indexOf(name));
        if (rows.includes(-1)) throw new Error("an epoch has a channel that the source lacks");
        const epoch =
          "samples" in entry.epoch
            ? copyOut(recording, rows, entry.epoch)
            : cutAgain(recording, rows, entry.epoch);
        // A crash can cut a file off between a decision and its last samples.
        if (!epoch) break;
        // The selector checks them, as it did when they were first given.
        const options = entry.options as object | undefined;
        if (entry.type === "learn") selector.learn(epoch, options);
        else {
          const replayed = selector.decide(epoch, options);
          decisions.push({ sample: entry.epoch.sample, live: entry.decision, replayed });
        }
      }
    }
    return decisions;
  } catch (cause) {
    if (cause instanceof SsvepError) throw cause;
    throw damaged(cause);
  } finally {
    selector?.free();
  }
}

function damaged(cause: unknown): SsvepError {
  return new SsvepError("damaged-file", `the session's log is damaged (${String(cause)})`, { cause });
}

function parseEntry(text: string): LogEntry {
  try {
    const entry = JSON.parse(text) as LogEntry;
    if (entry.type === "source" && !entry.channels.every((name) => typeof name === "string"))
      throw new Error("its channels have no names");
    return entry;
  } catch (cause) {
    throw damaged(cause);
  }
}

function copyOut(
  { data, shape: [, length] }: Recording,
  rows: number[],
  { sample, samples }: Stretch,
): StreamEpoch | undefined {
  if (sample + samples > length) return undefined;
  const copy = new Float64Array(rows.length * samples);
  for (const [at, row] of rows.entries())
    copy.set(data.subarray(row * length + sample).subarray(0, samples), at * samples);
  return { data: copy, shape: [rows.length, samples], lost: 0 };
}

function cutAgain(recording: Recording, rows: number[], cut: Cut): StreamEpoch | undefined {
  const { sample, rate, seconds, channels } = cut;
  const { sampleRate } = recording;
  const stream = new EegStream({ sampleRate, channels, bufferSeconds: 2 * (seconds + 2 * MARGIN) });
  try {
    const [start, end] = [sample - MARGIN * rate - 8, sample + (seconds + MARGIN) * rate + 8];
    for (const chunk of chunksOf(recording, rows, [Math.floor(start), Math.ceil(end)]))
      stream.push({ ...chunk, arrivalTime: 0 });
    return stream.epochAtRate(sample, seconds, rate);
  } finally {
    stream.free();
  }
}
