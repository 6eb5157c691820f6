// What free typing and copy-spelling share: one trial at a time on the keys, with its decision shown.

import type { GazeChoice, GazeLoop, GazeOffer } from "ssvep-wasm/browser";
import { button } from "../../ui/dom.js";
import type { Keyboard } from "../keys/keyboard.js";
import { type Offer, pauseOffer } from "../keys/pages.js";
import { t } from "../language/translate.js";
import type { Store } from "../state.js";
import type { Guide } from "../task.js";
import { type Action, isGuarded } from "../text/actions.js";
import { express } from "../voice/express.js";
import { showAdaptation, showDecision } from "./decision.js";

interface Parts {
  store: Store;
  keyboard: Keyboard;
  loop: GazeLoop;
  guide: Guide;
  hint: () => string;
  /** Says what is new to the decoder at this start, and whether it has adapted. Empty if nothing is. */
  adaptation: string;
}

/** How a trial ended, and what the key that it selected does. */
export interface Trial extends GazeChoice {
  action: Action | undefined;
}

/** Seconds before a gaze that has not moved since this action can choose again. */
function delayAfter({ kind, to }: Action): number {
  // Writing goes on at once, so that double letters are easy.
  if (["write", "suggest", "delete", "nothing"].includes(kind) || to?.group !== undefined) return 0;
  // Back lies where Menu was, and neither does any harm.
  if (kind === "menu") return 3;
  return kind === "delete-word" || kind === "turn" ? 5 : Infinity;
}

/** The share of the pause between trials for which a chosen key stays lit, under the label that was chosen. */
const CONFIRMATION = 0.35;
/** As a share of the last key's size: how much further from the gaze a key may be, and still be under it. */
const AS_NEAR = 0.15;

export class Session {
  readonly store: Store;
  readonly loop: GazeLoop;
  readonly #parts: Parts;
  /** The keys of the present trial. */
  #offer: Offer = { actions: [], prior: undefined };
  /** The key that has just been chosen. */
  #lit: number | undefined;
  #fading: ReturnType<typeof setTimeout> | undefined;
  /** Where the last key was chosen, and how long that holds up whichever key lies there next. */
  #last: { box: DOMRect; delay: number } | undefined;

  constructor(parts: Parts) {
    this.store = parts.store;
    this.loop = parts.loop;
    this.#parts = parts;
    this.loop.signal.addEventListener("abort", () => {
      clearTimeout(this.#fading);
    });
  }

  /** Runs one trial among these keys. A key that is `cued` can be chosen wherever the gaze was. */
  async select(offer: Offer, cued?: number): Promise<Trial | undefined> {
    const { loop, keyboard, guide, hint, adaptation } = this.#parts;
    if (loop.signal.aborted) return undefined;
    if (cued !== undefined) this.#last = undefined;
    this.#show(offer);
    const letters = offer.actions.flatMap((action, label) => (action?.kind === "write" ? label : []));
    if (cued === undefined) await loop.refresh(letters);
    keyboard.cue(cued);
    guide(
      loop.weak
        ? t("The response is weak, so keep looking until the key is chosen. Menu has larger keys.")
        : hint(),
    );
    const choice = await loop.choose(this.#gazeOffer);
    if (!choice) return undefined;

    showAdaptation(adaptation, loop.onsetShift);
    showDecision(
      choice,
      offer.actions.map((action) => action?.label ?? ""),
    );
    const action = choice.state === "selected" ? offer.actions[choice.label] : undefined;
    if (action) this.#confirm(choice.label, delayAfter(action));
    return { ...choice, action };
  }

  /** Rests the eyes: a few small keys flicker, and nothing is typed until Wake is chosen or pressed. */
  async pause(): Promise<void> {
    const { store, keyboard, loop, guide } = this.#parts;
    const { layout } = store.state.profile;
    const { actions } = pauseOffer(layout);
    const wake = button("wake");
    wake.onclick = () => {
      this.#last = undefined;
      loop.interrupt();
    };
    wake.hidden = false;
    keyboard.cue(undefined);
    const pausing = loop.pause({
      show: (first) => {
        if (first === undefined) guide(t("Paused. Look at the Wake key until the others come back."));
        else {
          guide(t("Keep looking at that key."), "good");
          this.#confirm(first, 0);
        }
        this.#show(pauseOffer(layout, first === undefined ? undefined : actions[first]));
      },
      offer: this.#gazeOffer,
      act: (first) => {
        const action = actions[first];
        this.#confirm(this.#offer.actions.findIndex(Boolean), Infinity);
        if (action) express(store, action);
        return action?.kind === "wake";
      },
    });
    await pausing.finally(() => (wake.hidden = true));
  }

  readonly #gazeOffer = (): GazeOffer => {
    const [{ actions, prior }, last] = [this.#offer, this.#last];
    return {
      prior,
      guarded: actions.flatMap((action, label) => (action && isGuarded(action) ? label : [])),
      lingersOn: last?.delay ? this.#keysAt(last.box) : undefined,
      repeatAfter: last?.delay,
    };
  };

  /** The keys that now lie nearest to the middle of `box`, and within it. A gap has some on each side. */
  #keysAt({ x, y, width, height }: DOMRect): number[] {
    const distances = this.#parts.keyboard.elements.map((key) => {
      const { left, right, top, bottom } = key.getBoundingClientRect();
      const across = Math.max(left - x - width / 2, x + width / 2 - right, 0) / width;
      const down = Math.max(top - y - height / 2, y + height / 2 - bottom, 0) / height;
      return key.hidden ? Infinity : Math.max(across, down);
    });
    const reach = Math.min(Math.min(...distances) + AS_NEAR, 0.5);
    return distances.flatMap((distance, label) => (distance < reach ? label : []));
  }

  #confirm(label: number, delay: number): void {
    const { keyboard } = this.#parts;
    const box = keyboard.elements[label]?.getBoundingClientRect();
    keyboard.confirm((this.#lit = label));
    this.#last = box && { box, delay };
  }

  #show(offer: Offer): void {
    const { keyboard, store } = this.#parts;
    const [before, lit] = [this.#offer, this.#lit];
    [this.#offer, this.#lit] = [offer, undefined];
    clearTimeout(this.#fading);
    const show = (): void => {
      keyboard.show(offer);
    };
    if (lit === undefined) {
      show();
      return;
    }
    // Where the keys stay in place, the others change at once, which leaves longer to read them.
    if (!offer.grid && !before.grid) {
      keyboard.show({ ...offer, actions: offer.actions.with(lit, before.actions[lit]) });
      keyboard.confirm(lit);
    }
    this.#fading = setTimeout(show, 1000 * CONFIRMATION * store.state.profile.settings.pause);
  }
}
