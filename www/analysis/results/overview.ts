// Every method and window at a glance: the curves and the table.

import type { Comparison, Entry } from "../comparison.js";
import { download, element } from "../../ui/dom.js";
import { button, select, table } from "../dom.js";
import { linePlot, type Series } from "../plots/lines.js";
import type { Settings } from "../settings.js";
import { toCsv } from "./csv.js";
import { captionOf, cellsOf, SCORE_HEADINGS, scoreOf } from "./scores.js";

export function overview(comparison: Comparison): HTMLElement {
  const { settings, entries } = comparison;
  const groups = [...(entries.length > 1 ? [entries] : []), ...entries.map((entry) => [entry])];
  const body = element("div", { className: "column" });
  const show = (): void => {
    body.replaceChildren(...contents(settings, groups[whose.selectedIndex] ?? entries));
  };
  const whose = select("Whose results", groups.map(captionOf), show);
  const save = button("Export table (.csv)", () => {
    download("results.csv", toCsv(comparison), "text/csv");
  });
  show();
  const title = element("div", { className: "row" }, element("h2", {}, "Results"), whose, save);
  return element("section", { className: "card" }, title, body);
}

function contents({ methods, windows }: Settings, group: readonly Entry[]): HTMLElement[] {
  const scored = methods.map((method) => ({
    method,
    scores: windows.map((window, index) => ({ window, score: scoreOf(group, method, index) })),
  }));
  const curves = (measure: "accuracy" | "itr", scale: number): Series[] =>
    scored.map(({ method, scores }) => ({
      name: method,
      points: scores.flatMap(({ window, score }) => {
        if (typeof score === "string") return [];
        const ends = score[`${measure}Interval`];
        return { x: window, y: scale * score[measure], interval: ends && [scale * ends[0], scale * ends[1]] };
      }),
    }));
  const [accuracy, itr] = [curves("accuracy", 100), curves("itr", 1)];
  const subtitle = `${captionOf(group)}, with 95% intervals over ${group.length > 1 ? "people" : "blocks"}`;
  const plots = (): HTMLElement[] => [
    linePlot({ title: "Accuracy", subtitle, x: "Window (s)", y: "%" }, accuracy, 100),
    linePlot({ title: "Information transfer rate", subtitle, x: "Window (s)", y: "bit/min" }, itr),
  ];
  const rows = scored.flatMap(({ method, scores }) =>
    scores.map(({ window, score }) => [method, String(window), ...cellsOf(score)]),
  );
  return [
    element(
      "div",
      { className: "figures" },
      ...(accuracy.some(({ points }) => points.length > 0) ? plots() : []),
    ),
    table("Results", ["Method", "Window (s)", ...SCORE_HEADINGS], rows),
  ];
}
