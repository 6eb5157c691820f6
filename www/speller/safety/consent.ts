// The warning of seizures, and the limit that the answer sets for the rest of this visit.

import type { Settings } from "../../profiles/index.js";
import { button, find, input } from "../../ui/dom.js";
import type { Flicker, State, Store } from "../state.js";
import { unlockSound } from "../voice/call.js";

const LOW_CONTRAST = 0.4;

export const flickerOf = ({ look = "strong", contrast }: Settings): Flicker => ({ look, contrast });

/** The strongest flicker that exceeds neither. */
export function gentlerOf(a: Flicker, b: Flicker): Flicker {
  return { look: a.look === "gentle" ? a.look : b.look, contrast: Math.min(a.contrast, b.contrast) };
}

/** The profile's flicker, held to what was agreed. Before any consent, it is what the warning would offer. */
export function permittedFlicker({ profile, agreed }: State): Flicker {
  const wanted = flickerOf(profile.settings);
  return gentlerOf(wanted, agreed ?? wanted);
}

/** Asks the browser not to evict the profiles when it is short of space. It may decline. */
function requestPersistence(): void {
  // Pages served over plain HTTP have no such call.
  if ("storage" in navigator) navigator.storage.persist().catch(() => undefined);
}

/** Takes a click or a key press as consent to this flicker. Browsers grant the rest only within one. */
export function agreeTo(store: Store, flicker: Flicker): void {
  unlockSound();
  requestPersistence();
  store.update({ agreed: flicker });
  const own = flickerOf(store.state.profile.settings);
  if (own.look !== flicker.look || own.contrast !== flicker.contrast) store.configure(flicker);
}

/** Shows the warning with `offered` filled in, and tells whether the person agreed. */
export function warn(store: Store, offered: Flicker): Promise<boolean> {
  const dialog = find("consent", HTMLDialogElement);
  const wantsCalm = matchMedia("(prefers-reduced-motion: reduce)").matches;
  find("reduced-motion").hidden = !wantsCalm;
  input(`consent-${wantsCalm ? "gentle" : offered.look}`).checked = true;
  const answers = [
    { answer: button("agree-low"), contrast: Math.min(LOW_CONTRAST, offered.contrast), isAdvised: wantsCalm },
    { answer: button("agree"), contrast: offered.contrast, isAdvised: !wantsCalm },
  ];
  let hasAgreed = false;
  for (const { answer, contrast, isAdvised } of answers) {
    answer.classList.toggle("primary", isAdvised);
    answer.onclick = () => {
      hasAgreed = true;
      agreeTo(store, { look: input("consent-strong").checked ? "strong" : "gentle", contrast });
    };
  }
  dialog.showModal();
  return new Promise((resolve) => {
    dialog.onclose = () => {
      resolve(hasAgreed);
    };
  });
}

/** Consent is asked once in each visit, and never stored: the next visitor may be someone else. */
export class Consent {
  readonly #store: Store;

  constructor(store: Store) {
    this.#store = store;
  }

  /** The only flicker that may be shown. */
  get flicker(): Flicker {
    return permittedFlicker(this.#store.state);
  }

  async ask(): Promise<boolean> {
    return this.#store.state.agreed !== undefined || warn(this.#store, this.flicker);
  }
}
