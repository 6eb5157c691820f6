// Running every chosen method on every person.

import type { Method } from "ssvep-wasm";
import type { Dataset } from "./data/dataset.js";
import { borrowers, type Settings } from "./settings.js";
import { computing, reading } from "./work/lanes.js";
import type { Person } from "./work/loading.js";
import type { Job, Result } from "./work/tasks.js";

export interface Entry {
  name: string;
  person: Person;
  /** For each method, the result of each window. */
  results: Map<Method, Result[]>;
}

export interface Comparison {
  settings: Settings;
  entries: Entry[];
}

export function jobOf({ settings, entries }: Comparison, entry: Entry, method: Method): Job {
  const others = entries.filter((other) => other !== entry).map(({ person }) => person);
  return {
    person: entry.person,
    others: borrowers().includes(method) ? others : undefined,
    method,
    settings,
  };
}

export async function compare(
  datasets: readonly Dataset[],
  settings: Settings,
  signal: AbortSignal,
  onProgress: (share: number) => void,
): Promise<Comparison> {
  const load = async (dataset: Dataset, index: number): Promise<Entry> => {
    const { name } = dataset.file;
    const isRepeat = datasets.slice(0, index).some(({ file }) => file.name === name);
    const recipe = dataset.recipe();
    recipe.hints.latency ??= dataset.description.trials?.latency;
    const person = {
      ...(await reading.run("load", recipe, { signal })),
      simulated: dataset.simulated,
    };
    return { name: isRepeat ? `${name} (file ${index + 1})` : name, person, results: new Map() };
  };
  const comparison = { settings, entries: await Promise.all(datasets.map(load)) };

  const pairs = comparison.entries.flatMap((entry) => settings.methods.map((method) => ({ entry, method })));
  const shares = pairs.map(() => 0);
  const runs = pairs.map(async ({ entry, method }, index) => {
    const report = (share: number): void => {
      shares[index] = share;
      onProgress(shares.reduce((sum, each) => sum + each) / shares.length);
    };
    const job = jobOf(comparison, entry, method);
    entry.results.set(method, await computing.run("evaluate", job, { signal, onProgress: report }));
    report(1);
  });
  await Promise.all(runs);
  return comparison;
}
