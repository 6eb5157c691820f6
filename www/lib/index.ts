// `ssvep-wasm`: the decoders and the file readers.

import { decoders } from "./runtime/decoders-module.js";
import { readers } from "./runtime/readers-module.js";
import { isAddress, sourcesIn, type WasmSource, type WasmSources } from "./runtime/wasm-source.js";

export * from "./decode.js";
export * from "./recording/diagnostics.js";
export {
  cutEpochs,
  initMat73,
  openBlob,
  openFile,
  openFiles,
  readEpochs,
  readRecording,
  writeEpochs,
} from "./recording/read.js";
export { splitAtHints } from "./recording/messages.js";
export { groupFiles } from "./recording/sets.js";
export type * from "./recording/types.js";
export { describeSession, type LogEntry, type SessionFacts } from "./recording/session-log.js";
export { readSessionLog, type ReplayedDecision, replaySession } from "./recording/session-replay.js";

/**
 * Loads the decoders and the readers, from the package or from the sources given. A lone source is the
 * decoders'. Await it once before any other call; calling it again is harmless.
 */
export async function init(source?: WasmSource | WasmSources): Promise<void> {
  const sources = sourcesIn(source);
  const loadReaders = readers.load(sources.readers).catch((error: unknown) => {
    if (sources.readers !== undefined || !isAddress(sources.decoders)) throw error;
    // Whoever moved the decoders has probably moved the readers with them.
    return readers.load(String(sources.decoders).replace(/[^/\\]*$/, "readers_bg.wasm"));
  });
  await Promise.all([decoders.load(sources.decoders), loadReaders]);
}
