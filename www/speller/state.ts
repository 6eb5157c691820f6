// All that the page shows. Views watch it, and change it only through `update`.

import type { Source } from "ssvep-wasm/browser";
import type { Look, Profile, Settings } from "../profiles/index.js";

export type Step = "connect" | "calibrate" | "spell";

/** How strongly the keys flicker. */
export interface Flicker {
  look: Look;
  contrast: number;
}

export interface State {
  step: Step;
  profile: Profile;
  source: Source | undefined;
  mode: "free" | "copy";
  /** Whether the user chose to spell without any cued keys first. */
  skipsCues: boolean;
  /** From Start until Stop, which includes the pauses between trials. */
  running: boolean;
  /** The most that was agreed to in this visit. */
  agreed: Flicker | undefined;
  /** From a call for help until it is answered. */
  calling: boolean;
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

  configure(change: Partial<Settings>): void {
    this.revise({ settings: { ...this.#state.profile.settings, ...change } });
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

  /** Like `watch`, for a view that has words: it is rendered again when the language changes. */
  show(depend: (state: State) => unknown[], render: (state: State) => void): void {
    this.watch((state) => [state.profile.settings.language, ...depend(state)], render);
  }
}
