// What to check when a result is no better than guessing.

import { element, makeNote } from "../../ui/dom.js";
import type { Comparison, Entry } from "../comparison.js";
import { agrees } from "../proposal.js";
import { needsLockedPhase } from "../methods.js";
import { short } from "../text.js";
import { beatsChance, chanceOf, scoreOf } from "./scores.js";

const USUAL_CAUSES = [
  "Timing: an event may mark a cue that comes seconds before the flicker. Set “Latency (s)” to when the response begins.",
  "Targets: each event or label must have its own target's frequency, and the rate must be right.",
  "Signal: the channels must include the back of the head, and “Signal-to-noise” should show the frequencies.",
  "Amount: a weak response needs longer windows, and calibrated methods need several trials of each target.",
];

/** Nothing if every result so far is above chance. */
export function adviceOn(comparison: Comparison, group: readonly Entry[]): HTMLElement[] {
  const verdicts = group.map((entry) => {
    const chance = chanceOf([entry]);
    const scored = comparison.grid.flatMap((setting) => {
      const score = scoreOf(comparison, [entry], setting);
      return typeof score === "string" ? [] : { ...setting, isAbove: beatsChance(score, chance) };
    });
    const failed = scored.filter(({ isAbove }) => !isAbove);
    // Of many settings, one can beat chance by luck.
    return { entry, failed, isHopeless: failed.length > 0.8 * scored.length };
  });
  const failing = verdicts.filter(({ failed }) => failed.length > 0);
  if (failing.length === 0) return [];
  const hopeless = failing.flatMap(({ entry, isHopeless }) => (isHopeless ? entry.name : []));
  const clues = failing.flatMap(({ entry, failed }) => {
    const needsPhase = failed.some(({ contender }) => needsLockedPhase(contender.options.method));
    const found = cluesIn(entry, Math.max(...comparison.settings.windows), needsPhase);
    return found.map((clue) => (group.length > 1 ? `${entry.name}: ${clue}` : clue));
  });
  const title =
    hopeless.length > 0
      ? `No better than chance: ${hopeless.join(", ")}. What to check`
      : "Some results are no better than chance. What to check";
  const items = [...clues, ...USUAL_CAUSES].map((text) => element("li", {}, text));
  const summary = element("summary", { className: "question" }, title);
  const list = element("ul", { className: "small" }, ...items);
  const offer =
    hopeless.length > 0 && clues.length > 0
      ? [makeNote("“Use these settings”, above, applies what was found.")]
      : [];
  return [element("details", { id: "advice", open: hopeless.length > 0 }, summary, list, ...offer)];
}

/** Where the settings contradict what a search of the EEG found. */
function cluesIn({ person, found, stated }: Entry, longestWindow: number, needsPhase: boolean): string[] {
  const responses =
    found?.codes.flatMap(({ label, finding: { response } }) => (response ? { label, ...response } : [])) ??
    [];
  if (responses.length === 0) return found ? ["A search of the EEG found no response to any event."] : [];
  const [start, end] = [
    Math.min(...responses.map((one) => one.start)),
    Math.max(...responses.map((one) => one.end)),
  ];
  const [from, to] = [person.latency, person.latency + longestWindow];
  const isMistimed = Math.min(end, to) - Math.max(start, from) < 0.7 * longestWindow;
  const wrong = responses.flatMap(({ label, frequency }) => {
    const given = stated.get(label)?.frequency;
    return given && !agrees(frequency, given, end - start)
      ? `${label} is given ${short(given)} Hz but responds at ${short(frequency)} Hz`
      : [];
  });
  return [
    isMistimed &&
      `The response lasts from ${start.toFixed(1)} to ${end.toFixed(1)} s after the event, but the windows cover ${short(from)} to ${short(to)} s.`,
    wrong.length > 0 && `Code ${wrong.join("; ")}.`,
    needsPhase &&
      !responses.some(({ locked }) => locked) &&
      "The response's phase differs from trial to trial, which defeats most calibrated methods. Choose the set “Any phase”.",
  ].filter((clue) => clue !== false);
}
