// Every method's accuracy on real EEG, and on simulated people for what that cannot show.

import { evaluate, fit, init, methods, simulate } from "ssvep-wasm/decode";
import { hasRecordings, openVep } from "./lib/recordings.js";
import { printTable } from "./lib/table.js";
import { epochsOf } from "./lib/trials.js";

/** @typedef {import("ssvep-wasm").Method} Method */

/** @type {(fraction: number | undefined) => string} */
const cell = (fraction) => (fraction === undefined ? "" : (100 * fraction).toFixed(1));

function realEeg() {
  const [recordings, counts] = [
    ["plain", "redgreen"],
    [1, 2, 9],
  ];
  const rows = methods()
    .filter(({ otherPeople }) => otherPeople === 0)
    .map(({ name, trialsPerTarget }) => {
      const cells = recordings.map(openVep).flatMap(({ options, trials }) => {
        const calibrationBlocks = counts.filter((count) => count >= trialsPerTarget);
        const { sweep } = evaluate({ ...options, method: name }, trials, { calibrationBlocks });
        return counts.map((count) => sweep.find((outcome) => outcome.calibrationBlocks === count)?.accuracy);
      });
      return [`\`${name}\``, ...cells.map(cell)];
    });
  printTable(["Method", ...recordings.flatMap((name) => counts.map((count) => `${name}, ${count}`))], rows);
}

/** Eight users of a 12-key pad with 0.5 s windows, each with five other people to borrow from. */
function simulatedPeople() {
  const frequencies = Array.from({ length: 12 }, (_, k) => 9.25 + 0.5 * k);
  const phases = frequencies.map((_, k) => ((k % 4) * Math.PI) / 2);
  const session = { frequencies, phases, channels: 8, duration: 0.64, response: 0.6 };
  const [users, counts] = [
    [0, 1, 2, 3, 4, 5, 6, 7],
    [0, 1, 2, 5],
  ];
  const people = [101, 102, 103, 104, 105].map((person) => simulate({ ...session, person, blocks: 5 }));

  /** @type {(method: Method, borrows: boolean, blocks: number, person: number) => number} */
  const accuracy = (method, borrows, blocks, person) => {
    const calibration = blocks > 0 ? simulate({ ...session, person, blocks }) : null;
    const model = fit({ method, sampleRate: 250, frequencies, phases, window: 0.5 }, calibration, {
      others: borrows ? people : undefined,
    });
    const test = simulate({ ...session, person, blocks: 10, seed: 1 });
    const right = epochsOf(test).filter((epoch, index) => model.predict(epoch).label === test.labels[index]);
    model.free();
    return right.length / test.labels.length;
  };
  const shown = ["auto", "cca", "ms-ecca", "etrca", "tdca", "ms-ecca+ms-etrca", "cssft", "gtrca", "lst"];
  const rows = methods()
    .filter(({ name }) => shown.includes(name))
    .map(({ name, trialsPerTarget, otherPeople }) => {
      const mean = (/** @type {number} */ blocks) =>
        users.reduce((sum, person) => sum + accuracy(name, otherPeople > 0, blocks, person), 0) /
        users.length;
      return [
        `\`${name}\``,
        ...counts.map((blocks) => cell(blocks >= trialsPerTarget ? mean(blocks) : undefined)),
      ];
    });
  printTable(["Method (simulated EEG)", ...counts.map((blocks) => `${blocks} blocks`)], rows);
}

await init();
if (hasRecordings) realEeg();
else console.log("The real recordings are absent; SSVEP_DATA names their folder.\n");
simulatedPeople();
