// Calling a worker's functions, and hearing its notices.

import { type ErrorCode, SsvepError } from "../error.js";

/** An `SsvepError` in a form that survives `postMessage`. */
export interface Refusal {
  code: ErrorCode;
  message: string;
}

type Calls<Api> = { [Name in keyof Api]: (...args: never[]) => unknown };
interface Request {
  id: number;
  name: string;
  args: never[];
}
type Reply<Notice> = { id: number; value: unknown } | { id: number; refusal: Refusal } | { notice: Notice };

export function toRefusal(thrown: unknown): Refusal {
  return thrown instanceof SsvepError
    ? { code: thrown.code, message: thrown.message }
    : { code: "internal", message: `ssvep-wasm failed unexpectedly: ${String(thrown)}` };
}

export function toError({ code, message }: Refusal): SsvepError {
  return new SsvepError(code, message);
}

/** In a worker: answers calls in the order made, once `ready` has settled. */
export function serve(calls: Record<string, (...args: never[]) => unknown>, ready: Promise<void>): void {
  addEventListener("message", ({ data: { id, name, args } }: MessageEvent<Request>) => {
    ready
      .then(() => calls[name]?.(...args))
      .then((value) => {
        postMessage({ id, value });
      })
      .catch((thrown: unknown) => {
        postMessage({ id, refusal: toRefusal(thrown) });
      });
  });
}

/** In a window: the other end of `serve`. The worker may also post `{ notice }` at any time. */
export class Remote<Api extends Calls<Api>, Notice = never> {
  onNotice: ((notice: Notice) => void) | undefined;
  readonly #worker: Worker;
  readonly #waiting = new Map<number, { resolve(value: unknown): void; reject(error: SsvepError): void }>();
  #nextId = 0;
  #stopped: SsvepError | undefined;

  constructor(worker: Worker) {
    this.#worker = worker;
    worker.addEventListener("message", ({ data }: MessageEvent<Reply<Notice>>) => {
      this.#receive(data);
    });
    worker.addEventListener("error", ({ message }) => {
      const cause = message || "its script did not load; serve the whole of the package's dist folder";
      this.stop(new SsvepError("init-failed", `a worker of ssvep-wasm failed: ${cause}`));
    });
  }

  call<Name extends keyof Api>(
    name: Name,
    ...args: Parameters<Api[Name]>
  ): Promise<Awaited<ReturnType<Api[Name]>>> {
    return new Promise((resolve, reject) => {
      if (this.#stopped) throw this.#stopped;
      const id = this.#nextId++;
      try {
        this.#worker.postMessage({ id, name, args });
      } catch (cause) {
        throw new SsvepError("invalid-argument", `${String(name)} takes only plain data (${String(cause)})`);
      }
      this.#waiting.set(id, { resolve, reject });
    });
  }

  /** Ends the worker. Calls that are under way, and all later ones, reject with `reason`. */
  stop(reason: SsvepError): void {
    this.#stopped ??= reason;
    this.#worker.terminate();
    for (const call of this.#waiting.values()) call.reject(this.#stopped);
    this.#waiting.clear();
  }

  #receive(reply: Reply<Notice>): void {
    if ("notice" in reply) {
      this.onNotice?.(reply.notice);
      return;
    }
    const call = this.#waiting.get(reply.id);
    this.#waiting.delete(reply.id);
    if ("refusal" in reply) call?.reject(toError(reply.refusal));
    else call?.resolve(reply.value);
  }
}
