// Searching a file's EEG for the responses to its events or labels. This runs in a worker.

import { type CodeFinding, findResponses, SsvepError } from "ssvep-wasm";
import { countEvents } from "./describing.js";
import { loadEeg, type Recipe } from "./loading.js";

export interface Search {
  codes: CodeFinding[];
  /** Present if the file holds trials, whose labels are then the codes. */
  stored?: { seconds: number; targets: number };
}

/** The file is read as it came, without the frequencies that the user may have given. */
export async function search(recipe: Recipe): Promise<Search> {
  const loaded = await loadEeg(recipe, true).catch((error: unknown) => {
    if (!(error instanceof SsvepError) || error.hint !== "frequencies" || !error.count) throw error;
    // Trials cannot be read without frequencies, though the search ignores them.
    const frequencies = Array.from({ length: error.count }, (_, target) => target + 1);
    return loadEeg({ ...recipe, hints: { ...recipe.hints, frequencies } }, true);
  });
  if (loaded.kind === "epochs") {
    const { shape, sampleRate, frequencies } = loaded.person;
    const stored = { seconds: shape[2] / sampleRate, targets: frequencies.length };
    return { codes: findResponses(loaded.person), stored };
  }
  const { recording } = loaded;
  const listed = new Set(countEvents(recording.events).eventCounts.map(([label]) => label));
  return {
    codes: findResponses({ ...recording, events: recording.events.filter(({ label }) => listed.has(label)) }),
  };
}
