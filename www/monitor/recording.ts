// A recording as a source, for looking at a past session's signal.

import { init, openFiles } from "ssvep-wasm";
import type { SourceOptions } from "ssvep-wasm/browser";

export async function replayOf(files: File[]): Promise<SourceOptions> {
  await init();
  const contents = await openFiles(files);
  if (contents.kind !== "recording")
    throw new Error("this file holds no continuous recording; open it in the analysis page");
  return { kind: "replay", recording: contents.recording };
}
