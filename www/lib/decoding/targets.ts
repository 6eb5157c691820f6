import * as wasm from "../../wasm/decoders.js";
import { refuseUnknown } from "../input.js";
import { decoders } from "../runtime/decoders-module.js";

export type { Targets } from "../../wasm/decoders.js";

/** What the targets are designed for. */
export interface DesignOptions {
  /** The display's frames per second, which are rounded to a whole number. Default: 60. */
  refreshRate?: number | undefined;
  /** The EEG's samples per second. Default: 250. */
  sampleRate?: number | undefined;
}

/**
 * Frequencies and phases for 1 to 100 targets that are easy to tell apart. None is another's harmonic or
 * alias, and the first twelve keep out of the alpha band where the rates leave room. Up to 40 targets are
 * the first of those for 40, so adding one changes none of the others.
 */
export function designTargets(count: number, options: DesignOptions = {}): wasm.Targets {
  refuseUnknown(options, ["refreshRate", "sampleRate"]);
  const { refreshRate = 60, sampleRate = 250 } = options;
  return decoders.call(() => wasm.designTargets(count, refreshRate, sampleRate));
}
