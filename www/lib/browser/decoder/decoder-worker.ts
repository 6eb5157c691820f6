// The worker behind a `DecoderWorker`. A new call is one entry here and one method there.

import type { Borrowing, Trials } from "../../decoding/arrays.js";
import { SsvepError } from "../../error.js";
import { evaluate, type Protocol } from "../../decoding/evaluation.js";
import { fit, load, type Model } from "../../decoding/model.js";
import type { Options, Settings } from "../../decoding/options.js";
import { fitSelector, loadSelector, type Selector, type Policy } from "../../decoding/selector.js";
import { serve, tell } from "../workers/rpc.js";

export interface KeptModel {
  id: number;
  settings: Settings;
  channels: number | undefined;
}

/** What a selector's getters give, which the window has at hand without a call. */
export type SelectorFacts = Pick<
  Selector,
  "windows" | "latency" | "learns" | "onsetShift" | "response" | "doubtedCues"
>;

export interface KeptSelector {
  id: number;
  facts: SelectorFacts;
}

export interface ProgressNotice {
  job: number;
  progress: { done: number; total: number };
}

const models = new Map<number, Model>();
const selectors = new Map<number, Selector>();
let nextId = 0;

function keep(model: Model): KeptModel {
  const id = nextId++;
  models.set(id, model);
  return { id, settings: model.settings, channels: model.channels };
}

function keepSelector(selector: Selector): KeptSelector {
  const id = nextId++;
  selectors.set(id, selector);
  return { id, facts: factsOf(selector) };
}

function factsOf({ windows, latency, learns, onsetShift, response, doubtedCues }: Selector): SelectorFacts {
  return { windows, latency, learns, onsetShift, response, doubtedCues };
}

function freed(name: string): never {
  throw new SsvepError("freed", `this ${name} was used after free(); make a new one`);
}

const model = (id: number): Model => models.get(id) ?? freed("model");
const selector = (id: number): Selector => selectors.get(id) ?? freed("selector");

const calls = {
  fit: (options: Options, trials?: Trials | null, borrowing?: Borrowing) =>
    keep(fit(options, trials, borrowing)),
  load: (bytes: Uint8Array) => keep(load(bytes)),
  evaluate: (job: number, options: Options, trials: Trials, protocol: Protocol) =>
    evaluate(options, trials, {
      ...protocol,
      onProgress(progress) {
        tell({ job, progress } satisfies ProgressNotice);
      },
    }),

  predict: (id: number, ...args: Parameters<Model["predict"]>) => model(id).predict(...args),
  /** Learning may settle the number of channels. */
  learn: (id: number, ...args: Parameters<Model["learn"]>) => ({
    prediction: model(id).learn(...args),
    channels: model(id).channels,
  }),
  save: (id: number) => model(id).save(),

  fitSelector: (options: Options, trials: Trials | null, policy?: Policy) =>
    keepSelector(fitSelector(options, trials, policy)),
  loadSelector: (bytes: Uint8Array) => keepSelector(loadSelector(bytes)),
  decide: (id: number, ...args: Parameters<Selector["decide"]>) => selector(id).decide(...args),
  learnSelection: (id: number, ...args: Parameters<Selector["learn"]>) => ({
    decision: selector(id).learn(...args),
    facts: factsOf(selector(id)),
  }),
  setMaxWindow(id: number, seconds: number): SelectorFacts {
    selector(id).setMaxWindow(seconds);
    return factsOf(selector(id));
  },
  saveSelector: (id: number) => selector(id).save(),

  free(id: number): void {
    for (const kept of [models, selectors]) {
      kept.get(id)?.free();
      kept.delete(id);
    }
  },
};

export type DecoderCalls = typeof calls;

serve(calls);
