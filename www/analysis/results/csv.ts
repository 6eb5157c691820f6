// Every result as one table: the mean, each person, and each of their blocks.

import type { BlockOutcome, Chance } from "ssvep-wasm";
import type { Comparison, Entry } from "../comparison.js";
import { chanceOf, type Score, scoreOf } from "./scores.js";

const HEADINGS = [
  ...["person", "simulated", "method", "window_s", "block", "trials", "correct"],
  ...["accuracy", "accuracy_low", "accuracy_high", "itr_bits_per_min", "itr_low", "itr_high", "problem"],
  ...["mean_block_itr", "mean_block_itr_low", "mean_block_itr_high", "chance", "chance_bound"],
] as const;

type Cell = string | number | undefined;
type Row = Partial<Record<(typeof HEADINGS)[number], Cell>>;

/** A spreadsheet would run text that starts like a formula, unless an apostrophe comes first. */
function field(cell: Cell): string {
  if (typeof cell !== "string") return String(cell ?? "");
  return `"${cell.replace(/^(?=\s*[=+\-@]|[\t\r])/, "'").replaceAll('"', '""')}"`;
}

function overall(score: Score | string, chance: Chance): Row {
  if (typeof score === "string") return { problem: score };
  return {
    trials: score.trials,
    correct: score.correct,
    accuracy: score.accuracy,
    accuracy_low: score.accuracyInterval?.[0],
    accuracy_high: score.accuracyInterval?.[1],
    itr_bits_per_min: score.pooledItr,
    itr_low: score.pooledItrInterval?.[0],
    itr_high: score.pooledItrInterval?.[1],
    mean_block_itr: score.itr,
    mean_block_itr_low: score.itrInterval?.[0],
    mean_block_itr_high: score.itrInterval?.[1],
    chance: chance.level,
    chance_bound: chance.bound,
  };
}

const ofBlock = ({ itr, ...counts }: BlockOutcome): Row => ({ ...counts, itr_bits_per_min: itr });

export function toCsv(comparison: Comparison): string {
  const rowsOf = (person: string, group: readonly Entry[]): Row[] => {
    const [chance, simulated] = [
      chanceOf(group),
      group.some((entry) => entry.person.simulated) ? "yes" : "no",
    ];
    return comparison.grid.flatMap((setting) => {
      const results = group.length === 1 ? group.map((entry) => comparison.result(entry, setting)) : [];
      const blocks = results.flatMap((result) => (typeof result === "string" ? [] : result.blocks));
      const rows = [
        { block: "all", ...overall(scoreOf(comparison, group, setting), chance) },
        ...blocks.map(ofBlock),
      ];
      return rows.map((row) => ({
        person,
        simulated,
        method: setting.contender.name,
        window_s: setting.window,
        ...row,
      }));
    });
  };
  const { entries } = comparison;
  const mean = entries.length > 1 ? rowsOf("mean", entries) : [];
  const rows = [...mean, ...entries.flatMap((entry) => rowsOf(entry.name, [entry]))];
  const lines = rows.map((row) => HEADINGS.map((heading) => field(row[heading])).join());
  // The byte-order mark makes Excel read UTF-8.
  return `\ufeff${[HEADINGS.join(), ...lines].join("\r\n")}\r\n`;
}
