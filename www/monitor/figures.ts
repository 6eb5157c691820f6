// Losses, timing and events.

import type { Source } from "ssvep-wasm/browser";
import type { StreamTiming } from "ssvep-wasm/decode";
import { watchLink } from "../ui/link-troubles.js";
import { type Tone, write } from "./status.js";

/** A measured rate further than this share from the stated one suggests a wrong setting. */
const RATE_TOLERANCE = 0.02;

function showFigure(id: string, value: string, note: string, tone?: Tone): void {
  write(id, value, tone);
  write(`${id}-note`, note);
}

function describeTiming({ stamps, senderDelay }: StreamTiming): string {
  switch (stamps) {
    case "absent":
      return "timed by arrival";
    case "used":
      return `timed by the sender's stamps, ${senderDelay.toFixed(0)} ms before arrival`;
    case "early":
      return "timed by arrival: the sender's stamps lie in the future";
    case "drifting":
      return "timed by arrival: the sender's stamps drift";
  }
}

/** `drops` counts the reconnections, across which no one can tell how many samples were lost. */
export async function showFigures(source: Source, drops: number): Promise<void> {
  const [statistics, timing] = await Promise.all([source.statistics(), source.timing()]);
  if (!statistics || !timing) return;
  const { received, lost, restarts, measuredRate } = statistics;
  const share = lost > 0 ? `${((100 * lost) / (received + lost)).toPrecision(3)}% ` : "";
  const breaks = restarts + drops;
  const restarted = breaks > 0 ? `; drops and restarts: ${breaks}` : "";
  const total = (received + lost).toLocaleString("en");
  showFigure("lost", String(lost), `${share}of ${total}${restarted}`, lost + breaks > 0 ? "warn" : undefined);

  const stated = source.info.sampleRate;
  const isOff = Math.abs((measuredRate ?? stated) / stated - 1) > RATE_TOLERANCE;
  const rate = measuredRate === undefined ? "–" : `${measuredRate.toFixed(2)} Hz`;
  showFigure("rate", rate, `stated as ${stated} Hz`, isOff ? "warn" : undefined);
  showFigure("jitter", `${timing.jitter.toFixed(1)} ms`, describeTiming(timing));

  const { uncertainty, uncertainOnsets, lump } = timing;
  const known = uncertainty === undefined ? "–" : `${uncertainty.toFixed(1)} ms`;
  const note = uncertainty === undefined ? "measuring" : `samples wait up to ${lump.toFixed(0)} ms`;
  showFigure("onsets", known, note, uncertainOnsets ? "warn" : undefined);
}

export function showLinkTroubles(source: Source): void {
  watchLink(source, (troubles) => {
    write("link-trouble", troubles.map(([text, ms]) => text.replace("{ms}", String(ms))).join(" "), "warn");
  });
}

export function showEvents(source: Source): void {
  let count = 0;
  showFigure("events", "0", "none from the sender");
  source.on("event", ({ label }) => {
    showFigure("events", String(++count), `latest: ${label.slice(0, 60)}`);
  });
}
