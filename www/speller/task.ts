import type { GazeLoop } from "ssvep-wasm/browser";

/** What the Start button does in a step. */
export interface Task {
  readonly startLabel: string;
  readonly stopLabel: string;
  readonly hint: string;
  /** `guide` tells the person what to do, for as long as the loop has nothing more pressing to say. */
  run(loop: GazeLoop, guide: Guide): Promise<void>;
}

export type Guide = (text: string, tone?: "good") => void;
