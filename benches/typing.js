// `npm run bench -- typing`: characters per minute with and without prediction, on simulated EEG.
// It runs the page's own keys, editing and language model, with its default settings. Each sentence
// starts from an empty history, so the model has seen neither it nor any of the others.

import { readFileSync } from "node:fs";
import { fitSelector, init, samplesIn, Simulator } from "ssvep-wasm/decode";
import { buildLexicon, readLanguage } from "../scripts/lib/lexicon.js";
import { speller } from "./lib/speller-text.js";
import { percent, printTable } from "./lib/table.js";
import { restOf, slice, stack } from "./lib/trials.js";

/** @typedef {import("../www/speller/text/actions.js").Action} Action */

const SAMPLE_RATE = 250;
// Seconds.
const [PAUSE, LATENCY, CUED_WINDOW, MAX_WINDOW, REST] = [1, 0.14, 1, 3, 10];
const CUED_KEYS = 9;
const PEOPLE = 3;

await init();
const [layout] = speller.builtInLayouts(readLanguage("en"));
const frequencies = layout.keys.map((key) => key.frequency);
const phases = layout.keys.map((key) => key.phase);
const english = new speller.Predictor(await buildLexicon());
const file = readFileSync(new URL("./lib/sentences.txt", import.meta.url), "utf8");
const allSentences = file.trim().toUpperCase().split("\n");

/**
 * A simulated person. The function gives the EEG of so many seconds of looking at a key, or at none.
 * @param {number} person
 * @param {number} noise
 * @returns {(key: number | undefined, seconds: number) => import("ssvep-wasm").Epoch}
 */
function seat(person, noise) {
  const simulator = new Simulator({ sampleRate: SAMPLE_RATE, person, seed: person, noise });
  let now = 0;
  return (key, seconds) => {
    if (key !== undefined)
      simulator.lookAt({ frequency: frequencies[key] ?? NaN, phase: phases[key], onset: now });
    simulator.lookAway(now + seconds);
    const samples = samplesIn(seconds + PAUSE, SAMPLE_RATE);
    now += samples / SAMPLE_RATE;
    return slice(restOf(simulator, samples), 0, samplesIn(seconds, SAMPLE_RATE));
  };
}

/**
 * The key that a person chooses who overlooks no suggestion, and mends every error at once.
 * @param {Action[]} actions
 * @param {string} text
 * @param {string} sentence
 */
function intendedKey(actions, text, sentence) {
  /** @type {(kind: Action["kind"], label?: string) => number} */
  const keyOf = (kind, label) =>
    actions.findIndex((action) => action.kind === kind && (label ?? action.label) === action.label);
  if (text === "" && keyOf("undo") >= 0) return keyOf("undo");
  const isLastSpace = text === `${sentence.slice(0, -1)} `;
  if (!sentence.startsWith(text) && !isLastSpace) return keyOf("delete");
  const word = /^[A-Z']+/.exec(sentence.slice(text.lastIndexOf(" ") + 1))?.[0] ?? "";
  const next = isLastSpace ? sentence.slice(-1) : sentence.charAt(text.length);
  const choices = [
    keyOf("suggest", isLastSpace ? "" : word),
    keyOf("write", next.replace(" ", speller.SPACE)),
    keyOf("shift"),
  ];
  return choices.find((key) => key >= 0) ?? NaN;
}

/**
 * The first minute, and then some sentences.
 * @param {string[]} sentences
 * @param {ReturnType<typeof seat>} look
 * @param {{ suggests: boolean, weighs: boolean }} aids
 */
function write(sentences, look, { suggests, weighs }) {
  const rest = look(undefined, REST);
  const labels = speller.fewFlickers(layout, CUED_KEYS);
  const cued = labels.map((key) => look(key, LATENCY + CUED_WINDOW));
  const selector = fitSelector(
    { sampleRate: SAMPLE_RATE, frequencies, phases, latency: LATENCY },
    stack(cued, labels),
    { maxWindow: MAX_WINDOW, rest },
  );

  const tally = { seconds: 0, selections: 0, wrong: 0 };
  for (const sentence of sentences) {
    /** @type {import("../www/profiles/index.js").Typing} */
    let typing = { text: "", phrase: "", copied: [] };
    let isShifted = false;
    while (typing.text.trimEnd() !== sentence) {
      const { actions, prior } = speller.offerOf(layout, typing, isShifted, suggests ? english : undefined);
      const wanted = intendedKey(actions, typing.text, sentence);
      const whole = look(wanted, LATENCY + MAX_WINDOW + 0.1);
      for (const window of selector.windows) {
        const epoch = slice(whole, 0, samplesIn(LATENCY + window, SAMPLE_RATE) + 1);
        const { state, label } = selector.decide(epoch, { prior: weighs ? prior : undefined });
        if (state === "waiting") continue;
        tally.seconds += PAUSE + LATENCY + window;
        const action = actions[label];
        if (state === "none" || !action) break;
        tally.selections++;
        // A wrong selection is deleted, and the page then unlearns it.
        if (label !== wanted) tally.wrong++;
        else if (["write", "suggest"].includes(action.kind)) selector.learn(epoch, { label });
        typing = speller.edit(typing, action, layout);
        isShifted = speller.isShiftedAfter(action, isShifted);
        break;
      }
    }
  }
  selector.free();
  return tally;
}

const characters = allSentences.join("").length;
/** @type {(person: number) => string[]} */
const sentencesOf = (person) => allSentences.filter((_, index) => index % PEOPLE === person);
const aids = [
  { name: "none", suggests: false, weighs: false },
  { name: "suggestions", suggests: true, weighs: false },
  { name: "suggestions and prior", suggests: true, weighs: true },
];
const rows = [1, 1.5].flatMap((noise) => {
  let unaided = NaN;
  return aids.map((aid) => {
    const tallies = Array.from({ length: PEOPLE }, (_, person) =>
      write(sentencesOf(person), seat(person, noise), aid),
    );
    /** @type {(name: keyof ReturnType<typeof write>) => number} */
    const total = (name) => tallies.reduce((sum, tally) => sum + tally[name], 0);
    const speed = (60 * characters) / total("seconds");
    if (!aid.suggests) unaided = speed;
    const selections = total("selections");
    return [
      ...[String(noise), aid.name, speed.toFixed(1), (speed / unaided).toFixed(2)],
      ...[
        (selections / characters).toFixed(2),
        (total("seconds") / selections).toFixed(2),
        percent(total("wrong") / selections),
      ],
    ];
  });
});
console.log(`${allSentences.length} sentences, shared among ${PEOPLE} simulated people\n`);
printTable(
  [
    "Noise",
    "Prediction",
    "Characters a minute",
    "Times as fast",
    "Selections a character",
    "Seconds a selection",
    "Wrong",
  ],
  rows,
);
