// Each task gets a worker of its own. Ending the worker is the one way to interrupt wasm, and the one
// way to get its memory back.

import type { Reply, Tasks } from "./tasks.js";

interface RunOptions {
  signal?: AbortSignal;
  onProgress?: (share: number) => void;
}

type Output<Name extends keyof Tasks> = Awaited<ReturnType<Tasks[Name]>>;

/** Runs a limited number of tasks at once, in the order asked. */
class Lane {
  #free: number;
  readonly #waiting: (() => void)[] = [];

  constructor(width: number) {
    this.#free = width;
  }

  async run<Name extends keyof Tasks>(
    name: Name,
    input: Parameters<Tasks[Name]>[0],
    options: RunOptions = {},
  ): Promise<Output<Name>> {
    if (this.#free > 0) this.#free--;
    else await new Promise<void>((resolve) => this.#waiting.push(resolve));
    try {
      return (await inWorker({ name, input }, options)) as Output<Name>;
    } finally {
      const next = this.#waiting.shift();
      if (next) next();
      else this.#free++;
    }
  }
}

async function inWorker(message: object, { signal, onProgress }: RunOptions): Promise<unknown> {
  signal?.throwIfAborted();
  const worker = new Worker(new URL("./worker.ts", import.meta.url), { type: "module" });
  try {
    return await new Promise((resolve, reject) => {
      signal?.addEventListener("abort", () => {
        reject(new Error("Cancelled"));
      });
      worker.onerror = () => {
        reject(new Error("a worker could not run; reload the page"));
      };
      worker.onmessage = ({ data }: MessageEvent<Reply>) => {
        if ("progress" in data) onProgress?.(data.progress);
        else if ("error" in data) reject(new Error(data.error));
        else resolve(data.output);
      };
      worker.postMessage(message);
    });
  } finally {
    worker.terminate();
  }
}

/** One at a time, because a file is in memory several times over while it is read. */
export const reading = new Lane(1);

export const computing = new Lane(Math.min(navigator.hardwareConcurrency || 2, 6));
