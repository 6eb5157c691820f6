// Copying a phrase. It measures the decoder alone, so it has no prior, and nothing is learned.

import type { Typing } from "../../profiles/index.js";
import { input } from "../../ui/dom.js";
import { refuse } from "../phrases.js";
import { isIdle, pauseUntilWoken } from "./pausing.js";
import type { Session } from "./session.js";
import { type Action, actionOf } from "../text/actions.js";
import { keysFor } from "../text/copying.js";

/** Cues a key until some key is selected. The time leaves out only that in which the keys were paused. */
async function askFor(
  session: Session,
  label: number,
  actions: Action[],
): Promise<Typing["copied"][number] | undefined> {
  const { store, keyboard, loop } = session;
  let seconds = 0;
  while (!loop.signal.aborted) {
    const since = performance.now();
    keyboard.show({ actions, prior: undefined });
    keyboard.cue(label);
    store.state.source?.recorder?.mark({ label: `cue ${label}` });
    if (input("follow").checked) loop.lookAt(label);
    let decision;
    do decision = await session.select(actions);
    while (decision?.state === "none" && !isIdle(session, since));
    if (!decision) break;
    seconds += (performance.now() - since) / 1000;
    if (decision.state === "selected") await session.confirm(decision.label);
    if (decision.state === "selected") return { label: decision.label, seconds };
    await pauseUntilWoken(session);
  }
  return undefined;
}

export async function copyPhrase(session: Session): Promise<void> {
  const { store } = session;
  const { typing, layout } = store.state.profile;
  const wanted = keysFor(typing.phrase, layout);
  if (wanted.length === 0) refuse("there is no phrase to copy; write one first");
  let copied = typing.copied.length < wanted.length ? typing.copied : [];
  const showCopied = (): void => {
    store.revise({ typing: { ...store.state.profile.typing, copied } });
  };

  showCopied();
  for (const { label, isShifted } of wanted.slice(copied.length)) {
    const actions = layout.keys.map((key) => actionOf(key, isShifted));
    const selection = await askFor(session, label, actions);
    if (!selection) return;
    copied = [...copied, selection];
    showCopied();
  }
}
