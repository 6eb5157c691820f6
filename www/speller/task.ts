import type { TrialLoop } from "ssvep-wasm/browser";
import type { Conditions } from "../profiles/index.js";

/** What the Start button does in a step. */
export interface Task {
  readonly startLabel: string;
  readonly stopLabel: string;
  readonly hint: string;
  run(loop: TrialLoop, conditions: Conditions): Promise<void>;
}
