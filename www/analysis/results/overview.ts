// Every method and window at a glance: the curves and the table.

import {
  download,
  element,
  makeButton,
  makeNote,
  makeSelect,
  makeTable,
  makeTitleRow,
} from "../../ui/dom.js";
import type { Comparison, Entry } from "../comparison.js";
import { linePlot, type Series } from "../plots/lines.js";
import { writeRun } from "../run-file.js";
import { percent } from "../text.js";
import { adviceOn } from "./advice.js";
import { toCsv } from "./csv.js";
import { captionOf, cellsOf, chanceOf, headingsFor, peekedAt, scoreOf, subtitleOf } from "./scores.js";

export class Overview {
  readonly element: HTMLElement;
  readonly #comparison: Comparison;
  readonly #groups: (readonly Entry[])[];
  readonly #whose: HTMLSelectElement;
  readonly #body = element("div", { className: "column" });

  constructor(comparison: Comparison) {
    const { entries, groups } = (this.#comparison = comparison);
    this.#groups = [...groups.filter((group) => group.length > 1), ...entries.map((entry) => [entry])];
    this.#whose = makeSelect("Whose results", this.#groups.map(captionOf), () => {
      this.show();
    });
    const saveRun = makeButton("Export run (.json)", () => {
      download("run.ssvep-analysis.json", writeRun(comparison), "application/json");
    });
    saveRun.title = "Every setting and result. Drop it here with the recordings to repeat the run.";
    const saveTable = makeButton("Export table (.csv)", () => {
      download("results.csv", toCsv(comparison), "text/csv");
    });
    const title = makeTitleRow("h2", "Results", this.#whose, saveRun, saveTable);
    this.element = element("section", { className: "card" }, title, this.#body);
  }

  show(): void {
    const comparison = this.#comparison;
    const group = this.#groups[this.#whose.selectedIndex] ?? [];
    const scored = comparison.grid.map((setting) => ({
      ...setting,
      score: scoreOf(comparison, group, setting),
    }));
    const curves = (measure: "accuracy" | "pooledItr", scale: number): Series[] =>
      comparison.settings.contenders.map((own) => ({
        name: own.name,
        points: scored.flatMap(({ contender, window, score }) => {
          if (contender !== own || typeof score === "string") return [];
          const ends = score[`${measure}Interval`];
          return {
            x: window,
            y: scale * score[measure],
            interval: ends && [scale * ends[0], scale * ends[1]],
          };
        }),
      }));

    const chance = chanceOf(group);
    const levels = [
      { name: `chance, ${percent(chance.level)}`, y: 100 * chance.level },
      { name: `p < 0.05 above ${percent(chance.bound)}`, y: 100 * chance.bound },
    ];
    const subtitle = `${subtitleOf(group)}, with 95% intervals over ${group.length > 1 ? "people" : "trials"}`;
    const labels = { subtitle, x: "Window (s)" };
    const plots = (): HTMLElement[] => [
      linePlot({ ...labels, title: "Accuracy", y: "%" }, curves("accuracy", 100), { y: [0, 100], levels }),
      linePlot({ ...labels, title: "Information transfer rate", y: "bit/min" }, curves("pooledItr", 1)),
    ];
    const hasScores = scored.some(({ score }) => typeof score !== "string");
    const rows = scored.map(({ contender, window, score }) => [
      contender.name,
      String(window),
      ...cellsOf(score, chance),
    ]);
    const [best] = scored
      .flatMap(({ score, ...setting }) => (typeof score === "string" ? [] : { ...setting, ...score }))
      .sort((a, b) => b.accuracy - a.accuracy || a.window - b.window);
    this.#body.replaceChildren(
      makeNote(
        best
          ? `Most accurate: ${best.contender.name} at ${best.window} s, with ${percent(best.accuracy)}.`
          : "",
        "",
      ),
      ...this.#caveats(group).map((text) => makeNote(text, "question small")),
      ...(comparison.isRunning ? [] : adviceOn(comparison, group)),
      element("div", { className: "figures" }, ...(hasScores ? plots() : [])),
      makeTable("Results", ["Method", "Window (s)", ...headingsFor(group)], rows),
      makeNote(
        group.length > 1
          ? "Each person counts once in the mean, and each trial once in the pooled count. The two differ if people have unequal numbers of trials."
          : "",
      ),
    );
  }

  #caveats(group: readonly Entry[]): string[] {
    const { groups } = this.#comparison;
    const sizes = groups.map(([first]) => first?.person.frequencies.length);
    const peeked = peekedAt(group);
    const unseen = group.flatMap(({ name, person: { labels, frequencies } }) => {
      const [seen, all] = [new Set(labels).size, frequencies.length];
      return seen < all
        ? `${name} has trials of ${seen} of its ${all} targets, and each is decoded among all ${all}.`
        : [];
    });
    return [
      groups.length > 1 &&
        `The files have different numbers of targets (${sizes.join(", ")}), so each kind has its own mean. Choose whose results to see above.`,
      peeked &&
        `The ${peeked} were found on the trials that are scored here, so these figures may be too high. To confirm them, type the same settings for a new recording.`,
      ...unseen,
    ]
      .filter((text) => text !== false)
      .filter(Boolean);
  }
}
