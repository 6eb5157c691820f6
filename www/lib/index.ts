// `ssvep-wasm`: the decoders and the file readers.

import { decoders } from "./decoders-module.js";
import { readers } from "./readers-module.js";

export * from "./decode.js";
export {
  cutEpochs,
  openBlob,
  openFile,
  openFiles,
  readEpochs,
  readRecording,
  writeEpochs,
} from "./recording.js";
export { splitAtHints } from "./recording-messages.js";
export { groupFiles } from "./recording-sets.js";
export type * from "./recording-types.js";

/** Loads the decoders and the readers. Await it once before any other call; calling it again is harmless. */
export async function init(): Promise<void> {
  await Promise.all([decoders.load(), readers.load()]);
}
