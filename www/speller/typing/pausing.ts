// Resting the eyes: one small key flickers, and nothing is typed until it has been chosen.

import { type Layout, preferencesOf } from "../../profiles/index.js";
import { showStatus } from "../notices.js";
import type { Session } from "./session.js";

/** In Hz: well above the alpha rhythm, which grows at rest. */
const WAKE_FREQUENCY = 15;
/** Selections in a row. One alone would come by chance every few minutes. */
const SELECTIONS_TO_WAKE = 2;
/** Milliseconds in which to find one's way among the keys again. */
const WAKING_TIME = 1000;

/** The wake key borrows the flicker of one of the layout's keys, so any calibration serves it. */
function wakeKeyOf({ keys }: Layout): number {
  const distances = keys.map(({ frequency }) => Math.abs(frequency - WAKE_FREQUENCY));
  return distances.indexOf(Math.min(...distances));
}

/** Whether the keys are due to pause themselves, with no selection since this time. */
export function isIdle({ store }: Session, since: number): boolean {
  const { pauseAfter } = preferencesOf(store.state.profile.settings);
  return pauseAfter > 0 && performance.now() - since >= 1000 * pauseAfter;
}

export async function pauseUntilWoken(session: Session): Promise<void> {
  const { store, keyboard, loop } = session;
  const { layout, settings } = store.state.profile;
  const wakeKey = wakeKeyOf(layout);
  // A selector that always picks a key must be left others to pick.
  const prior = settings.idle ? layout.keys.map((_, key) => Number(key === wakeKey)) : undefined;
  // A simulated gaze is tied to a key, and must not follow it to its new place and back.
  loop.lookAt(undefined);
  keyboard.cue(undefined);
  for (let selections = 0; selections < SELECTIONS_TO_WAKE;) {
    keyboard.showOnly(wakeKey, "Wake");
    if (selections === 0) showStatus("Paused. Look at the Wake key until the others come back.");
    else {
      keyboard.confirm(wakeKey);
      showStatus("Keep looking at the Wake key.", "good");
    }
    const decision = await session.decide(prior);
    if (!decision) return;
    selections = decision.state === "selected" && decision.label === wakeKey ? selections + 1 : 0;
  }
  keyboard.showOnly(undefined);
  session.showHint();
  loop.lookAt(undefined);
  await new Promise((resolve) => setTimeout(resolve, WAKING_TIME));
}
