// Copying a phrase. It measures the decoder alone, so it has no prior, and nothing is learned.

import { input } from "../../ui/dom.js";
import { pauseOffer } from "../keys/pages.js";
import { t } from "../language/translate.js";
import { refuse } from "../phrases.js";
import { type Action, actionOf } from "../text/actions.js";
import { keysFor } from "../text/copying.js";
import { express } from "../voice/express.js";
import type { Session, Trial } from "./session.js";

/** Cues a key until some key is selected. The time leaves out only that in which the keys were paused. */
async function askFor(
  session: Session,
  label: number,
  actions: Action[],
): Promise<[Trial, seconds: number] | undefined> {
  const { store, loop } = session;
  for (let seconds = 0; ;) {
    const since = performance.now();
    store.state.source?.recorder?.mark({ label: `cue ${label}` });
    if (input("follow").checked) loop.lookAt(label);
    let trial;
    do trial = await session.select({ actions, prior: undefined }, label);
    while (trial?.state === "none" && !loop.idle);
    if (!trial) return undefined;
    seconds += (performance.now() - since) / 1000;
    if (trial.state === "selected") return [trial, seconds];
    await session.pause();
  }
}

/** Offers Yes, No and the call for help for a trial or two, so that they are two selections away here too. */
async function offerUrgentKeys(session: Session): Promise<void> {
  const offer = pauseOffer(session.store.state.profile.layout);
  const { action } = (await session.select(offer)) ?? {};
  const chosen = action ?? (await session.select(offer))?.action;
  if (chosen) express(session.store, chosen);
}

export async function copyPhrase(session: Session): Promise<void> {
  const { store } = session;
  const { typing, layout } = store.state.profile;
  const wanted = keysFor(typing.phrase, layout);
  if (wanted.length === 0) refuse(t("There is no phrase to copy. Write one first."));
  let copied = typing.copied.length < wanted.length ? typing.copied : [];
  const showCopied = (): void => {
    store.revise({ typing: { ...store.state.profile.typing, copied } });
  };

  showCopied();
  for (const { label, isShifted } of wanted.slice(copied.length)) {
    const actions = layout.keys.map((key) => actionOf(key, isShifted));
    const [trial, seconds = 0] = (await askFor(session, label, actions)) ?? [];
    if (!trial) return;
    copied = [...copied, { label: trial.label, seconds }];
    showCopied();
    if (trial.action?.kind === "menu") await offerUrgentKeys(session);
  }
}
