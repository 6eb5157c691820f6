import { expose, transfer } from "comlink";
import { init, type Refusal, SsvepError } from "ssvep-wasm";
import { type Tasks, tasks } from "./tasks.js";

/** The typed arrays in an output, which are handed over instead of copied. */
function buffersOf(value: unknown): ArrayBuffer[] {
  if (ArrayBuffer.isView(value)) return value.buffer instanceof ArrayBuffer ? [value.buffer] : [];
  return typeof value === "object" && value ? Object.values(value).flatMap(buffersOf) : [];
}

/** A refusal is an answer too, because its facts would not survive being thrown to the page. */
async function perform(
  name: keyof Tasks,
  input: unknown,
  report?: (share: number) => void,
): Promise<{ output: unknown } | { refusal: Refusal }> {
  await init();
  try {
    const output = await tasks[name](input as never, report);
    return transfer({ output }, buffersOf(output));
  } catch (error) {
    if (error instanceof SsvepError) return { refusal: error.toJSON() };
    throw error;
  }
}

export type Perform = typeof perform;

expose(perform);
