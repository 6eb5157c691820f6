// Running every chosen method on every person, at every window.

import type { Outcome } from "ssvep-wasm";
import type { Dataset, SavedFile } from "./data/dataset.js";
import type { Stimulus } from "./proposal.js";
import { explain, inPageWords, problemOf } from "./messages.js";
import { needsSameChannels } from "./methods.js";
import type { Contender, Settings } from "./settings.js";
import { mismatch, targetsOf } from "./targets.js";
import { counted } from "./text.js";
import { computing } from "./work/lanes.js";
import { type Person, withChannels } from "./work/person.js";
import type { Search } from "./work/searching.js";
import type { Job } from "./work/tasks.js";

/** One file, as it stood when the comparison began. */
export interface Entry {
  name: string;
  person: Person;
  /** Each channel's place on the head, by name. */
  sites: string[];
  saved: SavedFile;
  /** The settings that were taken from a search of these trials. */
  adopted: string[];
  /** The flicker of each code, and what a search has found, by now, to check that against. */
  stated: Map<string, Stimulus>;
  readonly found: Search | undefined;
}

/** An outcome, or why this setting cannot work. */
export type Result = Outcome | string;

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
  /** The entries with equally many targets, which alone may be averaged. The largest group is first. */
  readonly groups: readonly Entry[][];
  /** The names of the files that had no trials. */
  readonly skipped: readonly string[];
  readonly #results = new Map<string, Result>();
  #absent = PENDING;

  private constructor(settings: Settings, entries: readonly Entry[], skipped: readonly string[]) {
    [this.settings, this.entries, this.skipped] = [settings, entries, skipped];
    const targetsIn = ({ person }: Entry): number => person.frequencies.length;
    const alike = (targets: number): Entry[] => entries.filter((entry) => targetsIn(entry) === targets);
    this.groups = Array.from(new Set(entries.map(targetsIn)), alike).sort((a, b) => b.length - a.length);
  }

  static async load(all: readonly Dataset[], settings: Settings, signal: AbortSignal): Promise<Comparison> {
    const datasets = all.filter(({ description }) => description.trials);
    if (datasets.length === 0)
      throw new Error(
        "No file has trials yet. Use the settings that were found, or see what each file's card needs.",
      );
    const load = async (dataset: Dataset, index: number): Promise<Entry> => {
      const isRepeat = datasets.slice(0, index).some(({ name }) => name === dataset.name);
      const name = isRepeat ? `${dataset.name} (file ${index + 1})` : dataset.name;
      const recipe = dataset.recipe();
      recipe.hints.latency ??= dataset.description.trials?.latency;
      const loaded = await dataset.read("load", recipe, signal).catch((error: unknown) => {
        throw new Error(`${name}: ${explain(error)}`, { cause: error });
      });
      const person = { ...loaded, simulated: dataset.simulated };
      return {
        name,
        person,
        sites: dataset.channels.sitesOf(person.channels),
        saved: dataset.save(),
        adopted: dataset.adopted,
        stated: dataset.stated(),
        get found() {
          return dataset.found;
        },
      };
    };
    const skipped = all.flatMap((dataset) => (datasets.includes(dataset) ? [] : dataset.name));
    return new Comparison(settings, await Promise.all(datasets.map(load)), skipped);
  }

  get isRunning(): boolean {
    return this.#absent === PENDING;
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
      others: contender.borrows
        ? this.#othersThan(entry).map((lender) => lent(lender, entry, contender))
        : undefined,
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
    try {
      return await computing.run("evaluate", this.job(entry, setting), { signal, onProgress });
    } catch (error) {
      if (signal.aborted) throw error;
      // The decoders count lenders, trials and targets from 0, and know nothing of what is left out.
      const problem = problemOf(error);
      const lender = lenders[problem.person ?? -1];
      const { person } = lender ?? entry;
      const whose = lender ? `${lender.name}: ` : "";
      const target = targetsOf(person).find(({ index }) => index === problem.target);
      if (problem.code === "too-few-trials" && target && problem.least !== undefined)
        return `${whose}the target at ${target.title} has ${problem.value ?? 0} of the ${counted(problem.least, "calibration trial")} that this method needs`;
      // The message starts with those indices, each followed by a colon.
      const places = [problem.person, problem.trial].filter((index) => index !== undefined).length;
      const trial = problem.trial === undefined ? "" : `trial ${person.numbers[problem.trial] ?? ""}: `;
      const words = inPageWords({
        ...problem,
        message: problem.message.split(": ").slice(places).join(": "),
      });
      return whose + (problem.option ? "" : trial) + words;
    }
  }

  #othersThan(entry: Entry): Entry[] {
    return this.entries.filter((other) => other !== entry);
  }
}

/** A lender's trials as a method can take them: with the borrower's channels, if it needs those. */
function lent(lender: Entry, borrower: Entry, { options }: Contender): Person {
  const refusal = (reason: string): Error => new Error(`cannot borrow from ${lender.name}: ${reason}`);
  const difference = mismatch(borrower.person, lender.person);
  if (difference) throw refusal(difference);
  if (!needsSameChannels(options.method)) return lender.person;
  const theirs = lender.sites.map((site) => site.toLowerCase());
  const rows = borrower.sites.map((site) => theirs.indexOf(site.toLowerCase()));
  const lacking = borrower.sites.filter((_, channel) => rows[channel] === -1);
  if (lacking.length > 0)
    throw refusal(`this method needs the same channels, and it lacks ${lacking.join(", ")}`);
  return String(rows) === String([...theirs.keys()]) ? lender.person : withChannels(lender.person, rows);
}

const keyOf = ({ name }: Entry, { contender, window }: Setting): string =>
  JSON.stringify([name, contender.name, window]);
