// How long a frame takes to become light, by a photodiode on the square.

import type { Source } from "ssvep-wasm/browser";
import { displayDelay } from "ssvep-wasm/decode";
import { find } from "../ui/dom.js";
import { offer, square } from "./stage.js";
import { write } from "./status.js";

const FLASHES = 20;
// In seconds. The flashes stay well under the three a second that count as a hazard.
const LEAD = 0.2;
const LIT = 0.35;
const DARK = 0.5;
/** In milliseconds: about a quarter of a cycle at the fourth harmonic of 15 Hz. */
const MOST_SCATTER = 4;

/** Paints the square in the first frame after `seconds`, as a stimulus does, and gives that frame's time. */
function paintAfter(seconds: number, colour: string, stopped: AbortSignal): Promise<number> {
  const due = performance.now() + 1000 * seconds;
  return new Promise((resolve, reject) => {
    const onFrame = (timestamp: number): void => {
      if (stopped.aborted) reject(stopped.reason as Error);
      else if (timestamp < due) requestAnimationFrame(onFrame);
      else {
        square.style.backgroundColor = colour;
        resolve(timestamp);
      }
    };
    requestAnimationFrame(onFrame);
  });
}

/** Shows the square at rest until the user has fixed the photodiode on it. */
async function untilPlaced(stopped: AbortSignal): Promise<void> {
  const begin = find("begin");
  write("stage-progress", "Fix the photodiode on the square, facing the screen.");
  begin.hidden = false;
  begin.focus();
  await new Promise((resolve) => {
    begin.onclick = resolve;
    stopped.addEventListener("abort", resolve);
  });
  begin.hidden = true;
}

/** The photodiode's signal round each flash in which no sample was lost. */
async function record(source: Source, channel: string, stopped: AbortSignal): Promise<Float64Array[]> {
  const { picked } = source;
  const flashes: Float64Array[] = [];
  source.pick([channel]);
  try {
    // The photodiode first settles in the dark.
    await paintAfter(0, "black", stopped);
    await paintAfter(1, "black", stopped);
    while (flashes.length < FLASHES) {
      write("stage-progress", `Keep the photodiode on the square: ${flashes.length + 1} of ${FLASHES}`);
      // A random wait keeps the flashes out of step with the amplifier's samples and packets.
      const onset = await paintAfter(DARK + 0.1 * Math.random(), "white", stopped);
      source.mark({ time: onset, label: "flash" });
      await paintAfter(LIT, "black", stopped);
      const { data, lost } = await source.epoch(onset - 1000 * LEAD, LEAD + LIT, { signal: stopped });
      if (lost === 0) flashes.push(data);
      write("stage-trouble", lost === 0 ? "" : "Repeating, because samples were lost.");
    }
    return flashes;
  } finally {
    square.style.backgroundColor = "";
    source.pick(picked);
  }
}

export function offerDisplayTest(source: Source, disconnected: AbortSignal): void {
  const { channels, auxiliary, sampleRate } = source.info;
  const choice = find("photodiode", HTMLSelectElement);
  const likeliestFirst = new Set([...channels.filter((name) => auxiliary.includes(name)), ...channels]);
  choice.replaceChildren(...[...likeliestFirst].map((name) => new Option(name)));

  const verdict = find("display");
  const run = async (stopped: AbortSignal): Promise<void> => {
    await untilPlaced(stopped);
    const found = displayDelay(await record(source, choice.value, stopped), sampleRate, LEAD);
    if (!found) {
      const advice = "Check the channel, and that the photodiode faces the square and is shaded.";
      write(verdict, `${choice.value} did not follow the flashes. ${advice}`, "bad");
      return;
    }
    const { delay, scatter, least, most, seen } = found;
    const isSteady = scatter <= MOST_SCATTER;
    const words = [
      `Delay ${delay.toFixed(1)} ms, scatter ${scatter.toFixed(1)} ms`,
      `(${least.toFixed(0)} to ${most.toFixed(0)} ms in ${seen} of ${FLASHES} flashes).`,
      isSteady
        ? "Calibration absorbs a steady delay."
        : "So much scatter costs accuracy: try full screen, mains power and a fixed refresh rate.",
    ];
    write(verdict, words.join(" "), isSteady ? "good" : "warn");
  };
  offer(find("test-display", HTMLButtonElement), { verdict, hasLooks: false, run }, disconnected);
}
