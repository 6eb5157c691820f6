// What free typing and copy-spelling share: one trial at a time, with its decision shown.

import type { TrialLoop } from "ssvep-wasm/browser";
import type { Decision, Epoch } from "ssvep-wasm/decode";
import { showAdaptation, showDecision } from "./decision.js";
import type { Keyboard } from "../keys/keyboard.js";
import type { Learner } from "../decoding/learner.js";
import { showStatus } from "../notices.js";
import type { Store } from "../state.js";
import type { Action } from "../text/actions.js";

interface Parts {
  store: Store;
  keyboard: Keyboard;
  loop: TrialLoop;
  learner: Learner;
  hint: () => string;
  /** Says what is new to the decoder at this start, and whether it has adapted. Empty if nothing is. */
  adaptation: string;
}

/** A decision, and the EEG that it was made from. */
export interface Trial extends Decision {
  epoch: Epoch;
}

export class Session {
  readonly store: Store;
  readonly keyboard: Keyboard;
  readonly loop: TrialLoop;
  readonly #parts: Parts;

  constructor(parts: Parts) {
    this.store = parts.store;
    this.keyboard = parts.keyboard;
    this.loop = parts.loop;
    this.#parts = parts;
    this.showHint();
  }

  showHint(): void {
    showStatus(this.#parts.hint());
  }

  /** Runs one trial, and shows nothing of it. Gives `undefined` once the loop is stopped. */
  async decide(prior: number[] | undefined): Promise<Trial | undefined> {
    const { learner, adaptation } = this.#parts;
    // The selector learns during the pause. If that fails, the first look reports it.
    const learning = learner.current();
    learning.then(
      ({ onsetShift }) => {
        showAdaptation(adaptation, onsetShift);
      },
      () => undefined,
    );
    let epoch: Epoch | undefined;
    const decide = async (latest: Epoch): Promise<Decision> =>
      (await learning).decide((epoch = latest), { prior });
    for await (const decision of this.loop.select({ ...learner.schedule, decide }))
      return epoch && { ...decision, epoch };
    return undefined;
  }

  /** Runs one trial among keys that do these things, and shows its decision. */
  async select(actions: readonly (Action | undefined)[], prior?: number[]): Promise<Trial | undefined> {
    const trial = await this.decide(prior);
    if (!trial) return undefined;
    showDecision(
      trial,
      actions.map((action) => action?.label ?? ""),
    );
    this.showHint();
    return trial;
  }

  /** Tints a key for a moment, before it gets its next label. */
  async confirm(label: number): Promise<void> {
    this.keyboard.confirm(label);
    await new Promise((resolve) => setTimeout(resolve, 300));
  }
}
