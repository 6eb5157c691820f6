// Loading a wasm module in any runtime, and calling into it safely.

import { type ErrorCode, SsvepError } from "./error.js";

type Instantiate = (options: { module_or_path: Response | Uint8Array }) => Promise<unknown>;

async function fetchBinary(url: URL): Promise<Response | Uint8Array> {
  if (url.protocol !== "file:") return fetch(url);
  // Node cannot fetch files. Naming its module in a variable keeps bundlers from following it.
  const specifier = "node:fs/promises";
  const files = (await import(/* @vite-ignore */ /* webpackIgnore: true */ specifier)) as {
    readFile(url: URL): Promise<Uint8Array>;
  };
  return files.readFile(url);
}

/** Rust refuses by throwing plain `{ code, message }`. Anything else is a fault of ours. */
function toSsvepError(thrown: unknown): SsvepError {
  if (thrown instanceof SsvepError) return thrown;
  if (thrown instanceof Error) {
    return new SsvepError("internal", `ssvep-wasm failed unexpectedly: ${thrown.message}`, { cause: thrown });
  }
  const { code, message } = thrown as { code: ErrorCode; message: string };
  return new SsvepError(code, message);
}

export class WasmModule {
  readonly #url: URL;
  readonly #instantiate: Instantiate;
  #loading: Promise<void> | undefined;
  #ready = false;

  constructor(url: URL, instantiate: Instantiate) {
    this.#url = url;
    this.#instantiate = instantiate;
  }

  /** Loads the module once. A failed attempt can be repeated. */
  load(): Promise<void> {
    return (this.#loading ??= this.#load());
  }

  async #load(): Promise<void> {
    try {
      await this.#instantiate({ module_or_path: await fetchBinary(this.#url) });
      this.#ready = true;
    } catch (cause) {
      this.#loading = undefined;
      const advice = "check that the file is served and that the browser has wasm SIMD";
      throw new SsvepError("init-failed", `cannot load ${this.#url.href} (${String(cause)}); ${advice}`, {
        cause,
      });
    }
  }

  /** Runs `action`, which calls into the module, so that only an `SsvepError` can come out. */
  call<T>(action: () => T): T {
    if (!this.#ready)
      throw new SsvepError("not-initialised", "ssvep-wasm is not loaded yet; `await init()` first");
    try {
      return action();
    } catch (thrown) {
      throw toSsvepError(thrown);
    }
  }
}

/** An object in wasm memory, which refuses clearly once it has been freed. */
export class Handle<Raw extends { free(): void }> {
  readonly #module: WasmModule;
  readonly #name: string;
  #raw: Raw | undefined;

  constructor(module: WasmModule, name: string, create: () => Raw) {
    this.#module = module;
    this.#name = name;
    this.#raw = module.call(create);
  }

  use<T>(action: (raw: Raw) => T): T {
    const raw = this.#raw;
    if (!raw) throw new SsvepError("freed", `this ${this.#name} was used after free(); make a new one`);
    return this.#module.call(() => action(raw));
  }

  free(): void {
    this.#raw?.free();
    this.#raw = undefined;
  }
}
