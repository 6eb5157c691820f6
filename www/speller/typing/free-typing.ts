// Typing freely: each selection writes, edits or gives a command.

import type { Session } from "./session.js";
import type { Writer } from "./writer.js";

export async function typeFreely(session: Session, writer: Writer): Promise<void> {
  const { loop } = session;
  for (let trial; (trial = await session.select(writer.offer()));) {
    const chosen = trial;
    if (chosen.action) writer.perform(chosen.action, () => loop.teach(chosen));
    else writer.pass();
    if (chosen.action?.kind === "pause" || loop.idle) await session.pause();
  }
}
