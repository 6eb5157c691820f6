// The typed text, the phrase being copied, and their tools.

import type { Key, Profile, Typing } from "../profiles/index.js";
import { element, find } from "../ui/dom.js";
import { button, explain, input, percent, setText } from "./dom.js";
import { report } from "./notices.js";
import { showStatus } from "./runner.js";
import type { Store } from "./state.js";
import { copyingScore, keysFor, textOf } from "./typing.js";

function symbolOf(key: Key | undefined): string {
  const text = key ? textOf(key) || "⌫" : "";
  return text === " " ? "␣" : text;
}

function showCopying({ typing: { phrase, copied }, layout }: Profile): void {
  const strip = find("copied");
  let wanted: number[] = [];
  try {
    wanted = keysFor(phrase, layout);
    strip.replaceChildren();
  } catch (thrown) {
    strip.replaceChildren(explain(thrown));
  }
  for (const [index, label] of wanted.entries()) {
    const chosen = copied[index]?.label;
    const answer = element("b", {});
    if (chosen !== undefined)
      setText(answer, symbolOf(layout.keys[chosen]), chosen === label ? "good" : "bad");
    const ariaCurrent = index === copied.length ? "true" : null;
    strip.append(element("span", { ariaCurrent }, symbolOf(layout.keys[label]), answer));
  }
  const current = strip.children[Math.min(copied.length, wanted.length - 1)];
  if (current instanceof HTMLElement) strip.scrollLeft = current.offsetLeft - strip.clientWidth / 2;

  const score = copyingScore(copied, wanted, layout);
  setText(find("copy-accuracy"), score ? percent(score.accuracy) : "–");
  setText(find("copy-itr"), score?.itr.toFixed(0) ?? "–");
}

async function copyToClipboard(text: string): Promise<void> {
  try {
    await navigator.clipboard.writeText(text);
    showStatus("The text is on the clipboard.", "good");
  } catch {
    getSelection()?.selectAllChildren(find("typed"));
    report("the browser keeps this page from the clipboard; the text is selected, so press Ctrl+C");
  }
}

export function setUpText(store: Store): void {
  const [typed, phrase] = [find("typed"), input("phrase")];
  const revise = (change: Partial<Typing>): void => {
    store.revise({ typing: { ...store.state.profile.typing, ...change } });
  };
  find("modes").onchange = () => {
    store.update({ mode: input("mode-copy").checked ? "copy" : "free" });
  };
  button("copy-text").onclick = () => copyToClipboard(store.state.profile.typing.text);
  button("clear-text").onclick = () => {
    revise({ text: "" });
  };
  phrase.oninput = button("restart-phrase").onclick = () => {
    revise({ phrase: phrase.value, copied: [] });
  };

  store.watch(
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
      typed.scrollLeft = typed.scrollWidth;
      if (copying) showCopying(profile);
    },
  );
}
