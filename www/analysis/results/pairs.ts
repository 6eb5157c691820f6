// Whether one method is better than another, by tests that pair their results.

import { pairedTest } from "ssvep-wasm";
import { element, makeNote, makeSelect, makeTable, makeTitleRow } from "../../ui/dom.js";
import type { Comparison, Entry } from "../comparison.js";
import { captionOf, fastest, outcomesOf, spanOf } from "./scores.js";

const pOf = (p: number): string => (p < 0.001 ? "< 0.001" : p.toFixed(3));

export class Pairs {
  readonly element: HTMLElement;
  readonly #comparison: Comparison;
  readonly #menus: Record<"first" | "second" | "window", HTMLSelectElement>;
  readonly #body = element("div");

  constructor(comparison: Comparison) {
    const { settings, groups } = (this.#comparison = comparison);
    const menu = (label: string, choices: string[]): HTMLSelectElement =>
      makeSelect(label, choices, () => {
        this.#show();
      });
    const names = settings.contenders.map(({ name }) => name);
    const { first, second, window } = (this.#menus = {
      first: menu("First of the pair", names),
      second: menu("Second of the pair", names),
      window: menu(
        "Window of the pair",
        settings.windows.map((seconds) => `${seconds} s`),
      ),
    });
    second.selectedIndex = 1;
    window.selectedIndex = settings.windows.indexOf(fastest(comparison, groups[0] ?? []).window);
    this.element = element(
      "section",
      { className: "card" },
      makeTitleRow("h2", "Paired test", first, "against", second, window),
      this.#body,
      makeNote(
        "McNemar's exact test over trials speaks of these recordings. Wilcoxon's signed-rank test over people " +
          "speaks of people in general, and needs six to reach 0.05. Neither is corrected for trying many pairs.",
      ),
    );
    this.#show();
  }

  #show(): void {
    const { settings, groups } = this.#comparison;
    const { first, second, window } = this.#menus;
    const seconds = settings.windows[window.selectedIndex] ?? 0;
    const row = (group: readonly Entry[]): string[] => {
      const [ofFirst = "", ofSecond = ""] = [first, second].map(({ selectedIndex }) => {
        const contender = settings.contenders[selectedIndex];
        return contender && outcomesOf(this.#comparison, group, { contender, window: seconds });
      });
      if (typeof ofFirst === "string") return [captionOf(group), ofFirst];
      if (typeof ofSecond === "string") return [captionOf(group), ofSecond];
      const { onlyFirst, onlySecond, pOverTrials, difference, pOverPeople } = pairedTest(
        group.map(({ person: { labels } }, index) => ({
          labels,
          first: ofFirst[index]?.predictions ?? [],
          second: ofSecond[index]?.predictions ?? [],
        })),
      );
      return [
        captionOf(group),
        ...[onlyFirst, onlySecond].map(String),
        pOf(pOverTrials),
        (100 * difference.mean).toFixed(1),
        spanOf(
          difference.interval?.map((end) => Math.min(Math.max(end, -1), 1)),
          100,
        ),
        pOverPeople === undefined ? "–" : pOf(pOverPeople),
      ];
    };
    const headings = [
      "Whose",
      ...[first, second].map(({ value }) => `Only ${value} right`),
      ...["p over trials", "Difference (points)", "95% interval", "p over people"],
    ];
    this.#body.replaceChildren(makeTable("Paired test", headings, groups.map(row)));
  }
}
