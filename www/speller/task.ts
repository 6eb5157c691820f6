import type { TrialLoop } from "ssvep-wasm/browser";

/** What the Start button does in a step. */
export interface Task {
  readonly startLabel: string;
  readonly stopLabel: string;
  readonly hint: string;
  run(loop: TrialLoop): Promise<void>;
}
