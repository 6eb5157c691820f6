// The card that shows what was found in the EEG, and offers to evaluate with it.

import type { CodeFinding } from "ssvep-wasm";
import { element, makeButton, makeNote, makeSelect, makeTable, makeTitleRow, offer } from "../ui/dom.js";
import type { Dataset } from "./data/dataset.js";
import { linePlot } from "./plots/lines.js";
import { writeWindows } from "./settings.js";
import { counted, short } from "./text.js";
import type { Search } from "./work/searching.js";
import { type Proposal, propose, windowsFor } from "./proposal.js";

const NOTHING_FOUND =
  "Fewer than two codes have a response of their own, so there is nothing to propose. Check that the " +
  "channels include the back of the head, that the rate is right, and that each target has its own code. " +
  "A response can also be too weak to find, and still be decoded once you give its frequency.";

interface Searched {
  dataset: Dataset;
  search: Search;
  proposal: Proposal | undefined;
}

export class Findings {
  readonly #file = makeSelect("File searched", [], () => {
    this.#draw();
  });
  readonly #accept: HTMLButtonElement;
  readonly #summary = makeNote("", "");
  readonly #body = element("div", { className: "figures" });
  readonly element: HTMLElement;
  #searched: Searched[] = [];
  #shown = "";

  /** `onAccept` is called once the proposals are in the fields. */
  constructor(onAccept: () => void) {
    const accept = (): void => {
      writeWindows(windowsFor(this.#proposals));
      for (const { dataset, proposal } of this.#searched) if (proposal) dataset.adopt(proposal);
      onAccept();
    };
    this.#accept = makeButton("Use these settings", accept, "primary");
    this.#accept.title = "Fills them in, and evaluates the chosen methods";
    const title = makeTitleRow("h2", "Found in the EEG", this.#file, this.#accept);
    this.element = element(
      "section",
      { className: "card", id: "findings", hidden: true },
      title,
      this.#summary,
      this.#body,
    );
  }

  get #proposals(): Proposal[] {
    return this.#searched.flatMap(({ proposal }) => proposal ?? []);
  }

  show(datasets: readonly Dataset[], isEvaluating: boolean): void {
    const waiting = datasets.filter(({ isSearching }) => isSearching).length;
    const done = datasets.flatMap((dataset) =>
      dataset.found ? { dataset, search: dataset.found, stated: dataset.stated() } : [],
    );
    const proposals = propose(done);
    this.#searched = done.map((file, index) => ({ ...file, proposal: proposals[index] }));
    this.element.hidden = waiting + done.length === 0;
    this.element.ariaBusy = String(waiting > 0);
    this.#accept.disabled = waiting > 0 || isEvaluating;
    this.#accept.hidden = this.#proposals.length === 0;
    this.#file.hidden = done.length < 2;
    offer(
      this.#file,
      done.map(({ dataset }) => dataset.name),
    );
    this.#summary.textContent = waiting > 0 ? `Searching ${counted(waiting, "file")}…` : this.#summarise();
    this.#draw();
  }

  #summarise(): string {
    const [proposals, all] = [this.#proposals, this.#searched];
    if (proposals.length === 0) return NOTHING_FOUND;
    const distinct = (of: (proposal: Proposal) => number): string =>
      [...new Set(proposals.map(of))].sort((a, b) => a - b).join(" or ");
    const lacking = all.flatMap(({ dataset, proposal }) => (proposal ? [] : dataset.name));
    return [
      `Proposed${all.length > 1 ? ` for ${counted(proposals.length, "file")}` : ""}:`,
      `${distinct(({ stimuli }) => stimuli.size)} targets, a latency of ${distinct(({ latency }) => latency)} s,`,
      `and windows of ${windowsFor(proposals).join(", ")} s.`,
      lacking.length > 0 ? `Nothing was found for ${lacking.join(", ")}.` : "",
    ].join(" ");
  }

  #draw(): void {
    const { dataset, search, proposal } = this.#searched[this.#file.selectedIndex] ?? {};
    const rows = search?.codes.map((code) => rowOf(code, proposal, Boolean(search.stored))) ?? [];
    const longest = proposal ? Math.max(...windowsFor(this.#proposals)) : 0;
    // Drawing again would move the table under the user's finger.
    const shown = JSON.stringify([dataset?.name, rows, proposal?.latency, longest]);
    if (shown === this.#shown) return;
    this.#shown = shown;
    this.#body.replaceChildren();
    if (!dataset || !search) return;
    const headings = [
      search.stored ? "Label" : "Event",
      "Count",
      "Response",
      "From (s)",
      "To (s)",
      "Proposed",
    ];
    this.#body.append(makeTable("Responses", headings, rows));
    const series = search.codes.flatMap(({ label, finding: { response } }) => {
      if (!response) return [];
      const points = response.times.map((x, index) => ({ x, y: response.decibels[index] ?? NaN }));
      return { name: `${label}: ${short(response.frequency)} Hz`, points };
    });
    if (series.length === 0) return;
    const marks = proposal ? [proposal.latency, proposal.latency + longest] : [];
    const subtitle = `${dataset.caption}${proposal ? ", with lines around the longest window" : ""}`;
    const labels = {
      title: "Response over time",
      subtitle,
      x: "Time from the event (s)",
      y: "dB over the noise",
    };
    this.#body.append(linePlot(labels, series, { marks }));
  }
}

function rowOf(
  { label, count, finding }: CodeFinding,
  proposal: Proposal | undefined,
  isStored: boolean,
): string[] {
  const { verdict, response } = finding;
  const { frequency, phase } = proposal?.stimuli.get(label) ?? {};
  const doubt = verdict === "weak" ? ", weak" : "";
  return [
    label,
    String(count),
    response ? `${short(response.frequency)} Hz${doubt}` : verdict === "echo" ? "another code's" : "none",
    ...[response?.start, response?.end].map((seconds) => seconds?.toFixed(1) ?? ""),
    frequency
      ? `${short(frequency)} Hz${phase ? `, ${phase.toFixed(2)} rad` : ""}`
      : proposal
        ? isStored
          ? "left out"
          : "no trial"
        : "",
  ];
}
