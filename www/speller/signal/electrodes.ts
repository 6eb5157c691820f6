// The signal's quality beside the keys, with the name of any electrode that is failing.

import type { Source } from "ssvep-wasm/browser";
import type { ChannelQuality } from "ssvep-wasm/decode";
import { find, setText, type Tone } from "../../ui/dom.js";
import type { Store } from "../state.js";

/** In milliseconds. */
const INTERVAL = 1000;
const MOST_NAMED = 3;

/** The worst first. */
const faults: [ChannelQuality["status"], string, Tone][] = [
  ["railed", "railed", "bad"],
  ["flat", "flat", "bad"],
  ["mains", "mains hum", "warn"],
  ["noisy", "noisy", "warn"],
];

/** A fault counts once it is in two readings running, so that a blink is none. */
function describe(
  { picked, info }: Source,
  now: ChannelQuality[],
  before: ChannelQuality[],
): [string, Tone?] {
  if (now.length === 0) return ["Measuring…"];
  const channels = picked.map((name) => ({ name, index: info.channels.indexOf(name) }));
  const failing = channels.filter(({ index }) =>
    [now, before].every((reading) => (reading[index]?.status ?? "good") !== "good"),
  );
  for (const [status, word, tone] of faults) {
    const names = failing.filter(({ index }) => now[index]?.status === status).map(({ name }) => name);
    const named = names.slice(0, MOST_NAMED);
    const others = failing.length - named.length;
    if (named.length > 0)
      return [`${named.join(", ")}: ${word}${others > 0 ? `, and ${others} more` : ""}`, tone];
  }
  return ["Signal good", "good"];
}

export function watchElectrodes(store: Store): void {
  let before: ChannelQuality[] = [];
  async function check(): Promise<void> {
    const { source } = store.state;
    // It fails only if the source is closed meanwhile, which is reported elsewhere.
    const now = source?.state === "streaming" ? await source.quality().catch(() => undefined) : undefined;
    if (source && now) setText(find("electrodes"), ...describe(source, now, before));
    else setText(find("electrodes"), "No signal", "bad");
    before = now ?? [];
    setTimeout(() => void check(), INTERVAL);
  }
  void check();
}
