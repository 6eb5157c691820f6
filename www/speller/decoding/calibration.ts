// The second step: cued blocks, and what they were worth.

import type { DecoderWorker, GazeLoop } from "ssvep-wasm/browser";
import { finishedBlocks, type Profile } from "../../profiles/index.js";
import { button, find, input, setText } from "../../ui/dom.js";
import { assess } from "./assessment.js";
import { t, translatable } from "../language/translate.js";
import { explain, percent } from "../phrases.js";
import type { State, Store } from "../state.js";
import type { Task } from "../task.js";

/** Enough to cross-validate, and more where blocks are short. */
function usualBlocks({ layout }: Profile): number {
  return Math.min(Math.max(Math.ceil(48 / layout.keys.length), 2), 5);
}

export class Calibration implements Task {
  readonly stopLabel = translatable("Pause");
  readonly #store: Store;
  readonly #decoder: DecoderWorker;
  readonly #blocks = input("blocks");
  #assessments = 0;

  constructor(store: Store, decoder: DecoderWorker) {
    this.#store = store;
    this.#decoder = decoder;
    this.#blocks.onchange = () => {
      this.#setGoal(Math.min(Math.round(this.#blocks.valueAsNumber) || 1, Number(this.#blocks.max)));
    };
    store.show(
      ({ profile }) => [profile.trials, profile.layout, profile.settings],
      ({ profile }) => {
        this.#showProgress(profile);
      },
    );
    store.show(
      ({ profile, step, running }) => [
        profile.id,
        profile.settings.method,
        profile.settings.notch,
        step,
        running,
      ],
      (state) => void this.#showAssessment(state),
    );
  }

  get startLabel(): string {
    const { profile } = this.#store.state;
    if (finishedBlocks(profile) >= this.#goal) return translatable("Add a block");
    return profile.trials.length > 0 ? translatable("Resume") : translatable("Start");
  }

  get hint(): string {
    return this.#store.state.source?.info.simulated
      ? t("The simulated person looks at the outlined key until the flicker ends. Esc stops it.")
      : t("Look at the outlined key until the flicker ends. Esc stops it.");
  }

  async run(loop: GazeLoop): Promise<void> {
    const store = this.#store;
    this.#setGoal(Math.max(this.#goal, finishedBlocks(store.state.profile) + 1));
    while (finishedBlocks(store.state.profile) < this.#goal && !loop.signal.aborted) await loop.calibrate();
  }

  /** A block that was begun is to be finished. */
  get #goal(): number {
    const { profile } = this.#store.state;
    const begun = Math.ceil(profile.trials.length / profile.layout.keys.length);
    return Math.max(profile.settings.blocks ?? usualBlocks(profile), begun);
  }

  #setGoal(blocks: number): void {
    this.#store.configure({ blocks: Math.max(blocks, 1) });
  }

  #showProgress(profile: Profile): void {
    const { trials, layout, settings } = profile;
    const total = this.#goal * layout.keys.length;
    this.#blocks.valueAsNumber = this.#goal;
    Object.assign(find("progress", HTMLProgressElement), { max: total, value: trials.length });

    const seconds = (total - trials.length) * (settings.pause + settings.latency + settings.window);
    const left = seconds < 90 ? `${Math.ceil(seconds)} s` : `${Math.round(seconds / 60)} min`;
    const finished = finishedBlocks(profile);
    const text =
      finished >= this.#goal
        ? t("{count} block recorded|{count} blocks recorded", { count: finished })
        : t("Block {block} of {blocks} · {done} of {total} trials · about {left} to go", {
            block: finished + 1,
            blocks: this.#goal,
            done: trials.length,
            total,
            left,
          });
    setText(find("progress-text"), text);
    setText(button("to-spelling"), finished > 0 ? t("Go on to spell") : t("Skip"));
    button("to-spelling").classList.toggle("primary", finished >= this.#goal);
  }

  async #showAssessment({ profile, step, running }: State): Promise<void> {
    const latest = ++this.#assessments;
    const due = step === "calibrate" && !running && finishedBlocks(profile) > 0;
    find("assessment").hidden = !due;
    find("calibration-intro").hidden = due;
    if (!due) return;
    for (const id of ["calibration-accuracy", "calibration-itr"]) setText(find(id), "…");
    setText(find("calibration-basis"), t("Testing the calibration…"));
    setText(find("advice"), "");
    try {
      const assessment = await assess(this.#decoder, profile);
      if (!assessment || latest !== this.#assessments) return;
      setText(find("calibration-accuracy"), percent(assessment.accuracy));
      setText(find("calibration-itr"), assessment.itr.toFixed(0));
      setText(find("calibration-basis"), assessment.basis);
      setText(find("advice"), assessment.advice);
    } catch (thrown) {
      if (latest === this.#assessments) setText(find("calibration-basis"), explain(thrown));
    }
  }
}
