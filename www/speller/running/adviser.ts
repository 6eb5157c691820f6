// Shows the person what the loop has to say: its cues, and its troubles with what might help.

import type { CueReason, GazeNotice, Spoilage } from "ssvep-wasm/browser";
import type { Keyboard } from "../keys/keyboard.js";
import { t, translatable } from "../language/translate.js";
import { dismiss, notify, showStatus } from "../notices.js";
import { explain } from "../phrases.js";
import { permittedFlicker } from "../safety/consent.js";
import type { Store } from "../state.js";
import type { Guide } from "../task.js";

/** Milliseconds for which advice stands. It takes room from the keys, and gaze cannot dismiss it. */
const ADVICE_TIME = 45_000;

const spoilages: Record<Spoilage, string> = {
  "dropped-frame": translatable("The display missed too many frames."),
  "hidden-tab": translatable("The tab was hidden."),
  "slow-display": translatable("The display has slowed down too far for these keys."),
  "lost-samples": translatable("Samples were lost."),
  interrupted: translatable("The stream broke off."),
  "no-signal": translatable("Every channel was flat or railed."),
};

function describeSpoilage(reason: Spoilage, count: number): string {
  const advice = reason === "dropped-frame" && count > 2 ? t("Try closing other programs.") : "";
  return `${t(spoilages[reason])} ${t("That trial is repeated ({count} so far).", { count })} ${advice}`.trim();
}

function describeCue(reason: Exclude<CueReason, "calibration">, left: number): string {
  switch (reason) {
    case "start":
      return t("First, look at each outlined key until the flicker ends: {left} to go. Then you can type.", {
        left,
      });
    case "not-followed":
      return t("You seemed to look elsewhere, so some outlined keys come again: {left} to go.", { left });
    case "weak":
      return t("The response is weak, so some longer looks follow. Keep looking at the outlined key.");
    case "adaptation":
      return t("Adapting to another day, display or connection. Look at each outlined key: {left} to go.", {
        left,
      });
  }
}

export class Adviser {
  readonly #store: Store;
  readonly #keyboard: Keyboard;
  /** What the line under the keys says, unless the source is lost. */
  #standing: Parameters<typeof showStatus> = [""];
  #isLost = false;
  #fading: ReturnType<typeof setTimeout> | undefined;
  /** Whether a remark has been made since the last guidance. It then outlasts the next. */
  #hasRemarked = false;

  constructor(store: Store, keyboard: Keyboard) {
    this.#store = store;
    this.#keyboard = keyboard;
  }

  readonly guide: Guide = (...guidance) => {
    this.#standing = guidance;
    if (!this.#isLost && !this.#hasRemarked) showStatus(...guidance);
    this.#hasRemarked = false;
  };

  readonly hear = (notice: GazeNotice): void => {
    switch (notice.kind) {
      case "rest":
        this.guide(
          t("Relax with your eyes open while your resting EEG is measured: {seconds} s", {
            seconds: Math.ceil(notice.secondsLeft),
          }),
        );
        break;
      case "cue":
        this.#keyboard.cue(notice.label);
        if (notice.reason !== "calibration") this.guide(describeCue(notice.reason, notice.left));
        else this.guide(t("Look at the outlined key until the flicker ends. Esc stops it."));
        break;
      case "fitting":
        this.#keyboard.cue(undefined);
        this.guide(t("Preparing the decoder…"));
        break;
      case "spoiled":
        this.#standing = [describeSpoilage(notice.reason, notice.count), "warn"];
        if (!this.#isLost) showStatus(...this.#standing);
        break;
      case "source-lost":
      case "source-back":
        this.#keyboard.dim((this.#isLost = notice.kind === "source-lost"));
        if (this.#isLost) showStatus(t("The signal is lost. The keys go on when it is back."), "bad");
        else showStatus(...this.#standing);
        break;
      case "lingering":
        this.#hasRemarked = true;
        showStatus(t("Your gaze has not moved. To choose that key, look away and back."));
        break;
      case "weak-response":
        this.#offerHelp();
        break;
      case "learning-failed":
        notify("learning", `${t("The decoder could not learn from a selection.")} ${explain(notice.error)}`);
    }
  };

  #offerHelp(): void {
    const store = this.#store;
    const { look, contrast } = permittedFlicker(store.state);
    const advice = [
      t("The response is weak. It may help to check the electrodes, sit closer and dim the room."),
      look === "gentle" || contrast < 1
        ? t("Strong flicker at full contrast will probably give a stronger one.")
        : "",
    ];
    const run = (): void => {
      store.configure({ largeKeys: true });
      dismiss("response");
    };
    const { settings } = store.state.profile;
    const action = settings.largeKeys ? undefined : { label: t("Use fewer, larger keys"), run };
    notify("response", advice.join(" ").trim(), action);
    clearTimeout(this.#fading);
    this.#fading = setTimeout(() => {
      dismiss("response");
    }, ADVICE_TIME);
  }
}
