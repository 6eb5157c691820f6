// The selector on the real recordings: what it types, how sure it is, and what it does at rest.

import { fitSelector } from "ssvep-wasm/decode";
import { blocksOf, HELD_OUT, mean, percentOf, person, SOURCES, stacked } from "../lib/people.js";
import { readNpy } from "../lib/recordings.js";
import { printTable } from "../lib/table.js";
import { epochsOf, runTrial } from "../lib/trials.js";

/** @typedef {import("ssvep-wasm").Decision & { right: boolean }} Outcome */

/**
 * The calibration's window and the last one, in seconds. The last is all that the trials allow.
 * @type {Record<string, [number, number]>}
 */
const WINDOWS = { ucsd: [0.6, 1.35], game: [0.6, 1.85], cursor1: [0.6, 1.05], exo: [2, 3.8] };

/**
 * Calibrates on `count` blocks at up to five places, and runs the next four blocks and any rest.
 * @param {string} source
 * @param {string} file
 * @param {number} count
 * @returns {{ attended: Outcome[], resting: import("ssvep-wasm").Decision[] }}
 */
export function outcomes(source, file, count) {
  const who = person(file);
  const [window, maxWindow] = WINDOWS[source] ?? [1, 1.05];
  const rest = source === "exo" ? epochsOf(readNpy(`people/${file}-rest.npy`)) : [];
  const runs = [0, 1, 2, 3, 4].slice(0, count > 0 ? 5 : 1).map((place) => {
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
    const resting = rest.map(run);
    selector.free();
    return { attended, resting };
  });
  return { attended: runs.flatMap((run) => run.attended), resting: runs.flatMap((run) => run.resting) };
}

/** @type {(decision: import("ssvep-wasm").Decision) => boolean} */
export const isSelected = ({ state }) => state === "selected";
/** @type {(value: number) => string} */
const cell = (value) => (Number.isNaN(value) ? "" : value.toFixed(0));

export function onPeople() {
  const found = SOURCES.map(({ name, files }) => ({
    name,
    files,
    byCount: [0, 1, 2, 4].map((count) => files.map((file) => outcomes(name, file, count))),
  }));

  const typing = found.flatMap(({ name, files, byCount }) => {
    /** @type {(title: string, chosen: string[]) => string[]} */
    const row = (title, chosen) => {
      const runs = byCount.map((people) => people.filter((_, index) => chosen.includes(files[index] ?? "")));
      const attended = runs.map((people) => people.flatMap((run) => run.attended));
      const each = (/** @type {number[]} */ values) => values.map((value) => cell(value) || "-").join(" / ");
      const resting = runs.map((people) =>
        percentOf(
          people.flatMap((run) => run.resting),
          isSelected,
        ),
      );
      return [
        title,
        each(attended.map((all) => percentOf(all, isSelected))),
        each(attended.map((all) => percentOf(all.filter(isSelected), ({ right }) => right))),
        name === "exo" ? each(resting) : "",
      ];
    };
    const heldOut = files.filter((file) => HELD_OUT.includes(file));
    const isMixed = heldOut.length > 0 && heldOut.length < files.length;
    const title = `${name}, ${(WINDOWS[name] ?? [1, 1.05]).join(" to ")} s`;
    return [row(title, files), ...(isMixed ? [row("of which held out", heldOut)] : [])];
  });
  printTable(["With 0 / 1 / 2 / 4 blocks", "Typed, %", "Of those, right", "Typed at rest"], typing);

  const edges = [0, 0.7, 0.95, 0.99, Infinity];
  const reliability = found.map(({ name, byCount }) => {
    const all = byCount.flat().flatMap((run) => run.attended);
    const bins = edges
      .slice(1)
      .map((edge, index) =>
        all.filter(({ confidence }) => confidence >= (edges[index] ?? 0) && confidence < edge),
      );
    const compared = (/** @type {Outcome[]} */ bin) =>
      bin.length === 0
        ? ""
        : `${cell(100 * mean(bin.map(({ confidence }) => confidence)))} : ${cell(percentOf(bin, ({ right }) => right))} (${bin.length})`;
    return [
      name,
      ...bins.map(compared),
      compared(all.filter((outcome) => isSelected(outcome) && outcome.confidence >= 0.95)),
    ];
  });
  printTable(
    ["Stated : right (trials)", "Under 70%", "70 to 95%", "95 to 99%", "Over 99%", "Selected at 95%"],
    reliability,
  );
}
