// What a recorded session typed and decided, and how much of that was right.

import { meanAccuracy } from "ssvep-wasm";
import { element, makeNote, makeTable } from "../../ui/dom.js";
import { counted, percent, short } from "../text.js";
import type { Attempt, Session } from "../work/session.js";

const nameOf = ({ names }: Attempt, target: number): string => {
  const name = names[target] ?? `target ${target + 1}`;
  return name.trim() || "␣";
};

export function sessionParts({ attempts, text }: Session): HTMLElement[] {
  const decided = attempts.flatMap((attempt) =>
    attempt.decision ? { ...attempt, ...attempt.decision } : [],
  );
  const keys = decided.flatMap((one) => (one.label === undefined ? [] : nameOf(one, one.label)));
  const scored = decided.filter(({ cue, label }) => cue !== undefined && label !== undefined);
  const [correct, trials] = [scored.filter(({ cue, label }) => cue === label).length, scored.length];
  const score = (): string => {
    const { mean, interval } = meanAccuracy([{ correct, trials }]);
    const span = interval?.map(percent).join(" to ") ?? "";
    return `Of the selections with a cue, ${correct} of ${trials} were right: ${percent(mean)}, with a 95% interval of ${span}.`;
  };
  const rows = decided.map((one) => [
    one.time.toFixed(1),
    one.cue === undefined ? "" : nameOf(one, one.cue),
    one.label === undefined ? "nothing" : nameOf(one, one.label),
    one.cue === undefined || one.label === undefined ? "" : one.cue === one.label ? "yes" : "no",
    percent(one.confidence),
    short(one.window),
  ]);
  const headings = ["Time (s)", "Cued", "Selected", "Right", "Confidence", "Window (s)"];
  const line = (title: string, words: string): HTMLElement =>
    element("p", {}, `${title}: `, element("strong", {}, words));
  return [
    element("h2", {}, "Session"),
    ...(text ? [line("Typed", text)] : []),
    line("Keys selected", keys.join(" ") || "none"),
    makeNote(
      `${counted(attempts.length, "trial")}, of which ${keys.length} ended in a selection. ` +
        (trials > 0 ? score() : "No selection had a cue, so none can be scored."),
      "",
    ),
    ...(rows.length > 0 ? [makeTable("Decisions", headings, rows)] : []),
  ];
}
