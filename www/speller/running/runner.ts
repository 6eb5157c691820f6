// What calibrating and spelling share between Start and Stop: consent, the stimulus and the loop.

import { type DecoderWorker, GazeLoop, type ProfileKeeper, type Source } from "ssvep-wasm/browser";
import type { Profile } from "../../profiles/index.js";
import { find } from "../../ui/dom.js";
import type { Keyboard } from "../keys/keyboard.js";
import { t } from "../language/translate.js";
import { dismiss, report, showStatus } from "../notices.js";
import { warnOfMisfit } from "../profile/montage.js";
import { Consent } from "../safety/consent.js";
import type { Store } from "../state.js";
import type { Task } from "../task.js";
import { Adviser } from "./adviser.js";
import { keepScreenAwake } from "./wake-lock.js";

const keeperOf = (store: Store): ProfileKeeper => ({
  get profile() {
    return store.state.profile;
  },
  revise(change) {
    // The loop keeps the settings that it does not know.
    store.revise(change as Partial<Profile>);
  },
});

export class Runner {
  readonly #store: Store;
  readonly #keyboard: Keyboard;
  readonly #decoder: DecoderWorker;
  #stopped = new AbortController();

  constructor(store: Store, keyboard: Keyboard, decoder: DecoderWorker) {
    this.#store = store;
    this.#keyboard = keyboard;
    this.#decoder = decoder;
    store.watch(({ step, mode, source, profile }) => [step, mode, source, profile.id], this.stop);
    addEventListener("keydown", ({ key }) => {
      if (key === "Escape") this.stop();
    });
  }

  readonly stop = (): void => {
    this.#stopped.abort();
  };

  /** Runs `task`, and tells whether it ran to its end. */
  async run(task: Task): Promise<boolean> {
    const { source } = this.#store.state;
    if (!source || warnOfMisfit(this.#store) || !(await new Consent(this.#store).ask())) return false;
    const { signal } = (this.#stopped = new AbortController());
    for (const topic of ["error", "profile", "learning"] as const) dismiss(topic);
    this.#store.update({ running: true });
    find("stage").scrollIntoView({ block: "nearest" });
    keepScreenAwake(signal);
    // Stop shows at once, even while a fit is still under way in the worker.
    signal.addEventListener("abort", () => {
      dismiss("response");
      this.#store.update({ running: false });
    });
    try {
      return await this.#perform(task, source, signal);
    } catch (thrown) {
      // A lost source has its own notice.
      if (!signal.aborted && source.state !== "failed" && source.state !== "ended") report(thrown);
      return false;
    } finally {
      if (!signal.aborted) this.stop();
    }
  }

  async #perform(task: Task, source: Source, signal: AbortSignal): Promise<boolean> {
    showStatus(t("Measuring the display…"));
    const stimulus = await this.#keyboard.openStimulus(signal);
    if (!stimulus) return false;
    const { hear, guide } = new Adviser(this.#store, this.#keyboard);
    const keeper = keeperOf(this.#store);
    const loop = new GazeLoop({ source, stimulus, decoder: this.#decoder, keeper, onNotice: hear });
    signal.addEventListener("abort", () => {
      loop.stop();
    });
    try {
      await task.run(loop, guide);
      return !loop.signal.aborted;
    } finally {
      await loop.close();
    }
  }
}
