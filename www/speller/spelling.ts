// The third step: decisions become text.

import type { DecoderWorker, TrialLoop, WorkerSelector } from "ssvep-wasm/browser";
import { calibrationOf, finishedBlocks, optionsOf, type Profile, restOf } from "../profiles/index.js";
import { showDecision } from "./decision.js";
import { counted, input, refuse } from "./dom.js";
import type { Keyboard } from "./keyboard.js";
import { showStatus } from "./runner.js";
import type { Store } from "./state.js";
import { keysFor, press } from "./typing.js";
import type { Task } from "./workspace.js";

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
      ({ profile }) => {
        showDecision(undefined, profile.layout);
      },
    );
  }

  get hint(): string {
    const { source, mode, profile } = this.#store.state;
    const key = mode === "copy" ? "the outlined key" : "a key";
    const how = source?.info.simulated
      ? `Point at ${key}, or Tab to it, and the simulated person looks at it.`
      : `Look at ${key} to type it, and away to rest.`;
    const blocks = finishedBlocks(profile);
    return `${blocks > 0 ? `Calibrated on ${counted(blocks, "block")}` : "Not calibrated"}. ${how} Esc stops.`;
  }

  async run(loop: TrialLoop): Promise<void> {
    const selector = await this.#selector(loop.signal);
    try {
      if (loop.signal.aborted) return;
      showStatus(this.hint);
      await (this.#store.state.mode === "copy"
        ? this.#copy(loop, selector)
        : this.#typeFreely(loop, selector));
    } finally {
      selector.free();
    }
  }

  async #typeFreely(loop: TrialLoop, selector: WorkerSelector): Promise<void> {
    for await (const label of this.#selections(loop, selector)) {
      const { typing, layout } = this.#store.state.profile;
      const key = layout.keys[label];
      if (key) this.#store.revise({ typing: { ...typing, text: press(typing.text, key) } });
    }
  }

  async #copy(loop: TrialLoop, selector: WorkerSelector): Promise<void> {
    const { typing, layout } = this.#store.state.profile;
    const wanted = keysFor(typing.phrase, layout);
    if (wanted.length === 0) refuse("there is no phrase to copy; write one first");
    let copied = typing.copied.length < wanted.length ? typing.copied : [];
    const prompt = (): void => {
      this.#store.revise({ typing: { ...this.#store.state.profile.typing, copied } });
      this.#keyboard.cue(wanted[copied.length]);
      if (input("follow").checked) loop.lookAt(wanted[copied.length]);
    };

    prompt();
    let since = performance.now();
    for await (const label of this.#selections(loop, selector)) {
      const now = performance.now();
      copied = [...copied, { label, seconds: (now - since) / 1000 }];
      since = now;
      prompt();
      if (copied.length === wanted.length) return;
    }
  }

  async *#selections(loop: TrialLoop, selector: WorkerSelector): AsyncGenerator<number> {
    for await (const decision of loop.select(selector)) {
      showDecision(decision, this.#store.state.profile.layout);
      showStatus(this.hint);
      if (decision.state !== "selected") continue;
      this.#keyboard.confirm(decision.label);
      yield decision.label;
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
