// Loading a wasm module in any runtime, and calling into it safely.

import { embeddedWasm } from "./embedded.js";
import { type Refusal, SsvepError } from "../error.js";
import { compile, isAddress, type WasmSource } from "./wasm-source.js";

type Instantiate = (options: { module_or_path: WebAssembly.Module }) => Promise<unknown>;

/** Rust refuses by throwing a plain `Refusal`. Anything else is a fault of ours. */
function toSsvepError(thrown: unknown): SsvepError {
  if (thrown instanceof SsvepError) return thrown;
  if (thrown instanceof Error) {
    return new SsvepError("internal", `ssvep-wasm failed unexpectedly: ${thrown.message}`, { cause: thrown });
  }
  return SsvepError.fromJSON(thrown as Refusal);
}

export class WasmModule {
  readonly #name: string;
  readonly #locate: () => URL;
  readonly #instantiate: Instantiate;
  #compiling: Promise<WebAssembly.Module> | undefined;
  #loading: Promise<void> | undefined;
  #ready = false;

  /** `locate` is a function because some bundles have no `import.meta.url`, and never call it. */
  constructor(name: string, locate: () => URL, instantiate: Instantiate) {
    this.#name = name;
    this.#locate = locate;
    this.#instantiate = instantiate;
  }

  /** Compiles the module once, for this thread or for a worker. A failed attempt can be repeated. */
  compile(source?: WasmSource): Promise<WebAssembly.Module> {
    return (this.#compiling ??= this.#compile(source).catch((error: unknown) => {
      this.#compiling = undefined;
      throw error;
    }));
  }

  /** Makes the module ready for `call`, once. A failed attempt can be repeated. */
  load(source?: WasmSource): Promise<void> {
    return (this.#loading ??= this.#load(source).catch((error: unknown) => {
      this.#loading = this.#compiling = undefined;
      throw error;
    }));
  }

  async #compile(source: WasmSource | undefined): Promise<WebAssembly.Module> {
    try {
      source ??= (await embeddedWasm(this.#name)) ?? this.#locate();
      return await compile(source);
    } catch (cause) {
      const advice = "check that the file is served and that the browser has wasm SIMD";
      throw this.#failure(source, cause, advice);
    }
  }

  async #load(source: WasmSource | undefined): Promise<void> {
    const module = await this.compile(source);
    try {
      await this.#instantiate({ module_or_path: module });
    } catch (cause) {
      throw this.#failure(source, cause, `check that it is this release's ${this.#name}_bg.wasm`);
    }
    this.#ready = true;
  }

  #failure(source: WasmSource | undefined, cause: unknown, advice: string): SsvepError {
    const what = isAddress(source) ? String(source) : `the wasm of the ${this.#name}`;
    return new SsvepError("init-failed", `cannot load ${what} (${String(cause)}); ${advice}`, { cause });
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
