// What is wrong with a link's timing, and what would help, for the speller and the monitor.

import type { Source, SourceInfo } from "ssvep-wasm/browser";
import type { StreamTiming } from "ssvep-wasm/decode";

/** Milliseconds between looks at the timing. */
const INTERVAL = 2000;
/** A trouble is over once it has been absent from so many looks, so that its notice does not blink. */
const LOOKS_TO_RECOVER = 5;

export interface LinkTrouble {
  code: "uncertain-onsets" | "long-lumps";
  /** The uncertainty of onsets, or the length of a lump. */
  milliseconds: number;
  remedy: keyof typeof remedies;
}

const remedies = {
  "timer-windows":
    "With an OpenBCI dongle, set its latency timer to 1 ms: Device Manager, Ports, USB Serial Port, Port Settings, Advanced.",
  "timer-macos":
    "With an OpenBCI dongle, read the board through the bridge (brainflow cyton), which shortens the dongle's latency timer.",
  "timer-linux": "With an OpenBCI dongle, write 1 to /sys/bus/usb-serial/devices/ttyUSB0/latency_timer.",
  nearer: "Move the device nearer, and close other programs.",
};

/** Any relayed stream may come from a dongle, unless its name says otherwise. */
function remedyFor({ name }: SourceInfo): LinkTrouble["remedy"] {
  if (/muse|ganglion|unicorn/i.test(name)) return "nearer";
  const { userAgent } = navigator;
  if (userAgent.includes("Windows")) return "timer-windows";
  if (userAgent.includes("Macintosh")) return "timer-macos";
  return userAgent.includes("X11") ? "timer-linux" : "nearer";
}

function troubleOf(timing: StreamTiming, info: SourceInfo): LinkTrouble | undefined {
  const remedy = remedyFor(info);
  // Long lumps come first, since they also make onsets uncertain.
  if (timing.longLumps) return { code: "long-lumps", milliseconds: Math.round(timing.lump), remedy };
  if (!timing.uncertainOnsets) return undefined;
  return { code: "uncertain-onsets", milliseconds: Math.ceil(timing.uncertainty ?? 0), remedy };
}

/** Tells `listener` whenever the kind of trouble changes, and `undefined` once it or the source is over. */
export function watchLink(source: Source, listener: (trouble: LinkTrouble | undefined) => void): void {
  let told: LinkTrouble["code"] | undefined;
  let goodLooks = 0;
  const tell = (trouble?: LinkTrouble): void => {
    if (trouble?.code !== told) listener(trouble);
    told = trouble?.code;
  };
  const isOver = (): boolean => ["ended", "failed", "closed"].includes(source.state);
  const look = async (): Promise<void> => {
    const timing = await source.timing().catch(() => undefined);
    if (!timing || isOver()) return;
    const trouble = troubleOf(timing, source.info);
    goodLooks = trouble ? 0 : goodLooks + 1;
    if (trouble || goodLooks >= LOOKS_TO_RECOVER) tell(trouble);
    setTimeout(() => void look(), INTERVAL);
  };
  source.on("state", () => {
    if (isOver()) tell();
  });
  void look();
}

/** The fact and what would help, in English. `{ms}` stands for the trouble's milliseconds. */
export function sentencesOf({ code, remedy }: LinkTrouble): string[] {
  if (code === "long-lumps")
    return ["Samples arrive in lumps of {ms} ms, so each decision waits up to that long.", remedies[remedy]];
  return [
    "Onsets are known only to about {ms} ms, which is too poor to read phase, so selections will be slow or wrong.",
    remedies[remedy],
    "If another program relays the EEG, connect to the device directly or through the bridge instead.",
  ];
}

export const troubleInEnglish = (trouble: LinkTrouble): string =>
  sentencesOf(trouble).join(" ").replace("{ms}", String(trouble.milliseconds));
