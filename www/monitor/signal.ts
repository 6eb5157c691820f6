// A continuous source's traces, spectrum and figures, redrawn for as long as it lasts.

import type { Source, SourceState } from "ssvep-wasm/browser";
import type { StreamEpoch } from "ssvep-wasm/decode";
import { element, find } from "../ui/dom.js";
import { drawTrace, qualityInWords } from "../ui/traces.js";
import { showEvents, showFigures, showLinkTroubles } from "./figures.js";
import { drawSpectrum } from "./spectrum.js";
import { isStageOpen } from "./stage.js";
import { showStatus, write } from "./status.js";

const SECONDS = 5;
/** In Hz. A faster stream is drawn from means of neighbouring samples, or it would hold up the page. */
const DRAWN_RATE = 500;
/** The longest epoch that a source gives. */
const MOST_SAMPLES = 100_000;
/** In milliseconds. Words and the spectrum change less often than the traces, so that they can be read. */
const REDRAW = 66;
const REDRAWS_PER_READING = 12;

const troubles: Partial<Record<SourceState, string>> = {
  stalled: "No samples are arriving",
  reconnecting: "The connection dropped. Reconnecting…",
};

interface Row {
  name: string;
  box: HTMLInputElement;
  canvas: HTMLCanvasElement;
  verdict: HTMLElement;
}

function listChannels(source: Source): Row[] {
  const rows = source.info.channels.map((name) => {
    const isEeg = !source.info.auxiliary.includes(name);
    return {
      name,
      box: element("input", { type: "checkbox", checked: source.picked.includes(name) }),
      canvas: element("canvas", { ariaHidden: "true" }),
      verdict: element("span", { className: "quality" }, isEeg ? "Measuring…" : "Not EEG"),
    };
  });
  const items = rows.map(({ name, box, canvas, verdict }) => {
    box.onchange = () => {
      const picked = rows.filter((row) => row.box.checked).map((row) => row.name);
      if (picked.length > 0) source.pick(picked);
      else box.checked = true;
    };
    return element("li", {}, element("label", {}, box, element("span", {}, name)), canvas, verdict);
  });
  find("channels").replaceChildren(...items);
  return rows;
}

/** Each channel as the means of `group` samples at a time. */
function signalsOf({ data, shape: [channels, samples] }: StreamEpoch, group: number): Float64Array[] {
  return Array.from({ length: channels }, (_, channel) => {
    const signal = data.subarray(channel * samples, (channel + 1) * samples);
    if (group === 1) return signal;
    const meanAt = (_: unknown, at: number): number =>
      signal.subarray(at * group, (at + 1) * group).reduce((sum, value) => sum + value) / group;
    return Float64Array.from({ length: Math.floor(samples / group) }, meanAt);
  });
}

async function draw(source: Source, rows: Row[], withReadings: boolean): Promise<void> {
  const { sampleRate, auxiliary } = source.info;
  const seconds = Math.min(SECONDS, MOST_SAMPLES / sampleRate);
  const recent = await source.recent(seconds);
  if (!recent) return;
  const group = Math.max(1, Math.floor(sampleRate / DRAWN_RATE));
  const signals = signalsOf(recent, group);
  for (const [channel, { canvas }] of rows.entries())
    if (signals[channel]) drawTrace(canvas, signals[channel], (seconds * sampleRate) / group);
  if (!withReadings) return;

  const quality = await source.quality();
  for (const [channel, { name, verdict }] of rows.entries())
    if (quality[channel] && !auxiliary.includes(name)) write(verdict, ...qualityInWords(quality[channel]));
  const picked = signals.filter((_, channel) => rows[channel]?.box.checked);
  drawSpectrum(picked, sampleRate / group);
}

/** Resolves when the stream ends, and rejects if it fails. */
export async function watchSignal(source: Source, signal: AbortSignal): Promise<void> {
  const { name, channels, sampleRate } = source.info;
  const rows = listChannels(source);
  drawSpectrum([], sampleRate);
  showEvents(source);
  showLinkTroubles(source);
  write("warning", "");
  source.on("warning", ({ message }) => {
    write("warning", `Latest warning: ${message}`, "warn");
  });
  let drops = 0;
  source.on("state", (state) => {
    if (state === "reconnecting") drops++;
  });

  for (let redraws = 0; !signal.aborted && source.state !== "ended";) {
    if (source.state === "failed" && source.error) throw source.error;
    const trouble = troubles[source.state];
    if (trouble) showStatus(trouble, "warn");
    else showStatus(`Streaming ${name} (${channels.length} channels, ${sampleRate} Hz)`);
    // A test needs every frame for itself.
    if (document.hidden || isStageOpen()) redraws = 0;
    else {
      const withReadings = redraws++ % REDRAWS_PER_READING === 0;
      await draw(source, rows, withReadings);
      if (withReadings) await showFigures(source, drops);
    }
    await new Promise((resolve) => setTimeout(resolve, REDRAW));
  }
}
