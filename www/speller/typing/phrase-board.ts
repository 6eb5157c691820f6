// The phrases that one selection says, and the dialog in which they are edited by hand.

import type { Profile } from "../../profiles/index.js";
import { button, find } from "../../ui/dom.js";
import { languageOf } from "../language/languages.js";
import type { Store } from "../state.js";

export const phrasesOf = ({ typing, settings }: Profile): readonly string[] =>
  typing.phrases ?? languageOf(settings).phrases;

export function setUpPhraseBoard(store: Store): void {
  const lines = find("phrase-lines", HTMLTextAreaElement);
  button("open-phrases").onclick = () => {
    lines.value = phrasesOf(store.state.profile).join("\n");
    find("phrase-board", HTMLDialogElement).showModal();
  };
  find("phrase-form").onsubmit = () => {
    const { profile } = store.state;
    const phrases = [...new Set(lines.value.split("\n").flatMap((line) => line.trim() || []))];
    // A board that was not changed goes on following the language.
    if (phrases.join("\n") !== phrasesOf(profile).join("\n"))
      store.revise({ typing: { ...profile.typing, phrases } });
  };
}
