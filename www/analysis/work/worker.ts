import { init } from "ssvep-wasm";
import { messageOf } from "../text.js";
import { type Reply, type Tasks, tasks } from "./tasks.js";

function reply(message: Reply, transfer: ArrayBuffer[] = []): void {
  postMessage(message, { transfer });
}

/** The large arrays of an output, which are handed over instead of copied. */
function buffersOf(output: object): ArrayBuffer[] {
  const parts: unknown[] = ArrayBuffer.isView(output) ? [output] : Object.values(output);
  return parts.flatMap((part) =>
    ArrayBuffer.isView(part) && part.buffer instanceof ArrayBuffer ? [part.buffer] : [],
  );
}

async function perform(name: keyof Tasks, input: never): Promise<void> {
  try {
    await init();
    const output = await tasks[name](input, (progress) => {
      reply({ progress });
    });
    reply({ output }, buffersOf(output));
  } catch (error) {
    reply({ error: messageOf(error) });
  }
}

onmessage = ({ data }: MessageEvent<{ name: keyof Tasks; input: never }>) =>
  void perform(data.name, data.input);
