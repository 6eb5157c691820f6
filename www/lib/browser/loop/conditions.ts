// Noticing that a profile is being used with other electrodes, or on another day, display or connection.

import type { Source } from "../source/source.js";
import type { Conditions, Montage } from "./profile.js";

/** What may be new since the decoder last adapted. */
export type Novelty = "day" | "display" | "connection";

/** Two measurements of one display's refresh rate differ by less than this share. */
const SAME_RATE = 0.05;

export const areSameRate = (a: number, b: number): boolean => Math.abs(a / b - 1) <= SAME_RATE;

export function montageOf({ info, picked }: Source): Montage {
  return { sampleRate: info.sampleRate, channels: picked, simulated: info.simulated };
}

export function describeMontage({ sampleRate, channels, simulated }: Montage): string {
  return `${simulated ? "simulated " : ""}${channels.join(", ")} at ${sampleRate} Hz`;
}

export function presentConditions(refreshRate: number, { info }: Source): Conditions {
  // Turning a tablet does not make it another display.
  const sides = [screen.width, screen.height].sort((a, b) => b - a);
  return { day: new Date().toDateString(), screen: sides.join("x"), refreshRate, route: info.name };
}

/** A profile that has no conditions is from another day. */
export function noveltiesSince(before: Conditions | undefined, now: Conditions): Novelty[] {
  if (!before) return ["day"];
  const isNew: Record<Novelty, boolean> = {
    day: before.day !== now.day,
    display: before.screen !== now.screen || !areSameRate(before.refreshRate, now.refreshRate),
    connection: before.route !== now.route,
  };
  return (Object.keys(isNew) as Novelty[]).filter((name) => isNew[name]);
}
