// `watch` on real recordings: two runs under free-running lights, and people who look at nothing. Then its
// cost over an hour. A method's name, or `hour`, runs that part alone.

import { readdirSync } from "node:fs";
import { fitSelector, init } from "ssvep-wasm/decode";
import { dataPath, readNpy } from "./lib/recordings.js";
import { printTable } from "./lib/table.js";
import { slice } from "./lib/trials.js";
import { FREQUENCIES, sightingsIn, watchAnHour, watchExoskeleton } from "./lib/watching.js";

await init();
/** @type {(part: string) => boolean} */
const isWanted = (part) => part === (process.argv[2] ?? part);

/**
 * Sightings a minute in each person's second minute of closed eyes. `withRest` gives the selector their first 30 s.
 * @type {(method: import("ssvep-wasm").Method, withRest: boolean) => Promise<number>}
 */
async function withClosedEyes(method, withRest) {
  let [sightings, minutes] = [0, 0];
  for (const name of readdirSync(dataPath("idle")).filter((name) => name.endsWith("-rest.npy"))) {
    const eeg = readNpy(`idle/${name}`);
    if ((eeg.shape[1] ?? 0) < 30_000) continue;
    const rest = withRest ? slice(eeg, 0, 7500) : undefined;
    const selector = fitSelector({ method, sampleRate: 250, frequencies: FREQUENCIES }, null, { rest });
    sightings += (await sightingsIn(selector, slice(eeg, 15_000, 15_000), 250)).length;
    minutes++;
  }
  return sightings / minutes;
}

/** @type {[import("ssvep-wasm").Method, boolean][]} */
const selectors = [
  ["auto", false],
  ["auto", true],
  ["cca", true],
];
const rows = [];
for (const [method, withRest] of selectors.filter(([method]) => isWanted(method))) {
  const { looks, found, right, repeats, delay, atRest, restMinutes } = await watchExoskeleton(
    method,
    withRest,
  );
  rows.push([
    `\`${method}\`${withRest ? " with `rest`" : ""}`,
    `${found} of ${looks}`,
    ...[right, repeats].map(String),
    delay.toFixed(2),
    (atRest / restMinutes).toFixed(2),
    (await withClosedEyes(method, withRest)).toFixed(2),
  ]);
}
if (rows.length > 0)
  printTable(
    [
      "Selector",
      "Looks found",
      "Right",
      "Found again",
      "Median delay (s)",
      "At rest, a minute",
      "Eyes closed, a minute",
    ],
    rows,
  );

const { marks = [] } = isWanted("hour") ? await watchAnHour() : {};
if (marks.length > 0)
  printTable(
    ["Simulated minutes", "Processor (s)", "Script (MB)", "Wasm (MB)"],
    marks.map(({ cpuSeconds, scriptBytes, wasmBytes }, index) => [
      String(10 * index),
      ...[cpuSeconds - (marks[0]?.cpuSeconds ?? 0), scriptBytes / 1e6, wasmBytes / 1e6].map((value) =>
        value.toFixed(1),
      ),
    ]),
  );
