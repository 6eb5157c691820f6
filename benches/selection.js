// False selections at rest, what is typed, and dynamic stopping. Arguments pick some of the tables.

import { benchmarkTargets, evaluate, fitSelector, init, itr, simulate } from "ssvep-wasm/decode";
import { fail } from "../scripts/lib/shell.js";
import { mean } from "./lib/people.js";
import { hasRecordings, openVep } from "./lib/recordings.js";
import { printChosen, printTable } from "./lib/table.js";
import { epochsOf, inBlocks, runTrial } from "./lib/trials.js";
import { onPeople } from "./selection/people.js";
import { closedEyes, statedRates } from "./selection/rest.js";

/** @typedef {import("ssvep-wasm").Decision & { right: boolean }} Result */
/** @typedef {import("./lib/trials.js").Blocked} Blocked */

const gazeShift = 0.5;

/** @type {(selector: import("ssvep-wasm").Selector, trials: Blocked, rate: number) => Result[]} */
const decode = (selector, trials, rate) =>
  epochsOf(trials).map((epoch, index) => {
    const decision = runTrial(selector, epoch, rate);
    return { ...decision, right: decision.label === trials.labels[index] };
  });

/**
 * Leaves one block out, for the selector and for each of its windows held fixed.
 * @param {string} name
 * @param {import("ssvep-wasm").Options} options
 * @param {Blocked} trials
 * @returns {string[]}
 */
function stopping(name, options, trials) {
  /** @type {number[]} */
  let windows = [];
  const blocks = [...new Set(trials.blocks)].map((held) => {
    const selector = fitSelector(
      options,
      inBlocks(trials, (block) => block !== held),
      { idle: false },
    );
    const results = decode(
      selector,
      inBlocks(trials, (block) => block === held),
      options.sampleRate,
    );
    windows = selector.windows;
    selector.free();
    return results;
  });
  /** @type {(results: Result[], measure: (result: Result) => number | boolean) => number} */
  const average = (results, measure) => mean(results.map((result) => Number(measure(result))));
  const fixed = evaluate(options, trials, { windows, gazeShift }).sweep.reduce((a, b) =>
    b.pooledItr > a.pooledItr ? b : a,
  );
  const all = blocks.flat();
  return [
    name,
    (100 * average(all, (r) => r.right)).toFixed(1),
    average(all, (r) => r.window).toFixed(2),
    itr(
      options.frequencies.length,
      average(all, (r) => r.right),
      average(all, (r) => r.window) + gazeShift,
    ).toFixed(0),
    fixed.pooledItr.toFixed(0),
  ];
}

function dynamicStopping() {
  const [real, simulated] = [openVep("plain"), { sampleRate: 250, ...benchmarkTargets() }];
  printTable(
    ["Data", "Right, %", "Mean look, s", "Bits a minute", "The same at the best fixed window"],
    [
      stopping("plain, 9 blocks", real.options, real.trials),
      stopping("simulated, 3 blocks", simulated, simulate({ blocks: 4 })),
    ],
  );
}

if (!hasRecordings) fail("the real recordings are absent; SSVEP_DATA names their folder");
await init();
printChosen(
  { rest: closedEyes, stated: statedRates, people: onPeople, stopping: dynamicStopping },
  process.argv.slice(2),
);
