// What is wrong with a link's timing, and what would help, for the speller and the monitor.

import type { Source, SourceInfo } from "ssvep-wasm/browser";
import type { StreamTiming } from "ssvep-wasm/decode";

/** Milliseconds between looks at the timing. */
const INTERVAL = 2000;
/** A trouble is over once it has been absent from so many looks, so that its notice does not blink. */
const LOOKS_TO_RECOVER = 5;

/** A sentence in English, and the milliseconds that its `{ms}` stands for. */
export type Sentence = [text: string, ms?: number];

const remedies = {
  "timer-windows":
    "With an OpenBCI dongle, set its latency timer to 1 ms: Device Manager, Ports, USB Serial Port, Port Settings, Advanced.",
  "timer-macos":
    "With an OpenBCI dongle, read the board through the bridge (brainflow cyton), which shortens the dongle's latency timer.",
  "timer-linux": "With an OpenBCI dongle, write 1 to /sys/bus/usb-serial/devices/ttyUSB0/latency_timer.",
  nearer: "Move the device nearer, and close other programs.",
};

/** Any relayed stream may come from a dongle, unless its name says otherwise. */
function remedyFor({ name }: SourceInfo): keyof typeof remedies {
  if (/muse|ganglion|unicorn/i.test(name)) return "nearer";
  const { userAgent } = navigator;
  if (userAgent.includes("Windows")) return "timer-windows";
  if (userAgent.includes("Macintosh")) return "timer-macos";
  return userAgent.includes("X11") ? "timer-linux" : "nearer";
}

/** Each fact, and what would help. Nothing, if the link is sound. */
function troublesOf(
  { longLumps, lump, uncertainOnsets, uncertainty = 0 }: StreamTiming,
  info: SourceInfo,
): Sentence[] {
  const onsets =
    "Onsets are known only to about {ms} ms, which is too poor to read phase, so selections will be slow or wrong.";
  const sentences: [applies: boolean, ...Sentence][] = [
    [
      longLumps,
      "Samples arrive in lumps of {ms} ms, so each decision waits up to that long.",
      Math.round(lump),
    ],
    [uncertainOnsets, onsets, Math.ceil(uncertainty)],
    [longLumps || uncertainOnsets, remedies[remedyFor(info)]],
    [
      uncertainOnsets,
      "If another program relays the EEG, connect to the device directly or through the bridge instead.",
    ],
  ];
  return sentences.flatMap(([applies, ...sentence]) => (applies ? [sentence] : []));
}

/** Tells `listener` whenever the kinds of trouble change, and of none once they or the source are over. */
export function watchLink(source: Source, listener: (troubles: Sentence[]) => void): void {
  let told = "";
  let goodLooks = 0;
  const tell = (troubles: Sentence[]): void => {
    const kinds = troubles.map(([text]) => text).join();
    if (kinds !== told) listener(troubles);
    told = kinds;
  };
  const isOver = (): boolean => ["ended", "failed", "closed"].includes(source.state);
  const look = async (): Promise<void> => {
    const timing = await source.timing().catch(() => undefined);
    if (!timing || isOver()) return;
    const troubles = troublesOf(timing, source.info);
    goodLooks = troubles.length > 0 ? 0 : goodLooks + 1;
    if (goodLooks === 0 || goodLooks >= LOOKS_TO_RECOVER) tell(troubles);
    setTimeout(() => void look(), INTERVAL);
  };
  source.on("state", () => {
    if (isOver()) tell([]);
  });
  void look();
}
