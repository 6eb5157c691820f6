// Targets as plots name them, and whether two people had the same ones.

import type { Epochs } from "ssvep-wasm";
import { short } from "./text.js";

export type Stimuli = Pick<Epochs, "frequencies" | "phases" | "names" | "sampleRate">;

export interface Target {
  index: number;
  /** Such as "8.2", "A: 8.2", or "8, 0.5π" where the frequency alone would not tell it apart. */
  label: string;
  /** The same, with the unit. */
  title: string;
}

/** Files round their rates, frequencies and phases differently. */
const TOLERANCE = 1e-3;
/** Longer names, such as whole event texts, would crowd out the frequency. */
const LONGEST_NAME = 8;

const inPi = (phase = 0): string => `${Number((phase / Math.PI).toFixed(2))}π`;

/** In order of frequency, then of phase. */
export function targetsOf({ frequencies, phases, names }: Stimuli): Target[] {
  const all = frequencies.map((frequency, index) => ({ index, frequency, phase: phases[index] ?? 0 }));
  return all
    .sort((a, b) => a.frequency - b.frequency || a.phase - b.phase)
    .map(({ index, frequency, phase }) => {
      const [hz, name] = [short(frequency), names?.[index]];
      const isShared = frequencies.filter((other) => short(other) === hz).length > 1;
      const start = name === undefined || name === hz || name.length > LONGEST_NAME ? hz : `${name}: ${hz}`;
      const end = isShared ? `, ${inPi(phase)}` : "";
      return { index, label: start + end, title: `${start} Hz${end}` };
    });
}

/** What an axis of {@link Target.label}s is in. */
export function unitOf({ frequencies }: Stimuli): string {
  return new Set(frequencies.map(short)).size < frequencies.length ? "Hz, phase" : "Hz";
}

/** The first way in which `theirs` differ from `own`, if there is one. */
export function mismatch(own: Stimuli, theirs: Stimuli): string | undefined {
  const differ = (difference: number): boolean => Math.abs(difference) > TOLERANCE;
  if (differ(theirs.sampleRate / own.sampleRate - 1))
    return `its rate is ${short(theirs.sampleRate)} Hz, not ${short(own.sampleRate)} Hz`;
  if (theirs.frequencies.length !== own.frequencies.length)
    return `it has ${theirs.frequencies.length} targets, not ${own.frequencies.length}`;
  for (const [index, frequency] of own.frequencies.entries()) {
    const [theirFrequency = 0, theirPhase = 0] = [theirs.frequencies[index], theirs.phases[index]];
    const phase = own.phases[index] ?? 0;
    if (differ(theirFrequency - frequency))
      return `its target ${index + 1} flickers at ${short(theirFrequency)} Hz, not ${short(frequency)} Hz`;
    // Whole turns make no difference.
    if (differ(Math.sin((theirPhase - phase) / 2)))
      return `its target ${index + 1} has the phase ${inPi(theirPhase)}, not ${inPi(phase)}`;
  }
  return undefined;
}
