// All that the page shows. Views watch it, and change it only through `update`.

import type { Source } from "ssvep-wasm/browser";
import type { Profile } from "../profiles/index.js";

export type Step = "connect" | "calibrate" | "spell";

export interface State {
  step: Step;
  profile: Profile;
  source: Source | undefined;
  mode: "free" | "copy";
  /** Whether the user chose to spell without any cued keys first. */
  skipsCues: boolean;
  /** From Start until Stop, which includes the pauses between trials. */
  running: boolean;
}

export class Store {
  #state: Readonly<State>;
  readonly #watchers: (() => void)[] = [];

  constructor(state: State) {
    this.#state = state;
  }

  get state(): Readonly<State> {
    return this.#state;
  }

  /** With no change, it tells the views that the source's state or channels have changed. */
  update(change: Partial<State> = {}): void {
    this.#state = { ...this.#state, ...change };
    for (const watcher of this.#watchers) watcher();
  }

  revise(change: Partial<Profile>): void {
    this.update({ profile: { ...this.#state.profile, ...change, updated: Date.now() } });
  }

  /** Calls `render` now, and again whenever one of the values that `depend` lists is another. */
  watch(depend: (state: State) => unknown[], render: (state: State) => void): void {
    let before: unknown[] | undefined;
    const watcher = (): void => {
      const now = depend(this.#state);
      if (now.every((value, index) => before && Object.is(value, before[index]))) return;
      before = now;
      render(this.#state);
    };
    this.#watchers.push(watcher);
    watcher();
  }
}
