// Running every chosen method on every person, at every window.

import type { Dataset } from "./data/dataset.js";
import { inPageWords } from "./messages.js";
import type { Contender, Settings } from "./settings.js";
import { mismatch } from "./targets.js";
import { messageOf } from "./text.js";
import { computing } from "./work/lanes.js";
import type { Person } from "./work/loading.js";
import type { Job, Result } from "./work/tasks.js";

export interface Entry {
  name: string;
  person: Person;
  /** Each channel's place on the head, by name. */
  sites: string[];
}

/** One method at one window, in seconds. */
export interface Setting {
  contender: Contender;
  window: number;
}

/** Stands for a result that is still to come. */
export const PENDING = "…";

export class Comparison {
  readonly settings: Settings;
  readonly entries: readonly Entry[];
  readonly #results = new Map<string, Result>();
  #absent = PENDING;

  private constructor(settings: Settings, entries: readonly Entry[]) {
    [this.settings, this.entries] = [settings, entries];
  }

  static async load(
    datasets: readonly Dataset[],
    settings: Settings,
    signal: AbortSignal,
  ): Promise<Comparison> {
    const load = async (dataset: Dataset, index: number): Promise<Entry> => {
      const isRepeat = datasets.slice(0, index).some(({ name }) => name === dataset.name);
      const name = isRepeat ? `${dataset.name} (file ${index + 1})` : dataset.name;
      const recipe = dataset.recipe();
      recipe.hints.latency ??= dataset.description.trials?.latency;
      const loaded = await dataset.read("load", recipe, signal).catch((error: unknown) => {
        throw new Error(`${name}: ${inPageWords(messageOf(error))}`, { cause: error });
      });
      const person = { ...loaded, simulated: dataset.simulated };
      return { name, person, sites: dataset.channels.sitesOf(person.channels) };
    };
    return new Comparison(settings, await Promise.all(datasets.map(load)));
  }

  /** Every setting, method by method. */
  get grid(): Setting[] {
    const { contenders, windows } = this.settings;
    return contenders.flatMap((contender) => windows.map((window) => ({ contender, window })));
  }

  result(entry: Entry, setting: Setting): Result {
    return this.#results.get(keyOf(entry, setting)) ?? this.#absent;
  }

  job(entry: Entry, { contender, window }: Setting): Job {
    const { sampleRate, frequencies, phases, latency } = entry.person;
    const { gazeShift, calibrationBlocks } = this.settings;
    return {
      person: entry.person,
      others: contender.borrows ? this.#othersThan(entry).map(({ person }) => person) : undefined,
      options: { ...contender.options, sampleRate, frequencies, phases, latency, window },
      gazeShift,
      calibrationBlocks,
    };
  }

  /** Fills in the results. `onProgress` hears the share that is done, and `onResult` of each new one. */
  async run(signal: AbortSignal, onProgress: (share: number) => void, onResult: () => void): Promise<void> {
    // The shortest window gives a first picture soonest. After it the longest go first, so that no
    // worker is left with a long job while the others have finished.
    const [shortest] = this.settings.windows;
    const turn = ({ window }: Setting): number => (window === shortest ? Number.MAX_VALUE : window);
    const settings = this.grid.sort((a, b) => turn(b) - turn(a));
    let done = 0;
    const run = async (entry: Entry, setting: Setting): Promise<void> => {
      let reported = 0;
      const report = (share: number): void => {
        if (share <= reported || signal.aborted) return;
        [done, reported] = [done + share - reported, share];
        onProgress(done / (settings.length * this.entries.length));
      };
      this.#results.set(keyOf(entry, setting), await this.#evaluate(entry, setting, signal, report));
      report(1);
      onResult();
    };
    try {
      await Promise.all(settings.flatMap((setting) => this.entries.map((entry) => run(entry, setting))));
    } finally {
      this.#absent = "not evaluated";
    }
  }

  async #evaluate(
    entry: Entry,
    setting: Setting,
    signal: AbortSignal,
    onProgress: (share: number) => void,
  ): Promise<Result> {
    const lenders = setting.contender.borrows ? this.#othersThan(entry) : [];
    for (const { name, person } of lenders) {
      const difference = mismatch(entry.person, person);
      if (difference) return `cannot borrow from ${name}: ${difference}`;
    }
    const result = await computing.run("evaluate", this.job(entry, setting), { signal, onProgress });
    if (typeof result !== "string") return result;
    // The decoders count lenders and trials from 0, and know nothing of those that are left out.
    const [, lenderIndex] = /others\[(\d+)\]/.exec(result) ?? [];
    const { name, person } = lenders[Number(lenderIndex)] ?? entry;
    return inPageWords(result)
      .replace(/others\[\d+\]/, () => name)
      .replace(/\btrial (\d+):/, (_, index: string) => `trial ${person.numbers[Number(index)] ?? index}:`);
  }

  #othersThan(entry: Entry): Entry[] {
    return this.entries.filter((other) => other !== entry);
  }
}

const keyOf = ({ name }: Entry, { contender, window }: Setting): string =>
  JSON.stringify([name, contender.name, window]);
