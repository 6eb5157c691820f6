import { expose, transfer } from "comlink";
import { init } from "ssvep-wasm";
import { type Tasks, tasks } from "./tasks.js";

/** The typed arrays in an output, which are handed over instead of copied. */
function buffersOf(value: unknown): ArrayBuffer[] {
  if (ArrayBuffer.isView(value)) return value.buffer instanceof ArrayBuffer ? [value.buffer] : [];
  return typeof value === "object" && value ? Object.values(value).flatMap(buffersOf) : [];
}

async function perform(
  name: keyof Tasks,
  input: unknown,
  report?: (share: number) => void,
): Promise<unknown> {
  await init();
  const output = await tasks[name](input as never, report);
  return typeof output === "object" ? transfer(output, buffersOf(output)) : output;
}

export type Perform = typeof perform;

expose(perform);
