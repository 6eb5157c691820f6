import { announce } from "../notices.js";
import type { Store } from "../state.js";
import type { Action } from "../text/actions.js";
import { speak } from "./speech.js";

/** Says a Yes, a No or a phrase, or starts or ends the call for help. The text stays as it is. */
export function express(store: Store, { kind, label }: Action): void {
  if (kind === "call" || kind === "hush") store.update({ calling: kind === "call" });
  if (kind !== "say") return;
  announce(label, "loud");
  speak(label, store.state.profile.settings);
}
