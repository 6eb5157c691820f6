// The one place where an action reaches the profile's text, whether it came by gaze or by hand.
// A selection that writes becomes a lesson for the decoder, for as long as its text stands.

import type { Epoch } from "ssvep-wasm/decode";
import { learnsInUse } from "../decoding/fitting.js";
import { lessonOf } from "../decoding/learner.js";
import type { Store } from "../state.js";
import { type Action, edit } from "../text/actions.js";
import { annotate, withdrawnStrokes } from "../text/editing.js";

export function applyToText(store: Store, action: Action, selection?: { label: number; epoch: Epoch }): void {
  const { profile } = store.state;
  const typing = edit(profile.typing, action, profile.layout);
  if (typing === profile.typing) return;

  // A command teaches nothing, because nothing would show that it was a mistake.
  if (selection && ["write", "suggest"].includes(action.kind) && learnsInUse(profile)) {
    const lesson = lessonOf(profile, selection.label, selection.epoch);
    const lessons = [...profile.lessons, lesson];
    store.revise({ typing: annotate(typing, { lesson: lesson.time }), lessons, model: undefined });
    return;
  }
  const withdrawn = withdrawnStrokes(profile.typing, typing).map(({ lesson }) => lesson);
  const lessons = profile.lessons.filter(({ time }) => !withdrawn.includes(time));
  store.revise(lessons.length < profile.lessons.length ? { typing, lessons, model: undefined } : { typing });
}
