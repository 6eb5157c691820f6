// One person, method and window from close up, and the model that they give.

import type { Method } from "ssvep-wasm";
import { type Comparison, type Entry, jobOf } from "../comparison.js";
import { download, element } from "../../ui/dom.js";
import { button, select, table } from "../dom.js";
import { messageOf, stemOf } from "../text.js";
import { computing } from "../work/lanes.js";
import { confusionPlot, patternsPlot, spectraPlot } from "./pictures.js";
import { captionOf, cellsOf, percent, resultOf, SCORE_HEADINGS, scoreOf } from "./scores.js";

export class Details {
  readonly element: HTMLElement;
  readonly #comparison: Comparison;
  readonly #choices: Record<"person" | "method" | "window", HTMLSelectElement>;
  readonly #people = element("div");
  readonly #figures = element("div", { className: "figures" });
  readonly #save = button("Export model", () => undefined);
  #inspecting = new AbortController();

  constructor(comparison: Comparison) {
    const { entries, settings } = (this.#comparison = comparison);
    const show = (): void => {
      this.#show();
    };
    const { person, method, window } = (this.#choices = {
      person: select(
        "Person",
        entries.map(({ name }) => name),
        show,
      ),
      method: select("Method", settings.methods, show),
      window: select(
        "Window",
        settings.windows.map((seconds) => `${seconds} s`),
        show,
      ),
    });
    [method.selectedIndex, window.selectedIndex] = fastest(comparison);
    this.#save.title = "Fitted on all of this person's trials, for load()";
    const title = element(
      "div",
      { className: "row" },
      element("h2", {}, "Details"),
      person,
      method,
      window,
      this.#save,
    );
    this.element = element("section", { className: "card" }, title, this.#people, this.#figures);
    show();
  }

  #show(): void {
    const { entries, settings } = this.#comparison;
    const windowIndex = this.#choices.window.selectedIndex;
    const [entry, window] = [entries[this.#choices.person.selectedIndex], settings.windows[windowIndex]];
    if (!entry || !window) return;
    const method = this.#choices.method.value as Method;
    this.#inspecting.abort();
    this.#save.disabled = true;
    if (entries.length > 1) {
      const rows = entries.map((one) => [one.name, ...cellsOf(scoreOf([one], method, windowIndex))]);
      this.#people.replaceChildren(table("People", ["Person", ...SCORE_HEADINGS], rows));
    }
    const result = resultOf(entry, method, windowIndex);
    if (typeof result === "string") {
      this.#figures.replaceChildren(element("p", { className: "problem" }, result));
      return;
    }
    const subtitle = `${captionOf([entry])}, ${method}, ${window} s`;
    const blocks = result.blocks.map(({ block, accuracy, correct, trials, itr }) => [
      String(block),
      percent(accuracy),
      `${correct} of ${trials}`,
      itr.toFixed(1),
    ]);
    this.#figures.replaceChildren(
      table("Blocks", ["Block", "Accuracy", "Correct", "ITR (bit/min)"], blocks),
      confusionPlot(entry.person, result, subtitle),
    );
    void this.#inspect(entry, method, window, subtitle);
  }

  async #inspect(entry: Entry, method: Method, window: number, subtitle: string): Promise<void> {
    const { signal } = (this.#inspecting = new AbortController());
    const note = this.#figures.appendChild(element("p", { className: "muted" }, "Fitting on all trials…"));
    try {
      const job = jobOf(this.#comparison, entry, method);
      // The longest window that works gives the finest spectra.
      const works = (_: number, index: number): boolean => typeof resultOf(entry, method, index) !== "string";
      const spectraWindow = job.settings.windows.findLast(works) ?? window;
      const { spectra, patterns, model } = await computing.run(
        "inspect",
        { job, window, spectraWindow },
        { signal },
      );
      note.before(spectraPlot(entry.person, spectra, `${captionOf([entry])}, ${spectraWindow} s`));
      if (patterns) note.replaceWith(patternsPlot(entry.person, patterns, subtitle));
      else note.textContent = `${method} keeps no spatial filter, so it has no patterns to show.`;
      this.#save.disabled = false;
      this.#save.onclick = () => {
        download(`${stemOf(entry.name)}-${method}.ssvep-model`, model);
      };
    } catch (error) {
      note.textContent = messageOf(error);
    }
  }
}

/** The places of the method and the window with the highest ITR. */
function fastest({ entries, settings }: Comparison): [method: number, window: number] {
  const all = settings.methods.flatMap((method, methodIndex) =>
    settings.windows.map((_, windowIndex) => {
      const score = scoreOf(entries, method, windowIndex);
      return { methodIndex, windowIndex, itr: typeof score === "string" ? -1 : score.itr };
    }),
  );
  const { methodIndex, windowIndex } = all.reduce((best, next) => (next.itr > best.itr ? next : best));
  return [methodIndex, windowIndex];
}
