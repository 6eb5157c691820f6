// The selector on the real recordings: what it types, how sure it is, and what it does in their pauses.

import { fitSelector } from "ssvep-wasm/decode";
import { blocksOf, mean, pausesOf, percentOf, person, SOURCES, stacked } from "../lib/people.js";
import { printTable } from "../lib/table.js";
import { runTrial } from "../lib/trials.js";

/** @typedef {import("ssvep-wasm").Decision} Decision */
/** @typedef {{ attended: (Decision & { right: boolean })[], resting: Decision[] }} Outcomes */

/** @type {(all: Outcomes[]) => Outcomes} */
const pooled = (all) => ({
  attended: all.flatMap(({ attended }) => attended),
  resting: all.flatMap(({ resting }) => resting),
});

/**
 * Calibrates each person on `count` blocks at five places, and runs the next four blocks and any pauses.
 * @type {(source: import("../lib/people.js").Source, count: number) => Outcomes}
 */
export function outcomes({ files, looks: [window, maxWindow] }, count) {
  const people = files.map(person).filter(({ blocks }) => blocks > count);
  const runs = people.flatMap((who) =>
    [0, 1, 2, 3, 4].slice(0, count > 0 ? 5 : 1).map((place) => {
      const first = Math.floor((place * who.blocks) / 5);
      const calibration = count > 0 ? stacked(blocksOf(who, first, count)) : null;
      const selector = fitSelector({ ...who.options, window }, calibration, { maxWindow });
      const run = (/** @type {import("ssvep-wasm").Epoch} */ epoch) =>
        runTrial(selector, epoch, who.options.sampleRate);
      const tested = blocksOf(who, first + count, count > 0 ? Math.min(4, who.blocks - count) : who.blocks);
      const attended = tested.map(({ epoch, label }) => {
        const decision = run(epoch);
        return { ...decision, right: decision.label === label };
      });
      const resting = pausesOf(who).map(run);
      selector.free();
      return { attended, resting };
    }),
  );
  return pooled(runs);
}

/** @type {(decision: Decision) => boolean} */
export const isSelected = ({ state }) => state === "selected";
/** @type {(decisions: Decision[]) => number} */
export const selectionsPerMinute = (decisions) =>
  (0.6 * percentOf(decisions, isSelected)) / mean(decisions.map(({ window }) => 0.14 + window));
/** @type {(value: number, digits?: number) => string} */
const cell = (value, digits = 0) => (Number.isNaN(value) ? "" : value.toFixed(digits));

export function onPeople() {
  const counts = [0, 1, 2, 4];
  const found = SOURCES.map((source) => ({
    ...source,
    byCount: counts.map((count) => outcomes(source, count)),
  }));
  const headings = ["No cues", "1 block", "2 blocks", "4 blocks"];

  printTable(
    ["False selections a minute", ...headings],
    found
      .filter(({ byCount }) => pooled(byCount).resting.length > 0)
      .map(({ name, byCount }) => [
        name,
        ...byCount.map(({ resting }) => cell(selectionsPerMinute(resting), 2)),
      ]),
  );
  printTable(
    ["Typed, %", "Longest look, s", ...headings, "Of those, right"],
    found.map(({ name, looks, byCount }) => [
      name,
      `${looks[1]}`,
      ...byCount.map(({ attended }) => cell(percentOf(attended, isSelected))),
      cell(percentOf(pooled(byCount).attended.filter(isSelected), ({ right }) => right)),
    ]),
  );

  const all = pooled(found.flatMap(({ byCount }) => byCount)).attended;
  const edges = [0, 0.7, 0.95, 0.99, 1.01];
  printTable(
    ["Stated confidence, mean %", "Right, %", "Trials"],
    edges.slice(1).map((edge, index) => {
      const bin = all.filter(({ confidence }) => confidence >= (edges[index] ?? 0) && confidence < edge);
      const stated = 100 * mean(bin.map(({ confidence }) => confidence));
      return [
        cell(stated, 1),
        cell(
          percentOf(bin, ({ right }) => right),
          1,
        ),
        `${bin.length}`,
      ];
    }),
  );
}
