// Typing freely: each selection writes, edits or gives a command.

import { isIdle, pauseUntilWoken } from "./pausing.js";
import type { Session } from "./session.js";
import type { Writer } from "./writer.js";

export async function typeFreely(session: Session, writer: Writer): Promise<void> {
  const { keyboard, loop } = session;
  let lastActive = performance.now();

  while (!loop.signal.aborted) {
    const offer = writer.offer();
    keyboard.show(offer);
    const trial = await session.select(offer.actions, offer.prior);
    if (!trial) return;

    const action = trial.state === "selected" ? offer.actions[trial.label] : undefined;
    if (action) writer.perform(action, trial);
    else writer.pass();
    if (action) await session.confirm(trial.label);
    const pauses = action ? action.kind === "pause" : isIdle(session, lastActive);
    if (pauses) await pauseUntilWoken(session);
    if (pauses || action) lastActive = performance.now();
  }
}
