// What was recognised in a file, without its samples. This runs in a worker.

import type { FileHints, Recording, RecordingEvent } from "ssvep-wasm";
import { type Problem, problemOf } from "../messages.js";
import { load, type Recipe } from "./loading.js";
import type { Person } from "./person.js";
import type { Session } from "./session.js";

export interface Description {
  /** Present if the file has no EEG, and describes another. */
  hints?: FileHints;
  /** Present if the file is continuous. */
  recording?: Omit<Recording, "data" | "events"> & ReturnType<typeof countEvents>;
  /** Present if it was recorded by one of our pages. */
  session?: Session | undefined;
  /** Present if there are trials to evaluate. */
  trials?: Omit<Person, "data">;
  /** Why there are none. */
  problem?: Problem;
}

/** Some recorders give every marker a text of its own. */
const MOST_LABELS = 500;

export async function describe(recipe: Recipe): Promise<Description> {
  const description: Description = {};
  try {
    const loaded = await load(recipe);
    if (loaded.kind === "hints") return { hints: loaded.hints };
    if (loaded.kind === "recording") {
      const { events, ...rest } = withoutData(loaded.recording);
      description.recording = { ...rest, ...countEvents(events) };
      description.session = loaded.session;
    }
    description.trials = withoutData(loaded.kind === "epochs" ? loaded.person : loaded.cut());
  } catch (error) {
    description.problem = problemOf(error);
  }
  return description;
}

/** The commonest labels in their natural order, and how many others there are. */
export function countEvents(events: readonly RecordingEvent[]): {
  eventCounts: [label: string, count: number][];
  unlisted: number;
} {
  const counts = new Map<string, number>();
  for (const { label } of events) counts.set(label, (counts.get(label) ?? 0) + 1);
  const eventCounts = [...counts].sort(([, a], [, b]) => b - a).slice(0, MOST_LABELS);
  eventCounts.sort(([a], [b]) => a.localeCompare(b, "en", { numeric: true }));
  return { eventCounts, unlisted: counts.size - eventCounts.length };
}

function withoutData<Whole extends { data: unknown }>(whole: Whole): Omit<Whole, "data"> {
  return { ...whole, data: undefined };
}
