import type { Borrowing, Trials } from "../../decoding/arrays.js";
import { SsvepError } from "../../error.js";
import type { Evaluation, Protocol } from "../../decoding/evaluation.js";
import type { Model, Prediction } from "../../decoding/model.js";
import type { Options, Settings } from "../../decoding/options.js";
import type { Decision, Policy, Selector } from "../../decoding/selector.js";
import type {
  DecoderCalls,
  KeptModel,
  KeptSelector,
  ProgressNotice,
  SelectorFacts,
} from "./decoder-worker.js";
import { Remote } from "../workers/rpc.js";

type DecoderRemote = Remote<DecoderCalls, ProgressNotice>;

/**
 * `fit`, `load` and `evaluate` off the main thread; it needs no `init()`. The worker is not a source's,
 * so that a long fit holds up neither frames nor samples.
 */
export class DecoderWorker {
  readonly #remote: DecoderRemote = new Remote(
    "decoder-worker",
    () => new URL("./decoder-worker.js", import.meta.url),
  );
  readonly #watchers = new Map<number, Protocol["onProgress"]>();
  #nextJob = 0;

  constructor() {
    this.#remote.onNotice = ({ job, progress }) => this.#watchers.get(job)?.(progress);
  }

  /** Like the plain `fit`. The model stays in the worker. */
  async fit(options: Options, trials?: Trials | null, borrowing?: Borrowing): Promise<WorkerModel> {
    return new WorkerModel(this.#remote, await this.#remote.call("fit", options, trials, borrowing));
  }

  /** Like the plain `load`. The model stays in the worker. */
  async load(bytes: Uint8Array): Promise<WorkerModel> {
    return new WorkerModel(this.#remote, await this.#remote.call("load", bytes));
  }

  /** Like the plain `fitSelector`. The selector stays in the worker. */
  async fitSelector(options: Options, trials: Trials | null, policy?: Policy): Promise<WorkerSelector> {
    return new WorkerSelector(this.#remote, await this.#remote.call("fitSelector", options, trials, policy));
  }

  /** Like the plain `loadSelector`. The selector stays in the worker. */
  async loadSelector(bytes: Uint8Array): Promise<WorkerSelector> {
    return new WorkerSelector(this.#remote, await this.#remote.call("loadSelector", bytes));
  }

  /** Unlike the plain `evaluate`, this is cut short by `close` and not by throwing from `onProgress`. */
  evaluate(
    options: Options,
    trials: Trials,
    { onProgress, ...protocol }: Protocol = {},
  ): Promise<Evaluation> {
    const job = this.#nextJob++;
    this.#watchers.set(job, onProgress);
    return this.#remote
      .call("evaluate", job, options, trials, protocol)
      .finally(() => this.#watchers.delete(job));
  }

  /** Ends the worker at once, and its models with it. Calls that are under way reject with `closed`. */
  close(): void {
    this.#remote.stop(new SsvepError("closed", "the DecoderWorker was closed; make a new one"));
  }
}

/** A `Model` that lives in a `DecoderWorker`. */
export class WorkerModel {
  /** The options in force, with every default filled in. */
  readonly settings: Settings;
  readonly #remote: DecoderRemote;
  readonly #id: number;
  #channels: number | undefined;

  /** @internal */
  constructor(remote: DecoderRemote, { id, settings, channels }: KeptModel) {
    this.settings = settings;
    this.#channels = channels;
    this.#remote = remote;
    this.#id = id;
  }

  /** The channels that an epoch must have, or `undefined` if any number will do. */
  get channels(): number | undefined {
    return this.#channels;
  }

  /** See {@link Model.predict}. */
  predict(...args: Parameters<Model["predict"]>): Promise<Prediction> {
    return this.#remote.call("predict", this.#id, ...args);
  }

  /** See {@link Model.learn}. */
  async learn(...args: Parameters<Model["learn"]>): Promise<Prediction> {
    const { prediction, channels } = await this.#remote.call("learn", this.#id, ...args);
    this.#channels = channels;
    return prediction;
  }

  save(): Promise<Uint8Array<ArrayBuffer>> {
    return this.#remote.call("save", this.#id);
  }

  free(): void {
    // A closed worker has freed it already.
    this.#remote.call("free", this.#id).catch(() => undefined);
  }
}

/** A `Selector` that lives in a `DecoderWorker`. */
export class WorkerSelector {
  readonly #remote: DecoderRemote;
  readonly #id: number;
  #facts: SelectorFacts;

  /** @internal */
  constructor(remote: DecoderRemote, { id, facts }: KeptSelector) {
    this.#remote = remote;
    this.#id = id;
    this.#facts = facts;
  }

  /** In seconds, ascending. */
  get windows(): readonly number[] {
    return this.#facts.windows;
  }

  /** In seconds. */
  get latency(): number {
    return this.#facts.latency;
  }

  /** Whether it can {@link learn}. */
  get learns(): boolean {
    return this.#facts.learns;
  }

  /** See {@link Selector.response}. */
  get response(): Selector["response"] {
    return this.#facts.response;
  }

  /** See {@link Selector.doubtedCues}. */
  get doubtedCues(): Selector["doubtedCues"] {
    return this.#facts.doubtedCues;
  }

  /** See {@link Selector.setMaxWindow}. */
  async setMaxWindow(seconds: number): Promise<void> {
    this.#facts = await this.#remote.call("setMaxWindow", this.#id, seconds);
  }

  /** See {@link Selector.decide}. */
  decide(...args: Parameters<Selector["decide"]>): Promise<Decision> {
    return this.#remote.call("decide", this.#id, ...args);
  }

  /** See {@link Selector.learn}. */
  async learn(...args: Parameters<Selector["learn"]>): Promise<Decision> {
    const { decision, facts } = await this.#remote.call("learnSelection", this.#id, ...args);
    this.#facts = facts;
    return decision;
  }

  /** See {@link Selector.onsetShift}. */
  get onsetShift(): number {
    return this.#facts.onsetShift;
  }

  save(): Promise<Uint8Array<ArrayBuffer>> {
    return this.#remote.call("saveSelector", this.#id);
  }

  free(): void {
    this.#remote.call("free", this.#id).catch(() => undefined);
  }
}
