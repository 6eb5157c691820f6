// One line that says what was recognised in a file.

import type { FileFormat } from "ssvep-wasm";
import { counted, short } from "../text.js";
import type { Description } from "../work/describing.js";

/** Names for the formats whose own, in capitals, would not do. */
const FORMATS: Partial<Record<FileFormat, string>> = {
  "openbci-gui": "OpenBCI GUI",
  brainflow: "BrainFlow",
  "muse-lsl": "muse-lsl",
  csv: "Table",
  "openbci-sd": "OpenBCI SD card",
  brainvision: "BrainVision",
  npy: "NumPy",
  npz: "NumPy",
};
const LAYOUTS = { benchmark: "Benchmark", beta: "BETA", ucsd: "UCSD", "trca-tutorial": "TRCA tutorial" };

/** `others` are the names of the files that go with it. */
export function summarise(
  { hints, recording, trials }: Description,
  leftOut: number,
  others: readonly string[],
): string {
  const words = (name: string): string => name.replace(/[A-Z]/g, (capital) => ` ${capital.toLowerCase()}`);
  if (hints) return `Describes another file: ${Object.keys(hints).map(words).join(", ")}`;
  const contents = recording ?? trials;
  const facts = [
    contents?.format && (FORMATS[contents.format] ?? contents.format.toUpperCase()),
    trials?.layout && `${LAYOUTS[trials.layout]} layout`,
    contents && `${counted(contents.channels.length, "channel")} at ${short(contents.sampleRate)} Hz`,
    recording && `${Math.round(recording.shape[1] / recording.sampleRate)} s`,
    trials && `${counted(trials.shape[0], "trial")} of ${counted(trials.frequencies.length, "target")}`,
    trials && counted(new Set(trials.blocks).size, "block"),
    leftOut > 0 && `${counted(leftOut, "trial")} left out`,
    ...others.map((name) => `with ${name}`),
  ];
  return facts.filter(Boolean).join(" · ");
}
