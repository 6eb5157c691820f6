// What free typing and copy-spelling share: one trial at a time, with its decision shown.

import type { TrialLoop, WorkerSelector } from "ssvep-wasm/browser";
import type { Decision } from "ssvep-wasm/decode";
import { showDecision } from "./decision.js";
import type { Keyboard } from "./keyboard.js";
import { showStatus } from "./notices.js";
import type { Store } from "./state.js";

interface Parts {
  store: Store;
  keyboard: Keyboard;
  loop: TrialLoop;
  selector: WorkerSelector;
  hint: string;
}

export class Session {
  readonly store: Store;
  readonly keyboard: Keyboard;
  readonly loop: TrialLoop;
  readonly #selector: WorkerSelector;
  readonly #hint: string;

  constructor({ store, keyboard, loop, selector, hint }: Parts) {
    this.store = store;
    this.keyboard = keyboard;
    this.loop = loop;
    this.#selector = selector;
    this.#hint = hint;
    this.showHint();
  }

  showHint(): void {
    showStatus(this.#hint);
  }

  /** Runs one trial, unseen. Gives `undefined` once the loop is stopped. */
  async decide(): Promise<Decision | undefined> {
    for await (const decision of this.loop.select(this.#selector)) return decision;
    return undefined;
  }

  /** Runs one trial among keys with these names, and shows its decision. */
  async select(names: readonly string[]): Promise<Decision | undefined> {
    const decision = await this.decide();
    if (!decision) return undefined;
    showDecision(decision, names);
    this.showHint();
    if (decision.state === "selected") this.keyboard.confirm(decision.label);
    return decision;
  }
}
