// Free typing apart from its trials: which keys to offer, and what choosing one does.

import type { Typing } from "../../profiles/index.js";
import { FIRST_VIEW, type Offer, pageOffer, viewAfter } from "../keys/pages.js";
import { t } from "../language/translate.js";
import { announce } from "../notices.js";
import type { Store } from "../state.js";
import type { Action } from "../text/actions.js";
import { noteSaid, unspoken } from "../text/editing.js";
import type { Predictor } from "../text/prediction.js";
import { express } from "../voice/express.js";
import { speak } from "../voice/speech.js";
import { copyText } from "./clipboard.js";
import { phrasesOf } from "./phrase-board.js";
import { predictorFor } from "./predictors.js";
import { applyToText, type Teach } from "./writing.js";

/**
 * Trials without a selection after which a page gives way to the letters. The menu goes soon: while it is
 * open, the call is one selection away.
 */
const PATIENCE = { letters: Infinity, menu: 3, phrases: 8, recent: 8, forgetting: 4 };

export class Writer {
  readonly #store: Store;
  readonly #predictor: Predictor | undefined;
  #view = FIRST_VIEW;
  #passes = 0;

  static async open(store: Store): Promise<Writer> {
    return new Writer(store, await predictorFor(store.state.profile));
  }

  private constructor(store: Store, predictor: Predictor | undefined) {
    this.#store = store;
    this.#predictor = predictor;
  }

  /** Whether the keys are fewer and larger. */
  get large(): boolean {
    return this.#store.state.profile.settings.largeKeys ?? false;
  }

  set large(largeKeys: boolean) {
    this.#store.configure({ largeKeys });
  }

  /** The keys for the next trial. */
  offer(): Offer {
    const { profile, calling } = this.#store.state;
    return pageOffer({
      layout: profile.layout,
      typing: profile.typing,
      view: this.#view,
      phrases: phrasesOf(profile),
      predictor: this.#predictor,
      isLarge: this.large,
      isCalling: calling,
    });
  }

  /** Does what a key stands for, except pausing. If it writes, `teach` is called. */
  perform(action: Action, teach?: Teach): void {
    const store = this.#store;
    const { typing, settings } = store.state.profile;
    this.#view = viewAfter(action, this.#view);
    this.#passes = 0;
    announce("");
    express(store, action);
    applyToText(store, action, teach);
    if (action.kind === "speak") this.#speak(unspoken(typing));
    if (action.kind === "copy") void copyText(typing.text);
    if (action.kind === "resize") this.large = !settings.largeKeys;
    if (action.kind === "keep") this.#keep(typing);
    if (action.kind === "forget") this.#forget(typing, action.label);
  }

  /** Hears of a trial in which nothing was selected. */
  pass(): void {
    if (++this.#passes >= PATIENCE[this.#view.page]) this.#view = FIRST_VIEW;
  }

  #speak(message: string): void {
    if (message === "") announce(t("There is no text yet."));
    else speak(message, this.#store.state.profile.settings);
  }

  #keep(typing: Typing): void {
    const phrase = unspoken(typing);
    const others = phrasesOf(this.#store.state.profile).filter((each) => each !== phrase);
    if (phrase === "") announce(t("There is no text yet."));
    else this.#store.revise({ typing: { ...typing, phrases: [phrase, ...others] } });
  }

  /** The phrase becomes a recent message, so that a slip of the gaze loses nothing. */
  #forget(typing: Typing, phrase: string): void {
    const phrases = phrasesOf(this.#store.state.profile).filter((each) => each !== phrase);
    this.#store.revise({ typing: { ...noteSaid(typing, phrase), phrases } });
  }
}
