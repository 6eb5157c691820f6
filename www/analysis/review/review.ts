// One recording before it is decoded: its traces, its spectra and its response.

import { element, makeButton, makeNote, makeSelect, makeTitleRow, offer } from "../../ui/dom.js";
import type { Dataset } from "../data/dataset.js";
import { Latest } from "../latest.js";
import type { TrialMark } from "../plots/traces.js";
import { targetsOf } from "../targets.js";
import { counted } from "../text.js";
import type { Response, Signals } from "../work/reviewing.js";
import { powerPlot, snrPlots } from "./pictures.js";
import { sessionParts } from "./session.js";
import { Traces } from "./traces.js";

const ALL_CHANNELS = "All channels";

export class Review {
  readonly #redraw = (): void => {
    this.#draw();
  };
  readonly #signals = new Latest<Signals>(this.#redraw);
  readonly #response = new Latest<Response>(this.#redraw);
  readonly #traces = new Traces({
    toggleChannel: (name) => this.#dataset?.channels.toggle(name),
    keepTrial: (id, isKept) => this.#dataset?.keepTrials([id], isKept),
  });
  readonly #name = element("span", { className: "muted" });
  readonly #problem = makeNote("", "problem");
  readonly #findings = element("div", { className: "row" });
  readonly #channel = makeSelect("Channel shown", [], this.#redraw);
  readonly #kind = makeSelect("Power of", ["Single trials", "Mean trial (phase-locked)"], this.#redraw);
  readonly #figures = element("div", { className: "figures" });
  readonly #body = element(
    "div",
    { className: "column" },
    this.#traces.element,
    this.#findings,
    makeTitleRow("h3", "Spectrum and response", this.#channel, this.#kind),
    this.#figures,
  );
  readonly element = element(
    "section",
    { className: "card", id: "review", hidden: true },
    element("div", { className: "row" }, element("h2", {}, "Signals ", this.#name), ...this.#traces.controls),
    this.#problem,
    this.#body,
  );

  /** The card of a recorded session, which stands apart from the signals. */
  readonly session = element("section", { className: "card", id: "session", hidden: true });

  #dataset: Dataset | undefined;
  #drawn: Signals | undefined;
  #outliersShown = 0;

  get dataset(): Dataset | undefined {
    return this.#dataset;
  }

  /** Shows a recording as it now stands, and reads again only what has changed. */
  show(dataset: Dataset | undefined): void {
    if (dataset !== this.#dataset) {
      this.#signals.forget();
      this.#response.forget();
      this.#traces.scrollTo(0);
      this.#body.hidden = true;
    }
    this.#dataset = dataset;
    this.element.hidden = !dataset;
    this.element.ariaBusy = "false";
    const session = dataset?.description.session;
    this.session.hidden = !session;
    this.session.replaceChildren(...(session ? sessionParts(session) : []));
    if (!dataset) return;
    this.#name.textContent = dataset.caption;
    const recipe = dataset.validRecipe();
    if (!recipe) return;
    const { recording, trials } = dataset.description;
    const hints = { ...recipe.hints, pick: dataset.channels.listed, latency: trials?.latency };
    // Stored trials are trimmed to the longest window, and a continuous recording is whole.
    this.#signals.ask(recording ? { ...hints, latency: 0 } : [hints, recipe.longestWindow], (signal) =>
      dataset.read("screen", { ...recipe, hints }, signal),
    );
    if (trials)
      this.#response.ask([recipe, dataset.leftOut], (signal) =>
        dataset.read("measureResponse", recipe, signal),
      );
    else this.#response.forget();
    this.#draw();
  }

  #draw(): void {
    const [dataset, signals, response] = [this.#dataset, this.#signals.answer, this.#response.answer];
    if (!dataset) return;
    const isBusy =
      signals === undefined || (response === undefined && dataset.description.trials !== undefined);
    this.element.ariaBusy = String(isBusy);
    this.#problem.textContent = typeof signals === "string" ? signals : "";
    if (signals === undefined) return;
    this.#body.hidden = typeof signals === "string";
    if (typeof signals === "string") return;

    if (signals !== this.#drawn) this.#traces.showSignals((this.#drawn = signals), dataset.caption);
    const marks = marksOf(dataset, signals, typeof response === "object" ? response.outliers : []);
    this.#traces.mark(dataset.channels.kept, marks);
    // Until the new ones are ready the old findings and plots stay, so that the page does not jump.
    if (isBusy) return;
    this.#findings.replaceChildren(...this.#findingsOf(dataset, signals, marks));
    offer(this.#channel, [ALL_CHANNELS, ...dataset.channels.kept]);
    this.#kind.hidden = response === undefined;
    this.#figures.replaceChildren(...this.#plotsOf(dataset, signals, response));
  }

  #findingsOf(dataset: Dataset, { names, channels }: Signals, marks: readonly TrialMark[]): HTMLElement[] {
    const { kept } = dataset.channels;
    const faults = names.flatMap((name, row) => {
      const fault = channels[row]?.fault;
      return fault && kept.includes(name) ? [`${name} is ${fault}.`] : [];
    });
    const isHumming = channels.some(({ hum, amplitude, fault }) => fault !== "flat" && hum > amplitude);
    if (isHumming) faults.push("Mains hum, which the traces hide, is stronger than the EEG.");
    const outliers = marks.filter(({ isKept, isOutlier }) => isKept && isOutlier);
    if (outliers.length > 0) faults.push(`Unusual amplitude in ${counted(outliers.length, "trial")}.`);
    const showNext = (): void => {
      this.#traces.scrollTo(outliers[this.#outliersShown++ % outliers.length]?.start ?? 0);
    };
    const leaveOut = (): void => {
      dataset.keepTrials(
        outliers.map(({ id }) => id),
        false,
      );
    };
    const putBack = (): void => {
      dataset.keepTrials(dataset.leftOut, true);
    };
    return [
      faults.length > 0
        ? makeNote(faults.join(" "), "question")
        : makeNote("Nothing stands out in amplitude. Untick a channel or a trial to leave it out."),
      ...(outliers.length > 0
        ? [makeButton("Show next", showNext), makeButton("Leave them out", leaveOut)]
        : []),
      ...(dataset.leftOut.length > 0
        ? [makeButton(`Put ${counted(dataset.leftOut.length, "trial")} back`, putBack)]
        : []),
    ];
  }

  #plotsOf(dataset: Dataset, signals: Signals, response: Response | string | undefined): HTMLElement[] {
    const [{ trials }, caption] = [dataset.description, dataset.caption];
    const shown = this.#channel.selectedIndex > 0 ? [this.#channel.value] : dataset.channels.kept;
    const power = powerPlot(signals, shown, trials?.frequencies ?? [], caption);
    if (!trials || response === undefined) return [power];
    const snr = typeof response === "string" ? response : response.snr;
    if (typeof snr === "string") return [power, makeNote(snr, "problem")];
    const channels = trials.channels.flatMap((name, index) => (shown.includes(name) ? [index] : []));
    const kind = this.#kind.selectedIndex === 0 ? "single" : "averaged";
    const subtitle = `${caption}, ${kind} trials of ${Number(snr.window.toFixed(2))} s`;
    const sites = dataset.channels.sitesOf(trials.channels);
    return [power, ...snrPlots(snr, { kind, channels }, trials, sites, subtitle)];
  }
}

function marksOf(dataset: Dataset, { trialLength }: Signals, outliers: readonly number[]): TrialMark[] {
  const { trials } = dataset.description;
  if (!trials) return [];
  const [leftOut, unusual] = [new Set(dataset.leftOut), new Set(outliers)];
  const titles = new Map(targetsOf(trials).map(({ index, title }) => [index, title]));
  return trials.ids.map((id, index) => ({
    id,
    title: `#${index + 1} · ${titles.get(trials.labels[index] ?? 0) ?? ""}`,
    start: id * (trialLength ?? 1),
    length: trialLength ?? trials.shape[2],
    isKept: !leftOut.has(id),
    isOutlier: unusual.has(id),
  }));
}
