// Resting the eyes: one small key flickers, and nothing is typed until it has been chosen.

import { preferencesOf } from "../../profiles/index.js";
import { pauseOffer } from "../keys/pages.js";
import { showStatus } from "../notices.js";
import type { Action } from "../text/actions.js";
import { express } from "../voice/express.js";
import type { Session } from "./session.js";

/** Milliseconds in which to find one's way among the keys again. */
const WAKING_TIME = 1000;

/** Whether the keys are due to pause themselves, with no selection since this time. */
export function isIdle({ store }: Session, since: number): boolean {
  const { pauseAfter } = preferencesOf(store.state.profile.settings);
  return pauseAfter > 0 && performance.now() - since >= 1000 * pauseAfter;
}

export async function pauseUntilWoken(session: Session): Promise<void> {
  const { store, keyboard, loop } = session;
  loop.lookAt(undefined);
  keyboard.cue(undefined);
  for (let armed: Action | undefined; ;) {
    const offer = pauseOffer(store.state.profile.layout, armed);
    keyboard.show(offer);
    if (armed) showStatus("Keep looking at that key.", "good");
    else showStatus("Paused. Look at the Wake key until the others come back.");
    const decision = await session.decide(offer.prior);
    if (!decision) return;
    const action = decision.state === "selected" ? offer.actions[decision.label] : undefined;
    if (action) await session.confirm(decision.label);
    if (armed && action?.kind === "wake") break;
    if (armed && action) express(store, action);
    armed = armed ? undefined : action;
  }
  session.showHint();
  loop.lookAt(undefined);
  await new Promise((resolve) => setTimeout(resolve, WAKING_TIME));
}
