// The one place where an action reaches the profile's text, whether it came by gaze or by hand.

import type { Store } from "./state.js";
import { type Action, edit } from "./text/actions.js";

export function applyToText(store: Store, action: Action): void {
  const { typing, layout } = store.state.profile;
  const edited = edit(typing, action, layout);
  if (edited !== typing) store.revise({ typing: edited });
}
