// False selections on real EEG with closed eyes. The background is real, and the response simulated.

import { benchmarkTargets, fitSelector, simulate } from "ssvep-wasm/decode";
import { percentOf } from "../lib/people.js";
import { readNpy } from "../lib/recordings.js";
import { printTable } from "../lib/table.js";
import { epochsOf, runTrial, slice, stack } from "../lib/trials.js";

/** @typedef {import("ssvep-wasm").Epoch} Epoch */
/** @typedef {{ keys: 4 | 40, cued: boolean, withRest?: boolean, rate?: number }} SetUp */
/** @typedef {{ falseOnes: number, minutes: number, right: number, wrong: number }} Outcome */

const EVERYONE = Array.from({ length: 18 }, (_, index) => 2 * index);
/** The other nine played no part in choosing the model or its constants. */
export const DEVELOPED_ON = EVERYONE.filter((person) => person % 4 === 0);

/** Three of them lie in the alpha band. */
const FOUR_KEYS = { frequencies: [8, 10, 12, 15], phases: [0, 1, 2, 3].map((k) => (k * Math.PI) / 2) };
/** In samples: a cue of 1 s, a look of 3 s, and the rest that a selector is given. */
const [CUE, LOOK, GIVEN_REST] = [285, 785, 3750];

/** @type {(a: Epoch, b: Epoch) => Epoch} */
const sum = (a, b) => ({ ...a, data: Float64Array.from(a.data, (value, j) => value + (b.data[j] ?? NaN)) });

/**
 * One person's selector runs through their rest, and learns from whatever it selects. Then they look at
 * ten keys. Their EEG during arithmetic is the background of the given rest, the cues and the looks.
 * @type {(person: number, setUp: SetUp) => Outcome}
 */
export function atRest(person, { keys, cued, withRest = true, rate = 0.1 }) {
  const targets = keys === 4 ? FOUR_KEYS : benchmarkTargets();
  const [busy, rest] = [readNpy(`idle/person${person}-busy.npy`), readNpy(`idle/person${person}-rest.npy`)];
  /** @type {(samples: number, start: number, count: number, wanted: (label: number) => boolean) => import("../lib/trials.js").Blocked} */
  const looks = (samples, start, count, wanted) => {
    const session = { ...targets, duration: samples / 250, blocks: keys === 4 ? 3 : 1, seed: start };
    const all = simulate({ ...session, channels: 7, noise: 0, response: 0.5, person });
    const kept = [...all.labels.keys()].filter((index) => wanted(all.labels[index] ?? -1)).slice(0, count);
    const responses = epochsOf(all).filter((_, index) => kept.includes(index));
    return stack(
      responses.map((response, index) => sum(slice(busy, start + index * samples, samples), response)),
      kept.map((index) => all.labels[index] ?? -1),
    );
  };
  // Nine keys, evenly spread from the slowest flicker to the fastest.
  const ascending = targets.frequencies.toSorted((a, b) => a - b);
  const spread = Array.from({ length: 9 }, (_, step) => ascending[Math.round((step * (keys - 1)) / 8)]);
  const cues = looks(CUE, GIVEN_REST, 9, (label) => spread.includes(targets.frequencies[label]));
  const selector = fitSelector({ sampleRate: 250, ...targets }, cued ? cues : null, {
    maxWindow: 3,
    falseSelectionsPerMinute: rate,
    rest: withRest ? slice(busy, 0, GIVEN_REST) : undefined,
  });

  let [start, falseOnes] = [0, 0];
  while (start + LOOK <= (rest.shape[1] ?? 0)) {
    const { state, window } = runTrial(selector, slice(rest, start, LOOK), 250);
    const samples = Math.round(250 * (selector.latency + window));
    if (state === "selected") selector.learn(slice(rest, start, samples));
    [start, falseOnes] = [start + samples, falseOnes + Number(state === "selected")];
  }

  const later = looks(LOOK, GIVEN_REST + 9 * CUE, 10, () => true);
  const typed = epochsOf(later).map((epoch, index) => {
    const { state, label } = runTrial(selector, epoch, 250);
    return state === "selected" ? label === later.labels[index] : undefined;
  });
  selector.free();
  const share = (/** @type {boolean} */ wanted) => percentOf(typed, (isRight) => isRight === wanted);
  return { falseOnes, minutes: start / 250 / 60, right: share(true), wrong: share(false) };
}

/** @type {(outcomes: Outcome[], key: keyof Outcome) => number} */
export const total = (outcomes, key) => outcomes.reduce((all, outcome) => all + outcome[key], 0);
/** @type {(outcomes: Outcome[]) => number} */
export const perMinute = (outcomes) => total(outcomes, "falseOnes") / total(outcomes, "minutes");

/** @type {SetUp[]} */
export const SET_UPS = [
  { keys: 40, cued: true },
  { keys: 4, cued: true },
  { keys: 40, cued: false },
  { keys: 4, cued: false },
];
/** @type {(setUp: SetUp) => string} */
const title = ({ keys, cued, withRest = true }) =>
  `${keys} keys, ${cued ? "nine cues" : "no cues"}${withRest ? "" : ", no `rest`"}`;

export function closedEyes() {
  const rows = [true, false].flatMap((withRest) =>
    SET_UPS.map((setUp) => {
      const all = EVERYONE.map((person) => atRest(person, { ...setUp, withRest }));
      const half = (/** @type {boolean} */ seen) =>
        all.filter((_, index) => DEVELOPED_ON.includes(EVERYONE[index] ?? -1) === seen);
      const rates = [
        perMinute(half(true)),
        perMinute(half(false)),
        Math.max(...all.map((one) => perMinute([one]))),
      ];
      const typed = [total(all, "right"), total(all, "wrong")].map((sum) => (sum / all.length).toFixed(0));
      return [title({ ...setUp, withRest }), ...rates.map((rate) => rate.toFixed(2)), ...typed];
    }),
  );
  printTable(
    [
      "False selections a minute",
      "Developed on",
      "Held out",
      "Worst person",
      "Then right, %",
      "Then wrong, %",
    ],
    rows,
  );
}

export function statedRates() {
  const rates = [0.3, 1, 3];
  const measured = (/** @type {SetUp} */ setUp) =>
    rates.map((rate) =>
      perMinute(EVERYONE.map((person) => atRest(person, { ...setUp, rate, withRest: false }))).toFixed(2),
    );
  printTable(
    ["Measured, where stated is", ...rates.map(String)],
    SET_UPS.map((setUp) => [title(setUp), ...measured(setUp)]),
  );
}
