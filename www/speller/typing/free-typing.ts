// Typing freely: each selection writes, edits or gives a command.

import { isIdle, pauseUntilWoken } from "./pausing.js";
import type { Session } from "./session.js";
import { speak } from "./speech.js";
import { isShiftedAfter } from "../text/actions.js";
import { offerOf } from "../text/offer.js";
import type { Predictor } from "../text/prediction.js";
import { applyToText } from "./writing.js";

export async function typeFreely(session: Session, predictor: Predictor | undefined): Promise<void> {
  const { store, keyboard, loop } = session;
  const { layout } = store.state.profile;
  let isShifted = false;
  let lastActive = performance.now();

  while (!loop.signal.aborted) {
    const { actions, prior } = offerOf(layout, store.state.profile.typing, isShifted, predictor);
    keyboard.show(actions);
    const trial = await session.select(actions, prior);
    if (!trial) return;

    const action = trial.state === "selected" ? actions[trial.label] : undefined;
    if (action) {
      applyToText(store, action, trial);
      isShifted = isShiftedAfter(action, isShifted);
      if (action.kind === "speak") speak(store.state.profile.typing.text);
    }
    const pauses = action ? action.kind === "pause" : isIdle(session, lastActive);
    if (pauses) await pauseUntilWoken(session);
    if (pauses || action) lastActive = performance.now();
  }
}
