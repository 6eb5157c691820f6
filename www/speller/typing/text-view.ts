// The typed text, the phrase being copied, and their tools.

import type { Key, Profile, Typing } from "../../profiles/index.js";
import { button, element, find, input, setText } from "../../ui/dom.js";
import { t } from "../language/translate.js";
import { explain, percent } from "../phrases.js";
import type { Store } from "../state.js";
import { actionOf, textOf } from "../text/actions.js";
import { copyingScore, type Keystroke, keysFor } from "../text/copying.js";
import { canUndoClear } from "../text/editing.js";
import { copyText } from "./clipboard.js";
import { applyToText } from "./writing.js";

function symbolOf(key: Key | undefined, isShifted: boolean): string {
  if (!key) return "";
  const { kind, label } = actionOf(key, isShifted);
  if (kind !== "write") return kind === "delete" ? "⌫" : "×";
  return textOf(label) === " " ? "␣" : label;
}

function showCopying({ typing: { phrase, copied }, layout }: Profile): void {
  const strip = find("copied");
  let wanted: Keystroke[] = [];
  try {
    wanted = keysFor(phrase, layout);
    strip.replaceChildren();
  } catch (thrown) {
    strip.replaceChildren(explain(thrown));
  }
  for (const [index, { label, isShifted }] of wanted.entries()) {
    const chosen = copied[index]?.label;
    const answer = element("b", {});
    if (chosen !== undefined)
      setText(answer, symbolOf(layout.keys[chosen], isShifted), chosen === label ? "good" : "bad");
    const ariaCurrent = index === copied.length ? "true" : null;
    strip.append(element("span", { ariaCurrent }, symbolOf(layout.keys[label], isShifted), answer));
  }
  const current = strip.children[Math.min(copied.length, wanted.length - 1)];
  if (current instanceof HTMLElement) strip.scrollTop = current.offsetTop;

  const score = copyingScore(copied, wanted, layout);
  setText(find("copy-accuracy"), score ? percent(score.accuracy) : "–");
  setText(find("copy-itr"), score?.itr.toFixed(0) ?? "–");
}

export function setUpText(store: Store): void {
  const [typed, phrase] = [find("typed"), input("phrase")];
  const revise = (change: Partial<Typing>): void => {
    store.revise({ typing: { ...store.state.profile.typing, ...change } });
  };
  const showEnd = (): void => {
    typed.scrollTop = typed.scrollHeight;
  };
  // Turning a tablet wraps the text anew.
  new ResizeObserver(showEnd).observe(typed);
  find("modes").onchange = () => {
    store.update({ mode: input("mode-copy").checked ? "copy" : "free" });
  };
  button("copy-text").onclick = async () => {
    applyToText(store, { kind: "copy", label: "" });
    await copyText(store.state.profile.typing.text);
  };
  button("clear-text").onclick = () => {
    applyToText(store, { kind: canUndoClear(store.state.profile.typing) ? "undo" : "clear", label: "" });
  };
  phrase.oninput = button("restart-phrase").onclick = () => {
    revise({ phrase: phrase.value, copied: [] });
  };

  store.show(
    ({ profile, mode, step, running, source }) => [profile.typing, mode, step, running, source],
    ({ profile, mode, running, source }) => {
      const copying = mode === "copy";
      input(`mode-${mode}`).checked = true;
      typed.hidden = find("free-tools").hidden = copying;
      find("copied").hidden = find("copy-tools").hidden = !copying;
      find("follow-option").hidden = !source?.info.simulated;
      phrase.disabled = button("restart-phrase").disabled = input("follow").disabled = running;
      if (phrase.value !== profile.typing.phrase) phrase.value = profile.typing.phrase;
      setText(typed, profile.typing.text);
      showEnd();
      setText(button("clear-text"), canUndoClear(profile.typing) ? t("Restore text") : t("Clear text"));
      if (copying) showCopying(profile);
    },
  );
}
