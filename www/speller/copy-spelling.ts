// Copying a phrase. It measures the decoder alone, so it has no prior, and nothing is learned.

import { input, refuse } from "./dom.js";
import type { Session } from "./session.js";
import { actionOf } from "./text/actions.js";
import { keysFor } from "./text/copying.js";

export async function copyPhrase(session: Session): Promise<void> {
  const { store, keyboard, loop } = session;
  const { typing, layout } = store.state.profile;
  const wanted = keysFor(typing.phrase, layout);
  if (wanted.length === 0) refuse("there is no phrase to copy; write one first");
  let copied = typing.copied.length < wanted.length ? typing.copied : [];
  const showCopied = (): void => {
    store.revise({ typing: { ...store.state.profile.typing, copied } });
  };

  showCopied();
  for (const { label, isShifted } of wanted.slice(copied.length)) {
    const since = performance.now();
    const actions = layout.keys.map((key) => actionOf(key, isShifted));
    keyboard.show(actions);
    keyboard.cue(label);
    store.state.source?.recorder?.mark({ label: `cue ${label}` });
    if (input("follow").checked) loop.lookAt(label);
    let decision;
    do decision = await session.select(actions);
    while (decision && decision.state !== "selected");
    if (!decision) return;
    copied = [...copied, { label: decision.label, seconds: (performance.now() - since) / 1000 }];
    showCopied();
  }
}
