// Everything that takes time, and so runs in a worker.

import {
  evaluate,
  fit,
  type Inspection,
  methods,
  type Options,
  type Outcome,
  simulate,
  type Spectra,
  spectra,
  writeEpochs,
} from "ssvep-wasm";
import { describe } from "./describing.js";
import { loadAllTrials, type Recipe } from "./loading.js";
import { type Person, without } from "./person.js";
import { measureResponse, screen } from "./reviewing.js";
import { search } from "./searching.js";

/** One person under one setting. */
export interface Job {
  person: Person;
  others: Person[] | undefined;
  options: Options;
  gazeShift: number | undefined;
  calibrationBlocks: number | undefined;
}

export interface Insight {
  spectra: Spectra;
  patterns: Inspection["patterns"];
  /** Whether each pattern is one target's, or all of them are shared. */
  isPerTarget: boolean;
  /** Fitted on all trials. */
  model: Uint8Array<ArrayBuffer>;
}

/** Twelve keys, which are few enough for a first result to come at once. */
const KEYPAD = {
  sampleRate: 250,
  frequencies: Array.from({ length: 12 }, (_, key) => 9.25 + key / 2),
  phases: Array.from({ length: 12 }, (_, key) => ((key % 4) * Math.PI) / 2),
};
/** The simulator's channels lie in a row across the back of the head. */
const SIMULATED_SITES = ["PO7", "PO5", "PO3", "O1", "Oz", "O2", "PO4", "PO6", "PO8"];

export const tasks = {
  describe,
  search,
  screen,
  measureResponse,

  load: async (recipe: Recipe): Promise<Person> => without(recipe.leftOut, await loadAllTrials(recipe)),

  archive: async (recipe: Recipe): Promise<Uint8Array<ArrayBuffer>> =>
    writeEpochs(without(recipe.leftOut, await loadAllTrials(recipe, true))),

  /** The archive of one simulated person. */
  simulate(person: number): Uint8Array<ArrayBuffer> {
    const trials = simulate({ ...KEYPAD, person, seed: person, blocks: 5, duration: 1.2, noise: 1.5 });
    return writeEpochs({ ...trials, ...KEYPAD, channels: SIMULATED_SITES });
  },

  evaluate(job: Job, report?: (share: number) => void): Outcome {
    const { person, others, options, gazeShift, calibrationBlocks } = job;
    const { sweep, ...overall } = evaluate(options, person, {
      others,
      gazeShift,
      calibrationBlocks: calibrationBlocks === undefined ? undefined : [calibrationBlocks],
      onProgress: ({ done, total }) => report?.(done / total),
    });
    return sweep[0] ?? overall;
  },

  inspect({ job, spectraWindow }: { job: Job; spectraWindow: number }): Insight {
    const { person, others, options } = job;
    const model = fit(options, person, { others });
    try {
      const { filters, patterns } = model.inspect();
      const [count, taps] = filters?.shape ?? [];
      // Shared filters can be as many as the targets by chance. Those with delays are shared, and so
      // are those of a method that learns in use, which needs no trial of each target.
      const learns = methods().some(({ name, learnsInUse }) => learnsInUse && name === options.method);
      return {
        spectra: spectra({ ...options, window: spectraWindow }, person),
        patterns,
        isPerTarget: count === person.frequencies.length && taps === 1 && !learns,
        model: model.save(),
      };
    } finally {
      model.free();
    }
  },
};

export type Tasks = typeof tasks;
