// `npm run bench -- finding`: how often `findResponses` names the right frequency in real recordings,
// and how often it names one where nothing flickered. Pass `--codes` to see each mistake.

import { readFileSync } from "node:fs";
import { findResponses, init, readRecording } from "ssvep-wasm";
import { dataPath, readJson, readNpy } from "./lib/recordings.js";
import { printTable } from "./lib/table.js";

/** @typedef {{ name: string, eeg: Parameters<typeof findResponses>[0], truth: Record<string, number> }} Case */

/** In Hz. A locked response's phase drifts as it sets in, which shifts it by about so much in a second. */
const TOLERANCE = 0.4;
const IDLE_PEOPLE = Array.from({ length: 18 }, (_, person) => `idle/person${2 * person}`);

await init();

/** @type {(name: string, truth: Case["truth"]) => Case} */
const file = (name, truth) => ({ name, eeg: readRecording(readFileSync(dataPath(name))), truth });

/**
 * Stored trials, with those at rest as one more label if they are as long.
 * @param {string} name
 * @returns {Case}
 */
function trials(name) {
  const { labels, sampleRate, frequencies } =
    /** @type {{ labels: number[], sampleRate: number, frequencies: number[] }} */ (readJson(`${name}.json`));
  const parts = [name, ...(name.includes("exo") ? [`${name}-rest`] : [])].map((part) =>
    readNpy(`${part}.npy`),
  );
  const data = Float32Array.from(parts.flatMap((part) => Array.from(part.data)));
  const [, channels = 0, samples = 0] = parts[0]?.shape ?? [];
  const shape = [data.length / channels / samples, channels, samples];
  const all = Array.from({ length: shape[0] ?? 0 }, (_, trial) => labels[trial] ?? frequencies.length);
  return {
    name,
    eeg: { data, shape, sampleRate, labels: all },
    truth: Object.fromEntries(frequencies.entries()),
  };
}

/**
 * A person who saw no flicker, with four made-up codes in turn.
 * @param {string} name
 * @param {number} seconds
 * @returns {Case}
 */
function idle(name, seconds) {
  const { data, shape } = readNpy(`${name}.npy`);
  const length = Math.floor((shape[1] ?? 0) / 250 / seconds);
  const events = Array.from({ length }, (_, trial) => ({
    sample: 250 * seconds * trial,
    label: String(trial % 4),
  }));
  return { name: `${name}, ${seconds} s`, eeg: { data, shape, sampleRate: 250, events }, truth: {} };
}

/** @type {(...names: string[]) => () => Case[]} */
const people =
  (...names) =>
  () =>
    names.map((name) => trials(`people/${name}`));

/** @type {Record<string, () => Case[]>} */
const SETS = {
  "exo, a GDF file": () => [file("exoskeleton/run-1.gdf", { 33025: 13, 33026: 21, 33027: 17 })],
  "exo, trials": people("exo1", "exo4", "exo6", "exo8", "exo10", "exo12"),
  Muse: () => [1, 2].map((run) => file(`muse/run-${run}.csv`, { 1: 30, 2: 20 })),
  "game, cursor1, course, durham": people("game-0721a", "game-0722", "cursor1", "course", "durham"),
  "gtec2, warsaw": people("gtec2", "warsaw1", "warsaw3"),
  tianjin: people("tianjin"),
  ucsd: people("ucsd1", "ucsd3", "ucsd5", "ucsd7", "ucsd9"),
  OpenVEP: () => ["openvep/plain", "openvep/redgreen", "people/openvep-earlier"].map(trials),
  "No flicker": () =>
    IDLE_PEOPLE.flatMap((name) => [
      idle(`${name}-rest`, 5),
      idle(`${name}-busy`, 1),
      idle(`${name}-busy`, 5),
    ]),
};

const HEADINGS = ["Right", "Harmonic", "Wrong", "Missed", "Rightly none", "Falsely found"];

/** @type {(found: number | undefined, truth: number | undefined) => string} */
function judge(found, truth) {
  if (truth === undefined) return found === undefined ? "Rightly none" : "Falsely found";
  if (found === undefined) return "Missed";
  if (Math.abs(found - truth) <= TOLERANCE) return "Right";
  return [2, 3].some((harmonic) => Math.abs(found / harmonic - truth) <= TOLERANCE) ? "Harmonic" : "Wrong";
}

const rows = Object.entries(SETS).map(([title, cases]) => {
  const verdicts = cases().flatMap(({ name, eeg, truth }) =>
    findResponses(eeg).map(({ label, finding }) => {
      const verdict = judge(finding.response?.frequency, truth[label]);
      if (process.argv.includes("--codes") && !verdict.startsWith("Right"))
        console.log(
          name,
          label,
          verdict,
          truth[label],
          finding.response?.frequency,
          finding.evidence.toFixed(1),
        );
      return verdict;
    }),
  );
  return [title, ...HEADINGS.map((heading) => String(verdicts.filter((one) => one === heading).length))];
});
printTable(["Codes", ...HEADINGS], rows);
