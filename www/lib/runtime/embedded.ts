// Some bundlers leave the package's wasm and workers behind. The entries that `package.json` gives
// them, in dist/lib/embedded, carry those files as text and list them here by name.

/** Each wasm module, gzipped and in base64. */
export const embeddedModules = new Map<string, () => Promise<{ default: string }>>();

/** Each worker's script. */
export const embeddedWorkers = new Map<string, string>();

export async function embeddedWasm(name: string): Promise<ArrayBuffer | undefined> {
  const text = (await embeddedModules.get(name)?.())?.default;
  if (text === undefined) return undefined;
  const gzipped = new Blob([Uint8Array.from(atob(text), (character) => character.charCodeAt(0))]);
  return new Response(gzipped.stream().pipeThrough(new DecompressionStream("gzip"))).arrayBuffer();
}
