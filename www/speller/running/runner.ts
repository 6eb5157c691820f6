// What calibrating and spelling share between Start and Stop: consent, the stimulus, the loop and the rest.

import { type Source, type Spoilage, type Stimulus, TrialLoop } from "ssvep-wasm/browser";
import { isTrained } from "../../profiles/index.js";
import { find } from "../../ui/dom.js";
import { presentConditions, tuneToDisplay } from "../profile/conditions.js";
import type { Keyboard } from "../keys/keyboard.js";
import { fits, montageOf, warnOfMisfit } from "../profile/montage.js";
import { dismiss, report, showStatus } from "../notices.js";
import { Consent } from "../safety/consent.js";
import type { Store } from "../state.js";
import type { Task } from "../task.js";
import { keepScreenAwake } from "./wake-lock.js";

const spoilages: Record<Spoilage, string> = {
  "dropped-frame": "The display missed too many frames",
  "hidden-tab": "The tab was hidden",
  "slow-display": "The display has slowed down too far for these keys",
  "lost-samples": "Samples were lost",
  interrupted: "The stream broke off",
  "no-signal": "Every channel was flat or railed",
};

function describeSpoilage(reason: Spoilage, repeats: number): string {
  const when = reason === "interrupted" ? " once it is back" : "";
  const advice = reason === "dropped-frame" && repeats > 2 ? " Try closing other programs." : "";
  return `${spoilages[reason]}, so that trial is repeated${when} (${repeats} so far).${advice}`;
}

export class Runner {
  readonly #store: Store;
  readonly #keyboard: Keyboard;
  #stopped = new AbortController();
  #stimulus: Stimulus | undefined;

  constructor(store: Store, keyboard: Keyboard) {
    this.#store = store;
    this.#keyboard = keyboard;
    store.watch(({ step, mode, source, profile }) => [step, mode, source, profile.id], this.stop);
    addEventListener("keydown", ({ key }) => {
      if (key === "Escape") this.stop();
    });
  }

  readonly stop = (): void => {
    this.#stopped.abort();
  };

  /** Runs `task`, for which the profile has a montage and a rest. Tells whether it ran to its end. */
  async run(task: Task): Promise<boolean> {
    const { source } = this.#store.state;
    if (!source || warnOfMisfit(this.#store) || !(await new Consent(this.#store).ask())) return false;
    const { signal } = (this.#stopped = new AbortController());
    dismiss("error");
    dismiss("profile");
    this.#store.update({ running: true });
    find("stage").scrollIntoView({ block: "nearest" });
    keepScreenAwake(signal);
    // Stop shows at once, even while a fit is still under way in the worker.
    signal.addEventListener("abort", () => {
      this.#finish();
    });
    try {
      const loop = await this.#prepare(source, signal);
      if (!loop || !this.#stimulus) return false;
      const conditions = presentConditions(this.#stimulus, source);
      if (!isTrained(this.#store.state.profile)) this.#store.revise({ conditions });
      tuneToDisplay(this.#store, conditions);
      await task.run(loop, conditions);
      return !loop.signal.aborted;
    } catch (thrown) {
      // A lost source has its own notice.
      if (!signal.aborted && source.state !== "failed" && source.state !== "ended") report(thrown);
      return false;
    } finally {
      if (!signal.aborted) this.stop();
    }
  }

  async #prepare(source: Source, signal: AbortSignal): Promise<TrialLoop | undefined> {
    const { settings } = this.#store.state.profile;
    showStatus("Measuring the display…");
    const stimulus = (this.#stimulus = await this.#keyboard.openStimulus(signal));
    if (!stimulus) return undefined;

    let repeats = 0;
    const loop = new TrialLoop({
      source,
      stimulus,
      pause: settings.pause,
      onCue: (label) => {
        this.#keyboard.cue(label);
      },
      onSpoiled: (reason) => {
        showStatus(describeSpoilage(reason, ++repeats), "warn");
      },
    });
    signal.addEventListener("abort", () => {
      loop.stop();
    });
    await this.#takeRest(source, loop);
    return loop.signal.aborted ? undefined : loop;
  }

  async #takeRest(source: Source, loop: TrialLoop): Promise<void> {
    const { profile } = this.#store.state;
    if (profile.rest && fits(profile, source)) return;
    const rest = await loop.rest((secondsLeft) => {
      showStatus(`Relax with your eyes open while your resting EEG is measured: ${Math.ceil(secondsLeft)} s`);
    });
    if (rest)
      this.#store.revise({
        montage: montageOf(source),
        rest: Float32Array.from(rest.data),
        model: undefined,
      });
  }

  #finish(): void {
    this.#store.update({ running: false });
  }
}
