// Calls between a window and a worker, by Comlink. This adds errors that keep their fields, the worker's
// wasm, and an answer to every call when the worker has ended.

import { decoders } from "../../runtime/decoders-module.js";
import { type Refusal, SsvepError } from "../../error.js";
import * as Comlink from "./comlink.js";
import { startWorker } from "./launch.js";

export type { Refusal };

export function toRefusal(thrown: unknown): Refusal {
  return thrown instanceof SsvepError
    ? thrown.toJSON()
    : { code: "internal", message: `ssvep-wasm failed unexpectedly: ${String(thrown)}` };
}

export function toError(refusal: Refusal): SsvepError {
  return SsvepError.fromJSON(refusal);
}

const throwHandler = Comlink.transferHandlers.get("throw");
if (throwHandler) {
  throwHandler.serialize = ({ value }: { value: unknown }) => [toRefusal(value), []];
  throwHandler.deserialize = (refusal: Refusal) => {
    throw toError(refusal);
  };
}

type Call = (...args: never[]) => unknown;

/** What a worker may ask of its window. Both directions share one channel, which keeps their order. */
interface Host {
  wasm(): Promise<WebAssembly.Module>;
  watch(lock: string): void;
  hear(notice: unknown): void;
}

let host: Comlink.Remote<Host> | undefined;

/** In a worker: answers calls in the order made, once the decoders have loaded. */
export function serve(calls: Record<string, Call>): void {
  const window = (host = Comlink.wrap<Host>(self as Comlink.Endpoint));
  const ready = Promise.all([window.wasm().then((module) => decoders.load(module)), holdLock(window)]);
  const whenReady = Object.entries(calls).map(([name, call]) => [
    name,
    (...args: never[]) => ready.then(() => call(...args)),
  ]);
  Comlink.expose(Object.fromEntries(whenReady));
}

/** In a worker: sends a notice to `Remote.onNotice`. */
export function tell(notice: unknown): void {
  void host?.hear(notice);
}

/**
 * No event tells of a worker that was terminated, but the browser then releases its locks. Insecure
 * and sandboxed pages have no locks, and learn only of uncaught errors.
 */
function holdLock(window: Comlink.Remote<Host>): Promise<unknown> {
  return new Promise((resolve) => {
    if (!isSecureContext) {
      resolve(undefined);
      return;
    }
    const lock = `ssvep-wasm ${crypto.randomUUID()}`;
    const holdForLife = (): Promise<never> => {
      resolve(window.watch(lock));
      return new Promise(() => undefined);
    };
    navigator.locks.request(lock, holdForLife).catch(resolve);
  });
}

/** In a window: a worker that runs `serve`. */
export class Remote<Api extends Record<keyof Api, Call>, Notice = never> {
  onNotice: ((notice: Notice) => void) | undefined;
  /** Called if the worker ends other than by `stop`. */
  onDeath: ((error: SsvepError) => void) | undefined;
  readonly #calls: Api;
  readonly #end: () => void;
  readonly #waiting = new Set<(reason: SsvepError) => void>();
  #started = false;
  #stopped: SsvepError | undefined;

  constructor(name: string, locate: () => URL) {
    const { worker, end } = startWorker(name, locate);
    this.#end = end;
    this.#calls = Comlink.wrap(worker) as unknown as Api;
    const host: Host = {
      wasm: () => {
        this.#started = true;
        return decoders.compile();
      },
      watch: (lock) =>
        void navigator.locks.request(lock, () => {
          this.#die("it was ended from outside, perhaps for lack of memory");
        }),
      hear: (notice) => {
        try {
          if (!this.#stopped) this.onNotice?.(notice as Notice);
        } catch (error) {
          // A fault of the page's own listener belongs in the page's console.
          reportError(error);
        }
      },
    };
    Comlink.expose(host, worker);
    worker.addEventListener("error", ({ message }) => {
      this.#die(message || "its script did not load; serve the whole of the package's dist folder");
    });
  }

  call<Name extends keyof Api>(
    name: Name,
    ...args: Parameters<Api[Name]>
  ): Promise<Awaited<ReturnType<Api[Name]>>> {
    return new Promise((resolve, reject) => {
      if (this.#stopped) throw this.#stopped;
      const refuse = (thrown: unknown): void => {
        // Anything else was thrown by `postMessage`.
        const problem = `${String(name)} takes only plain data (${String(thrown)})`;
        reject(thrown instanceof SsvepError ? thrown : new SsvepError("invalid-argument", problem));
      };
      const answer = this.#calls[name](...args) as Promise<Awaited<ReturnType<Api[Name]>>>;
      this.#waiting.add(reject);
      void answer.then(resolve, refuse).finally(() => this.#waiting.delete(reject));
    });
  }

  /** Ends the worker. Calls that are under way, and all later ones, reject with `reason`. */
  stop(reason: SsvepError): void {
    this.#stopped ??= reason;
    this.#end();
    for (const reject of this.#waiting) reject(this.#stopped);
    this.#waiting.clear();
  }

  #die(cause: string): void {
    if (this.#stopped) return;
    const code = this.#started ? "internal" : "init-failed";
    const error = new SsvepError(code, `a worker of ssvep-wasm failed: ${cause}`);
    this.stop(error);
    this.onDeath?.(error);
  }
}
