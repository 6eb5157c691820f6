// Checks of a set-up before a session. docs/monitor.md describes the methods.

import * as wasm from "../../wasm/decoders.js";
import { decoders } from "../runtime/decoders-module.js";
import type { Numbers } from "../decoding/options.js";

export type { DisplayDelay, ResponseTest } from "../../wasm/decoders.js";

/**
 * Tests whether each target scores higher in the trials in which it was looked at. `scores` has a row for
 * each trial, from a decoder that was not fitted on them. Show the trials in random order.
 */
export function testResponse(scores: readonly Numbers[], labels: Numbers): wasm.ResponseTest {
  return decoders.call(() => wasm.testResponse(scores, labels));
}

/**
 * The time from a frame to its light. Each of `flashes` is a photodiode's signal from `lead` seconds before
 * a frame that turned from black to white. The signal may rise or fall with light. Gives `undefined` unless
 * three quarters of the flashes stand ten standard deviations clear of the dark before them. A sharp edge
 * alone reads as 0.3 samples of scatter.
 */
export function displayDelay(
  flashes: readonly Numbers[],
  sampleRate: number,
  lead: number,
): wasm.DisplayDelay | undefined {
  return decoders.call(() => wasm.displayDelay(flashes, sampleRate, lead));
}
