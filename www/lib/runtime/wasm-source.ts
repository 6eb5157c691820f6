// What `init` takes, and how each kind of it becomes a compiled module.

import { SsvepError } from "../error.js";

/**
 * A wasm module: its URL, a `Request` or `Response` for it, its bytes or a `WebAssembly.Module`, or a
 * promise of one of these. In Node, a string may also be a path.
 */
export type WasmSource = string | object;

/** The source of each module. One that is left out is taken from the package. */
export interface WasmSources {
  /** `dist/wasm/decoders_bg.wasm`. */
  decoders?: WasmSource | undefined;
  /** `dist/wasm/readers_bg.wasm`. */
  readers?: WasmSource | undefined;
}

/** A lone source, like wasm-bindgen's `{ module_or_path }`, stands for the decoders. @internal */
export function sourcesIn(argument: unknown): WasmSources {
  if (isSource(argument)) return { decoders: argument };
  // `init` may be a callback, and be handed an event, a time or a test's context.
  if (!argument || Object.getPrototypeOf(argument) !== Object.prototype) return {};
  const { decoders, readers, module_or_path, ...unknown } = argument as Record<string, WasmSource>;
  const [name] = Object.keys(unknown);
  if (name !== undefined)
    throw new SsvepError("unknown-option", `there is no option "${name}"; choose from decoders, readers`, {
      option: name,
    });
  return { decoders: decoders ?? module_or_path, readers };
}

function isSource(value: unknown): value is WasmSource {
  const kinds = [Promise, ArrayBuffer, Request, Response, WebAssembly.Module];
  return isAddress(value) || ArrayBuffer.isView(value) || kinds.some((kind) => value instanceof kind);
}

/** @internal */
export function isAddress(source: unknown): source is string | URL {
  return typeof source === "string" || source instanceof URL;
}

async function read(address: string | URL): Promise<Response | Uint8Array> {
  const isPath = typeof location === "undefined" && !/^[a-z]{2,}:/i.test(String(address));
  if (!isPath && !String(address).startsWith("file:")) return fetch(address);
  // Node cannot fetch files. Naming its module in a variable keeps bundlers from following it.
  const specifier = "node:fs/promises";
  const files = (await import(/* @vite-ignore */ /* webpackIgnore: true */ specifier)) as {
    readFile(file: string | URL): Promise<Uint8Array>;
  };
  return files.readFile(isPath ? address : new URL(address));
}

/** @internal */
export async function compile(source: WasmSource): Promise<WebAssembly.Module> {
  if (isAddress(source)) return compile(await read(source));
  if (source instanceof Promise) return compile((await source) as WasmSource);
  if (ArrayBuffer.isView(source) || source instanceof ArrayBuffer)
    return WebAssembly.compile(source as BufferSource);
  if (source instanceof Request) return compile(await fetch(source));
  if (source instanceof Response) {
    if (!source.ok) throw new Error(`HTTP status ${source.status}`);
    return source.headers.get("Content-Type") === "application/wasm"
      ? WebAssembly.compileStreaming(source)
      : compile(await source.arrayBuffer());
  }
  if (source instanceof WebAssembly.Module) return source;
  throw new TypeError("it is not a URL, a Response, bytes or a WebAssembly.Module");
}
