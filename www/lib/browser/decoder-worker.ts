// The worker behind a `DecoderWorker`. A new call is one entry here and one method there.

import type { Borrowing, Epoch, Trials } from "../arrays.js";
import { decoders } from "../decoders-module.js";
import { SsvepError } from "../error.js";
import { evaluate, type Protocol } from "../evaluation.js";
import { fit, load, type Model } from "../model.js";
import type { Options, Settings } from "../options.js";
import { serve } from "./rpc.js";

export interface KeptModel {
  id: number;
  settings: Settings;
  channels: number | undefined;
}

export interface ProgressNotice {
  job: number;
  progress: { done: number; total: number };
}

const models = new Map<number, Model>();
let nextId = 0;

function keep(model: Model): KeptModel {
  const id = nextId++;
  models.set(id, model);
  return { id, settings: model.settings, channels: model.channels };
}

function model(id: number): Model {
  const found = models.get(id);
  if (!found) throw new SsvepError("freed", "this model was used after free(); make a new one");
  return found;
}

const calls = {
  fit: (options: Options, trials?: Trials | null, borrowing?: Borrowing) =>
    keep(fit(options, trials, borrowing)),
  load: (bytes: Uint8Array) => keep(load(bytes)),
  evaluate: (job: number, options: Options, trials: Trials, protocol: Protocol) =>
    evaluate(options, trials, {
      ...protocol,
      onProgress(progress) {
        postMessage({ notice: { job, progress } satisfies ProgressNotice });
      },
    }),

  predict: (id: number, epoch: Epoch) => model(id).predict(epoch),
  learn: (id: number, epoch: Epoch) => model(id).learn(epoch),
  save: (id: number) => model(id).save(),
  free(id: number): void {
    models.get(id)?.free();
    models.delete(id);
  },
};

export type DecoderCalls = typeof calls;

serve(calls, decoders.load());
