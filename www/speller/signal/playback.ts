// A stored recording as a source. It needs the readers' wasm, so it is imported on demand.

import { init, readRecording } from "ssvep-wasm";
import type { SourceOptions } from "ssvep-wasm/browser";

export async function replayOf(file: File): Promise<SourceOptions> {
  await init();
  return { kind: "replay", recording: readRecording(new Uint8Array(await file.arrayBuffer())) };
}
