// Every result as one table: the mean, each person, and each of their blocks.

import type { Comparison, Entry } from "../comparison.js";
import { resultOf, type Score, scoreOf } from "./scores.js";

type Cell = string | number | undefined;

const HEADINGS =
  "person,simulated,method,window_s,block,trials,correct,accuracy,accuracy_low,accuracy_high," +
  "itr_bits_per_min,itr_low,itr_high,problem";

/** A spreadsheet would run text that starts like a formula, unless an apostrophe comes first. */
function field(cell: Cell): string {
  if (typeof cell !== "string") return String(cell ?? "");
  return `"${cell.replace(/^(?=\s*[=+\-@]|[\t\r])/, "'").replaceAll('"', '""')}"`;
}

function figures(score: Score | string): Cell[] {
  if (typeof score === "string") return [...Array<Cell>(8).fill(undefined), score];
  const { trials, correct, accuracy, accuracyInterval, itr, itrInterval } = score;
  const none = [undefined, undefined];
  return [trials, correct, accuracy, ...(accuracyInterval ?? none), itr, ...(itrInterval ?? none), undefined];
}

export function toCsv({ settings, entries }: Comparison): string {
  const rowsOf = (name: string, group: Entry[]): Cell[][] =>
    settings.methods.flatMap((method) =>
      settings.windows.flatMap((window, index) => {
        const setting = [name, group.some(({ person }) => person.simulated) ? "yes" : "no", method, window];
        const results = group.length === 1 ? group.map((entry) => resultOf(entry, method, index)) : [];
        const blocks = results.flatMap((result) => (typeof result === "string" ? [] : result.blocks));
        const overall = [...setting, "all", ...figures(scoreOf(group, method, index))];
        return [overall, ...blocks.map((block) => [...setting, block.block, ...figures(block)])];
      }),
    );
  const mean = entries.length > 1 ? rowsOf("mean", entries) : [];
  const rows = [...mean, ...entries.flatMap((entry) => rowsOf(entry.name, [entry]))];
  // The byte-order mark makes Excel read UTF-8.
  return `\ufeff${[HEADINGS, ...rows.map((row) => row.map(field).join(","))].join("\r\n")}\r\n`;
}
