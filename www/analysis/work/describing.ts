// What was recognised in a file, without its samples. This runs in a worker.

import type { FileHints, Recording } from "ssvep-wasm";
import { messageOf } from "../text.js";
import { load, type Person, type Recipe } from "./loading.js";

export interface Description {
  /** Present if the file has no EEG, and describes another. */
  hints?: FileHints;
  /** Present if the file is continuous. */
  recording?: Omit<Recording, "data" | "events"> & { eventCounts: [label: string, count: number][] };
  /** Present if there are trials to evaluate. */
  trials?: Omit<Person, "data">;
  /** Why there are none. */
  problem?: string;
}

export async function describe(recipe: Recipe): Promise<Description> {
  const description: Description = {};
  try {
    const loaded = await load(recipe);
    if (loaded.kind === "hints") return { hints: loaded.hints };
    if (loaded.kind === "recording") {
      const { events, ...rest } = withoutData(loaded.recording);
      const counts = new Map<string, number>();
      for (const { label } of events) counts.set(label, (counts.get(label) ?? 0) + 1);
      const eventCounts = [...counts].sort(([a], [b]) => a.localeCompare(b, "en", { numeric: true }));
      description.recording = { ...rest, eventCounts };
    }
    description.trials = withoutData(loaded.kind === "epochs" ? loaded.person : loaded.cut());
  } catch (error) {
    description.problem = messageOf(error);
  }
  return description;
}

function withoutData<Whole extends { data: unknown }>(whole: Whole): Omit<Whole, "data"> {
  return { ...whole, data: undefined };
}
