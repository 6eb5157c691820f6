// Everything that takes time, and so runs in a worker.

import {
  benchmarkTargets,
  evaluate,
  fit,
  type Inspection,
  type Method,
  type Options,
  type Outcome,
  simulate,
  type Spectra,
  spectra,
  writeEpochs,
} from "ssvep-wasm";
import type { Settings } from "../settings.js";
import { messageOf } from "../text.js";
import { describe } from "./describing.js";
import { loadPerson, type Person, type Recipe } from "./loading.js";

export interface Job {
  person: Person;
  others: Person[] | undefined;
  method: Method;
  settings: Settings;
}

/** An outcome, or why this setting cannot work. */
export type Result = Outcome | string;

export interface Insight {
  spectra: Spectra;
  patterns: Inspection["patterns"];
  /** Fitted on all trials. */
  model: Uint8Array<ArrayBuffer>;
}

function optionsOf({ person, method, settings }: Job, window: number): Options {
  const { sampleRate, frequencies, phases, latency } = person;
  return { ...settings.decoder, method, sampleRate, frequencies, phases, latency, window };
}

export const tasks = {
  describe,

  load: (recipe: Recipe): Promise<Person> => loadPerson(recipe),

  archive: async (recipe: Recipe): Promise<Uint8Array<ArrayBuffer>> =>
    writeEpochs(await loadPerson(recipe, true)),

  /** Archives of as many simulated people. */
  simulate(people: number): Uint8Array<ArrayBuffer>[] {
    const targets = benchmarkTargets();
    return Array.from({ length: people }, (_, person) =>
      writeEpochs({
        ...simulate({ ...targets, person, seed: person, blocks: 5 }),
        ...targets,
        sampleRate: 250,
      }),
    );
  },

  /** One result for each window. */
  evaluate(job: Job, report: (share: number) => void): Result[] {
    const { windows, gazeShift, calibrationBlocks } = job.settings;
    return windows.map((window, index) => {
      try {
        const { sweep, ...overall } = evaluate(optionsOf(job, window), job.person, {
          others: job.others,
          gazeShift,
          calibrationBlocks: calibrationBlocks === undefined ? undefined : [calibrationBlocks],
          onProgress({ done, total }) {
            report((index + done / total) / windows.length);
          },
        });
        return sweep[0] ?? overall;
      } catch (error) {
        return messageOf(error);
      }
    });
  },

  inspect({ job, window, spectraWindow }: { job: Job; window: number; spectraWindow: number }): Insight {
    const model = fit(optionsOf(job, window), job.person, { others: job.others });
    return {
      spectra: spectra(optionsOf(job, spectraWindow), job.person),
      patterns: model.inspect().patterns,
      model: model.save(),
    };
  },
};

export type Tasks = typeof tasks;

export type Reply = { progress: number } | { output: unknown } | { error: string };
