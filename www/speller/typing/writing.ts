// The one place where an action reaches the profile's text, whether it came by gaze or by hand.
// A selection that writes becomes a lesson for the decoder, for as long as its text stands.

import type { Store } from "../state.js";
import { type Action, edit } from "../text/actions.js";
import { annotate, withdrawnStrokes } from "../text/editing.js";

/** Makes the selection a lesson, and gives the lesson's time, unless the decoder does not learn. */
export type Teach = () => number | undefined;

export function applyToText(store: Store, action: Action, teach?: Teach): void {
  const { profile } = store.state;
  const typing = edit(profile.typing, action, profile.layout);
  if (typing === profile.typing) return;

  // A command teaches nothing, because nothing would show that it was a mistake.
  const lesson = ["write", "suggest"].includes(action.kind) ? teach?.() : undefined;
  if (lesson !== undefined) {
    store.revise({ typing: annotate(typing, { lesson }) });
    return;
  }
  const withdrawn = withdrawnStrokes(profile.typing, typing).map(({ lesson }) => lesson);
  const lessons = profile.lessons.filter(({ time }) => !withdrawn.includes(time));
  store.revise(lessons.length < profile.lessons.length ? { typing, lessons, model: undefined } : { typing });
}
