// Noticing that a profile is being used on another day, display or connection.

import type { Source, Stimulus } from "ssvep-wasm/browser";
import type { Conditions } from "../../profiles/index.js";
import type { Store } from "../state.js";

/** Two measurements of one display's refresh rate differ by less than this share. */
const SAME_RATE = 0.05;
/** In Hz: what the decoder assumes unless it is told. */
const USUAL_RATE = 60;

const areSameRate = (a: number, b: number): boolean => Math.abs(a / b - 1) <= SAME_RATE;

/** Has the decoder fitted again if it expects a display of another rate. */
export function tuneToDisplay(store: Store, { refreshRate }: Conditions): void {
  const { settings } = store.state.profile;
  if (!areSameRate(settings.refreshRate ?? USUAL_RATE, refreshRate))
    store.revise({ settings: { ...settings, refreshRate }, model: undefined });
}

export function presentConditions({ refreshRate }: Stimulus, { info }: Source): Conditions {
  // Turning a tablet does not make it another display.
  const sides = [screen.width, screen.height].sort((a, b) => b - a);
  return { day: new Date().toDateString(), screen: sides.join("x"), refreshRate, route: info.name };
}

/** What is new, such as "day and display". A profile that has no conditions is from another day. */
export function changeSince(before: Conditions | undefined, now: Conditions): string | undefined {
  if (!before) return "day";
  const changed = {
    day: before.day !== now.day,
    display: before.screen !== now.screen || !areSameRate(before.refreshRate, now.refreshRate),
    connection: before.route !== now.route,
  };
  const names = Object.entries(changed).flatMap(([name, isNew]) => (isNew ? name : []));
  return names.length > 0 ? new Intl.ListFormat("en").format(names) : undefined;
}
