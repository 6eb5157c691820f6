// The third step: decisions become text.

import type { DecoderWorker, TrialLoop, WorkerSelector } from "ssvep-wasm/browser";
import { calibrationOf, finishedBlocks, optionsOf, type Profile, restOf } from "../profiles/index.js";
import { copyPhrase } from "./copy-spelling.js";
import { showDecision } from "./decision.js";
import { counted, refuse } from "./dom.js";
import { typeFreely } from "./free-typing.js";
import type { Keyboard } from "./keyboard.js";
import { showStatus } from "./notices.js";
import { predictorFor } from "./predictors.js";
import { Session } from "./session.js";
import type { Store } from "./state.js";
import type { Task } from "./task.js";

export class Spelling implements Task {
  readonly startLabel = "Start";
  readonly stopLabel = "Stop";
  readonly #store: Store;
  readonly #decoder: DecoderWorker;
  readonly #keyboard: Keyboard;

  constructor(store: Store, decoder: DecoderWorker, keyboard: Keyboard) {
    this.#store = store;
    this.#decoder = decoder;
    this.#keyboard = keyboard;
    store.watch(
      ({ profile }) => [profile.id, profile.layout],
      () => {
        showDecision(undefined);
      },
    );
  }

  get hint(): string {
    const { source, mode, profile } = this.#store.state;
    const key = mode === "copy" ? "the outlined key" : "a key";
    const how = source?.info.simulated
      ? `Point at ${key} or tap it, and the simulated person looks at it.`
      : `Look at ${key} to type it, and away to rest.`;
    const blocks = finishedBlocks(profile);
    return `${blocks > 0 ? `Calibrated on ${counted(blocks, "block")}` : "Not calibrated"}. ${how} Esc stops.`;
  }

  async run(loop: TrialLoop): Promise<void> {
    const { mode, profile, source } = this.#store.state;
    const predicting = mode === "free" ? predictorFor(profile) : undefined;
    const selector = await this.#selector(loop.signal);
    try {
      const predictor = await predicting;
      if (loop.signal.aborted) return;
      const session = new Session({
        store: this.#store,
        keyboard: this.#keyboard,
        loop,
        selector: source?.follow(selector) ?? selector,
        hint: this.hint,
      });
      await (mode === "copy" ? copyPhrase(session) : typeFreely(session, predictor));
    } finally {
      selector.free();
    }
  }

  /** The profile's model, fitted afresh if it has none that loads. */
  async #selector(signal: AbortSignal): Promise<WorkerSelector> {
    const { profile } = this.#store.state;
    showStatus("Preparing the decoder…");
    const loaded = profile.model && (await this.#decoder.loadSelector(profile.model).catch(() => undefined));
    if (loaded) return loaded;
    const selector = await this.#fit(profile);
    const model = await selector.save();
    // Once stopped, the user may have changed what the model depends on.
    if (!signal.aborted) this.#store.revise({ model });
    return selector;
  }

  #fit(profile: Profile): Promise<WorkerSelector> {
    const options = optionsOf(profile) ?? refuse("the profile holds no EEG; connect first");
    const { confidence, idle } = profile.settings;
    const trials = calibrationOf(profile) ?? null;
    return this.#decoder.fitSelector(options, trials, { confidence, idle, rest: restOf(profile) });
  }
}
