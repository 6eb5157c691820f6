// Every result as one table: the mean, each person, and each of their blocks.

import type { BlockOutcome, Chance } from "ssvep-wasm";
import type { Comparison, Entry } from "../comparison.js";
import { SOFTWARE_VERSION } from "../run-file.js";
import { chanceOf, peekedAt, type Score, scoreOf } from "./scores.js";

const HEADINGS = [
  ...["person", "simulated", "method", "window_s", "block", "trials", "correct"],
  ...["accuracy", "accuracy_low", "accuracy_high", "itr_bits_per_min", "itr_low", "itr_high", "problem"],
  ...["mean_block_itr", "mean_block_itr_low", "mean_block_itr_high", "chance", "chance_bound"],
  ...["targets", "found_on_these_trials", "sample_rate", "latency_s", "frequencies", "phases", "channels"],
  ...["channels_left_out", "trials_left_out", "options", "gaze_shift_s", "calibration_blocks", "version"],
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

/** How one person's trials were made. Trials that were left out are named by their ids. */
function originOf({ person, saved }: Entry): Row {
  return {
    sample_rate: person.sampleRate,
    latency_s: person.latency,
    frequencies: person.frequencies.join(" "),
    phases: person.phases.join(" "),
    channels: person.channels.join("; "),
    channels_left_out: person.omitted.join("; "),
    trials_left_out: saved.leftOut.join(" "),
  };
}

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
        targets: group[0]?.person.frequencies.length,
        found_on_these_trials: peekedAt(group),
        ...(group.length === 1 && group[0] && originOf(group[0])),
        options: JSON.stringify(setting.contender.options),
        gaze_shift_s: comparison.settings.gazeShift ?? "default",
        calibration_blocks: comparison.settings.calibrationBlocks ?? "all",
        version: SOFTWARE_VERSION,
        ...row,
      }));
    });
  };
  const means = comparison.groups.flatMap((group) => (group.length > 1 ? rowsOf("mean", group) : []));
  const rows = [...means, ...comparison.entries.flatMap((entry) => rowsOf(entry.name, [entry]))];
  const lines = rows.map((row) => HEADINGS.map((heading) => field(row[heading])).join());
  // The byte-order mark makes Excel read UTF-8.
  return `\ufeff${[HEADINGS.join(), ...lines].join("\r\n")}\r\n`;
}
