// Pools of workers. Ending a worker is the one way to interrupt wasm, and the one way to get its
// memory back, so a worker is kept only while tasks keep coming.

import { proxy, type Remote, wrap } from "comlink";
import { SsvepError } from "ssvep-wasm";
import type { Tasks } from "./tasks.js";
import type { Perform } from "./worker.js";

/** Milliseconds that a worker waits for another task. */
const IDLE_TIME = 2000;

interface RunOptions {
  signal?: AbortSignal;
  onProgress?: (share: number) => void;
  /** The task takes so much memory that its worker should end with it. */
  isHeavy?: boolean;
}

type Input<Name extends keyof Tasks> = Parameters<Tasks[Name]>[0];
export type Output<Name extends keyof Tasks> = Awaited<ReturnType<Tasks[Name]>>;

class TaskWorker {
  readonly #worker = new Worker(new URL("./worker.ts", import.meta.url), { type: "module" });
  readonly #perform: Remote<Perform> = wrap(this.#worker);

  run(name: keyof Tasks, input: unknown, { signal, onProgress }: RunOptions): ReturnType<Perform> {
    const ended = new AbortController();
    return new Promise<Awaited<ReturnType<Perform>>>((resolve, reject) => {
      const fail = (message: string) => () => {
        reject(new Error(message));
      };
      signal?.addEventListener("abort", fail("Cancelled"), { signal: ended.signal });
      this.#worker.onerror = fail("a worker could not run; reload the page");
      this.#perform(name, input, onProgress && proxy(onProgress)).then(resolve, reject);
    }).finally(() => {
      ended.abort();
    });
  }

  end(): void {
    this.#worker.terminate();
  }
}

/** Runs a limited number of tasks at once, in the order asked. */
class Lane {
  #free: number;
  readonly #waiting: (() => void)[] = [];
  #idle: TaskWorker[] = [];
  #idleTimer: number | undefined;

  constructor(width: number) {
    this.#free = width;
  }

  async run<Name extends keyof Tasks>(
    name: Name,
    input: Input<Name>,
    options: RunOptions = {},
  ): Promise<Output<Name>> {
    if (this.#free > 0) this.#free--;
    else await new Promise<void>((resolve) => this.#waiting.push(resolve));
    let worker: TaskWorker | undefined;
    let answer: Awaited<ReturnType<Perform>>;
    try {
      options.signal?.throwIfAborted();
      worker = this.#idle.pop() ?? new TaskWorker();
      answer = await worker.run(name, input, options);
      if (options.isHeavy) worker.end();
      else this.#keep(worker);
    } catch (error) {
      worker?.end();
      throw error;
    } finally {
      const next = this.#waiting.shift();
      if (next) next();
      else this.#free++;
    }
    if ("refusal" in answer) throw SsvepError.fromJSON(answer.refusal);
    return answer.output as Output<Name>;
  }

  #keep(worker: TaskWorker): void {
    this.#idle.push(worker);
    clearTimeout(this.#idleTimer);
    this.#idleTimer = window.setTimeout(() => {
      for (const idle of this.#idle.splice(0)) idle.end();
    }, IDLE_TIME);
  }
}

/** One at a time, because a file is in memory several times over while it is read. */
export const reading = new Lane(1);

export const computing = new Lane(Math.min(navigator.hardwareConcurrency || 2, 6));
