// The signal's quality beside the keys, with the name of any electrode that is failing.

import type { Source } from "ssvep-wasm/browser";
import type { ChannelQuality } from "ssvep-wasm/decode";
import { find, setText, type Tone } from "../../ui/dom.js";
import { t, translatable } from "../language/translate.js";
import type { Store } from "../state.js";

/** In milliseconds. */
const INTERVAL = 1000;
const MOST_NAMED = 3;

/** The worst first. */
const faults: [ChannelQuality["status"], string, Tone][] = [
  ["railed", translatable("railed"), "bad"],
  ["flat", translatable("flat"), "bad"],
  ["mains", translatable("mains hum"), "warn"],
  ["noisy", translatable("noisy"), "warn"],
];

/** A fault counts once it is in two readings running, so that a blink is none. */
function describe(
  { picked, info }: Source,
  now: ChannelQuality[],
  before: ChannelQuality[],
): [string, Tone?] {
  if (now.length === 0) return [t("Measuring…")];
  const channels = picked.map((name) => ({ name, index: info.channels.indexOf(name) }));
  const failing = channels.filter(({ index }) =>
    [now, before].every((reading) => (reading[index]?.status ?? "good") !== "good"),
  );
  for (const [status, word, tone] of faults) {
    const names = failing.filter(({ index }) => now[index]?.status === status).map(({ name }) => name);
    const named = names.slice(0, MOST_NAMED);
    const others = failing.length - named.length;
    const fault = `${named.join(", ")}: ${t(word)}`;
    if (named.length > 0)
      return [others > 0 ? t("{fault}, and {others} more", { fault, others }) : fault, tone];
  }
  return [t("Signal good"), "good"];
}

export function watchElectrodes(store: Store): void {
  let before: ChannelQuality[] = [];
  async function check(): Promise<void> {
    const { source } = store.state;
    // It fails only if the source is closed meanwhile, which is reported elsewhere.
    const now = source?.state === "streaming" ? await source.quality().catch(() => undefined) : undefined;
    if (source && now) setText(find("electrodes"), ...describe(source, now, before));
    else setText(find("electrodes"), t("No signal"), "bad");
    before = now ?? [];
    setTimeout(() => void check(), INTERVAL);
  }
  void check();
}
