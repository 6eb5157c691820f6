// Every person and method in one table, at one window.

import { element, makeSelect, makeTable, makeTitleRow } from "../../ui/dom.js";
import { type Comparison, type Entry, PENDING } from "../comparison.js";
import { percent } from "../text.js";
import { captionOf, chanceOf, fastest, scoreOf } from "./scores.js";

export class People {
  readonly element: HTMLElement;
  readonly #comparison: Comparison;
  readonly #window: HTMLSelectElement;
  readonly #body = element("div", { className: "column" });
  /** Until the user chooses, the table follows the window with the highest ITR. */
  #isChosen = false;

  constructor(comparison: Comparison) {
    this.#comparison = comparison;
    const windows = comparison.settings.windows.map((seconds) => `${seconds} s`);
    this.#window = makeSelect("Window by person", windows, () => {
      this.#isChosen = true;
      this.show();
    });
    const title = makeTitleRow("h2", "By person", this.#window);
    this.element = element("section", { className: "card" }, title, this.#body);
  }

  show(): void {
    const comparison = this.#comparison;
    const { groups, settings } = comparison;
    if (!this.#isChosen)
      this.#window.selectedIndex = settings.windows.indexOf(fastest(comparison, groups[0] ?? []).window);
    const window = settings.windows[this.#window.selectedIndex] ?? 0;
    const row = (name: string, group: readonly Entry[]): string[] => [
      name,
      ...settings.contenders.flatMap((contender) => {
        const score = scoreOf(comparison, group, { contender, window });
        if (typeof score !== "string") return [percent(score.accuracy), score.pooledItr.toFixed(1)];
        // The reason is in the table of results.
        return [score === PENDING ? score : "–", ""];
      }),
      percent(chanceOf(group).bound),
    ];
    const headings = [
      "Person",
      ...settings.contenders.flatMap(({ name }) => [name, "bit/min"]),
      "p < 0.05 above",
    ];
    const tableOf = (group: readonly Entry[]): HTMLElement => {
      const rows = group.map((entry) => row(entry.name, [entry]));
      return makeTable("People", headings, rows, group.length > 1 ? row(captionOf(group), group) : undefined);
    };
    this.#body.replaceChildren(...groups.map(tableOf));
  }
}
