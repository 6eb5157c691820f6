// What a selector was asked and told during a recording, in enough detail for `replaySession`.

import type { Decision } from "../../decoding/selector.js";
import { type LogEntry, type LoggedEpoch, plain, toBase64 } from "../../recording/session-log.js";

/** A `Selector`, a `WorkerSelector`, or anything else that `loadSelector` can restore. */
export interface SavableSelector {
  save(): Uint8Array | Promise<Uint8Array>;
}

/** Tells the log of an epoch as the page gets it, with its picked channels. */
export type Registration = (epoch: object, channels: readonly string[]) => void;

/** `selector`, with its calls of `decide` and `learn` passing through the log that is current. */
export function followSelector<Selector extends SavableSelector>(
  selector: Selector,
  current: () => DecisionLog | undefined,
): Selector {
  return new Proxy(selector, {
    get(target, name) {
      const member: unknown = Reflect.get(target, name);
      if (typeof member !== "function") return member;
      return (...args: unknown[]) => {
        const run = (): unknown => Reflect.apply(member, target, args);
        const log = current();
        if (name === "setMaxWindow") log?.forgetSelector();
        return log && (name === "decide" || name === "learn") ? log.call(target, name, args, run) : run();
      };
    },
  });
}

export class DecisionLog {
  readonly #write: (entry: LogEntry) => void;
  readonly #cuts = new WeakMap<object, LoggedEpoch>();
  /** The selector whose present state follows from the log. */
  #known: SavableSelector | undefined;
  #settled: Promise<void> = Promise.resolve();

  constructor(write: (entry: LogEntry) => void) {
    this.#write = write;
  }

  /** Resolves when every call so far has been written. */
  get settled(): Promise<void> {
    return this.#settled;
  }

  cut(epoch: object, cut: LoggedEpoch): void {
    this.#cuts.set(epoch, cut);
  }

  /** The selector has changed in a way that is not logged, so its next call saves it afresh. */
  forgetSelector(): void {
    this.#known = undefined;
  }

  /** Makes a call of `decide` or `learn`, and logs it if it succeeds. */
  call<T>(selector: SavableSelector, type: "decide" | "learn", args: unknown[], run: () => T): T {
    const epoch = this.#cuts.get(args[0] as object);
    if (!epoch) {
      // The file does not hold this EEG, so it must hold what was learned from it instead.
      if (type === "learn") this.#known = undefined;
      return run();
    }
    if (this.#known !== selector)
      this.#writeInTurn(selector.save(), (bytes) => ({ type: "selector", saved: toBase64(bytes) }));
    this.#known = selector;

    const options = plain(args[1]);
    const result = run();
    this.#writeInTurn(result, (outcome) => {
      if (type === "learn") return { type, epoch, options };
      const { state, label, confidence, window } = outcome as Decision;
      return { type, epoch, options, decision: { state, label, confidence, window } };
    });
    return result;
  }

  /** A call that fails has changed nothing, and its caller hears of the failure. */
  #writeInTurn<T>(result: T, describe: (outcome: Awaited<T>) => LogEntry): void {
    const entry = Promise.resolve(result).then(describe, () => undefined);
    this.#settled = this.#settled.then(async () => {
      const written = await entry;
      if (written) this.#write(written);
    });
  }
}
