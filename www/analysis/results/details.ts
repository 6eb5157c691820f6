// One person, method and window from close up, and the model that they give.

import {
  download,
  element,
  makeButton,
  makeNote,
  makeSelect,
  makeTable,
  makeTitleRow,
} from "../../ui/dom.js";
import type { Comparison, Entry, Setting } from "../comparison.js";
import { explain } from "../messages.js";
import { percent, stemOf } from "../text.js";
import { computing } from "../work/lanes.js";
import { confusionPlot, patternPlots, spectraPlot } from "./pictures.js";
import { captionOf, fastest, subtitleOf } from "./scores.js";

export class Details {
  readonly element: HTMLElement;
  readonly #comparison: Comparison;
  readonly #choices: Record<"person" | "method" | "window", HTMLSelectElement>;
  readonly #figures = element("div", { className: "figures" });
  readonly #save = makeButton("Export model", () => undefined);
  #inspecting = new AbortController();

  constructor(comparison: Comparison) {
    const { entries, settings } = (this.#comparison = comparison);
    const menu = (label: string, choices: string[]): HTMLSelectElement =>
      makeSelect(label, choices, () => {
        this.#show();
      });
    const { person, method, window } = (this.#choices = {
      person: menu(
        "Person",
        entries.map(({ name }) => name),
      ),
      method: menu(
        "Method",
        settings.contenders.map(({ name }) => name),
      ),
      window: menu(
        "Window",
        settings.windows.map((seconds) => `${seconds} s`),
      ),
    });
    const best = fastest(comparison, entries.slice(0, 1));
    [method.value, window.value] = [best.contender.name, `${best.window} s`];
    this.#save.title = "Fitted on all of this person's trials, for load()";
    const title = makeTitleRow("h2", "Details", person, method, window, this.#save);
    this.element = element("section", { className: "card" }, title, this.#figures);
    this.#show();
  }

  #show(): void {
    const { entries, settings } = this.#comparison;
    const entry = entries[this.#choices.person.selectedIndex];
    const contender = settings.contenders[this.#choices.method.selectedIndex];
    const window = settings.windows[this.#choices.window.selectedIndex];
    if (!entry || !contender || !window) return;
    this.#inspecting.abort();
    this.#save.disabled = true;
    const result = this.#comparison.result(entry, { contender, window });
    if (typeof result === "string") {
      this.#figures.replaceChildren(makeNote(result, "problem"));
      return;
    }
    const subtitle = `${subtitleOf([entry])}, ${contender.name}, ${window} s`;
    const blocks = result.blocks.map(({ block, accuracy, correct, trials, itr }) => [
      String(block),
      percent(accuracy),
      `${correct} of ${trials}`,
      itr.toFixed(1),
    ]);
    const mean = ["Mean", "", "", result.itr.toFixed(1)];
    this.#figures.replaceChildren(
      makeTable("Blocks", ["Block", "Accuracy", "Correct", "ITR (bit/min)"], blocks, mean),
      confusionPlot(entry.person, result, subtitle),
    );
    void this.#inspect(entry, { contender, window }, subtitle);
  }

  async #inspect(entry: Entry, setting: Setting, subtitle: string): Promise<void> {
    const { signal } = (this.#inspecting = new AbortController());
    const [comparison, { contender }] = [this.#comparison, setting];
    const status = this.#figures.appendChild(makeNote("Fitting on all trials…", "muted"));
    try {
      // The longest window that works gives the finest spectra.
      const works = (window: number): boolean =>
        typeof comparison.result(entry, { contender, window }) !== "string";
      const spectraWindow = comparison.settings.windows.findLast(works) ?? setting.window;
      const job = comparison.job(entry, setting);
      const { spectra, patterns, isPerTarget, model } = await computing.run(
        "inspect",
        { job, spectraWindow },
        { signal },
      );
      status.before(spectraPlot(entry.person, spectra, `${captionOf([entry])}, ${spectraWindow} s`));
      if (patterns) status.replaceWith(...patternPlots(entry, patterns, isPerTarget, subtitle));
      else status.textContent = `${contender.name} keeps no spatial filter, so it has no patterns to show.`;
      this.#save.disabled = false;
      this.#save.onclick = () => {
        download(`${stemOf(entry.name)}-${contender.name.replaceAll(" ", "-")}.ssvep-model`, model);
      };
    } catch (error) {
      status.textContent = explain(error);
    }
  }
}
