// Every method and window at a glance: the curves and the table.

import { download, element, makeButton, makeSelect, makeTable, makeTitleRow } from "../../ui/dom.js";
import type { Comparison, Entry } from "../comparison.js";
import { extent } from "../plots/figure.js";
import { linePlot, type Series } from "../plots/lines.js";
import { toCsv } from "./csv.js";
import { captionOf, cellsOf, chanceOf, percent, SCORE_HEADINGS, scoreOf } from "./scores.js";

export class Overview {
  readonly element: HTMLElement;
  readonly #comparison: Comparison;
  readonly #groups: (readonly Entry[])[];
  readonly #whose: HTMLSelectElement;
  readonly #body = element("div", { className: "column" });

  constructor(comparison: Comparison) {
    const { entries } = (this.#comparison = comparison);
    this.#groups = [...(entries.length > 1 ? [entries] : []), ...entries.map((entry) => [entry])];
    this.#whose = makeSelect("Whose results", this.#groups.map(captionOf), () => {
      this.show();
    });
    const save = makeButton("Export table (.csv)", () => {
      download("results.csv", toCsv(comparison), "text/csv");
    });
    const title = makeTitleRow("h2", "Results", this.#whose, save);
    this.element = element("section", { className: "card" }, title, this.#body);
  }

  show(): void {
    const comparison = this.#comparison;
    const group = this.#groups[this.#whose.selectedIndex] ?? comparison.entries;
    const { contenders, windows } = comparison.settings;
    const scored = comparison.grid.map((setting) => ({
      ...setting,
      score: scoreOf(comparison, group, setting),
    }));
    const curves = (measure: "accuracy" | "pooledItr", scale: number): Series[] =>
      contenders.map((own) => ({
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
    const subtitle = `${captionOf(group)}, with 95% intervals over ${group.length > 1 ? "people" : "blocks"}`;
    const [labels, x] = [{ subtitle, x: "Window (s)" }, extent(windows)];
    const plots = (): HTMLElement[] => [
      linePlot({ ...labels, title: "Accuracy", y: "%" }, curves("accuracy", 100), { x, y: [0, 100], levels }),
      linePlot({ ...labels, title: "Information transfer rate", y: "bit/min" }, curves("pooledItr", 1), {
        x,
      }),
    ];
    const hasScores = scored.some(({ score }) => typeof score !== "string");
    const rows = scored.map(({ contender, window, score }) => [
      contender.name,
      String(window),
      ...cellsOf(score, chance),
    ]);
    this.#body.replaceChildren(
      element("div", { className: "figures" }, ...(hasScores ? plots() : [])),
      makeTable("Results", ["Method", "Window (s)", ...SCORE_HEADINGS], rows),
    );
  }
}
