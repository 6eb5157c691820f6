import { init } from "ssvep-wasm";
import { messageOf } from "../text.js";
import { type Reply, type Tasks, tasks } from "./tasks.js";

function reply(message: Reply): void {
  postMessage(message);
}

async function perform(name: keyof Tasks, input: never): Promise<void> {
  try {
    await init();
    const output = await tasks[name](input, (progress) => {
      reply({ progress });
    });
    reply({ output });
  } catch (error) {
    reply({ error: messageOf(error) });
  }
}

onmessage = ({ data }: MessageEvent<{ name: keyof Tasks; input: never }>) =>
  void perform(data.name, data.input);
