// One file: its card on the page, and what the user has corrected there.

import type { FileFormat, FileHints } from "ssvep-wasm";
import { download, element } from "../../ui/dom.js";
import { button } from "../dom.js";
import { readWindows } from "../settings.js";
import { counted, messageOf, short, stemOf } from "../text.js";
import type { Description } from "../work/describing.js";
import { reading } from "../work/lanes.js";
import type { Recipe } from "../work/loading.js";
import { ChannelBoxes } from "./channel-boxes.js";
import { EventTable } from "./event-table.js";
import { HintFields } from "./hint-fields.js";

export interface Owner {
  onDescribed(): void;
  remove(dataset: Dataset): void;
  copyToAll(dataset: Dataset): void;
}

const FORMATS: Record<FileFormat, string> = {
  "openbci-gui": "OpenBCI GUI",
  brainflow: "BrainFlow",
  "muse-lsl": "muse-lsl",
  csv: "Table",
  edf: "EDF",
  bdf: "BDF",
  xdf: "XDF",
  mat: "MAT",
  npy: "NumPy",
  npz: "NumPy",
  gdf: "GDF",
  eeglab: "EEGLAB",
  brainvision: "BrainVision",
  fif: "FIF",
  bci2000: "BCI2000",
  "openbci-sd": "OpenBCI SD card",
};
const LAYOUTS = { benchmark: "Benchmark", beta: "BETA", ucsd: "UCSD", "trca-tutorial": "TRCA tutorial" };

export class Dataset {
  readonly file: File;
  readonly element: HTMLElement;
  /** Whether this page simulated it. */
  readonly madeUp: boolean;
  description: Description = {};
  /** Settles when the latest reading has been shown. */
  described: Promise<void> = Promise.resolve();

  readonly #owner: Owner;

  #companions: readonly Dataset[] = [];
  #reading = new AbortController();

  readonly #hints = new HintFields();
  readonly #events = new EventTable();
  readonly #channels = new ChannelBoxes();
  readonly #badge = element("span", { className: "badge", hidden: true }, "Simulated");
  readonly #summary = element("p", { className: "muted small" }, "Reading…");
  readonly #problem = element("p", { className: "question", role: "alert" });
  readonly #warnings = element("ul", { className: "warnings small" });
  readonly #export = button("Export trials (.npz)", () => this.#exportTrials());
  readonly #details = element("details", { hidden: true });

  constructor(file: File, owner: Owner, simulated: boolean) {
    [this.file, this.#owner, this.madeUp] = [file, owner, simulated];
    const copy = button("Apply to all files", () => {
      owner.copyToAll(this);
    });
    const remove = button(
      "Remove",
      () => {
        this.#reading.abort();
        owner.remove(this);
      },
      "quiet",
    );
    const actions = element("div", { className: "row" }, copy, this.#export);
    const corrections = [this.#events.element, this.#hints.element, this.#channels.element, actions];
    this.#details.append(element("summary", {}, "Check and correct"), element("div", {}, ...corrections));
    this.#details.onchange = () => {
      this.refresh();
    };
    const title = element("div", { className: "row" }, element("h2", {}, file.name), this.#badge, remove);
    this.element = element(
      "section",
      { className: "card" },
      title,
      this.#summary,
      this.#problem,
      this.#warnings,
      this.#details,
    );
    this.refresh();
  }

  get simulated(): boolean {
    return this.madeUp || (this.description.trials?.simulated ?? false);
  }

  recipe(): Recipe {
    const hints: FileHints = { pick: this.#channels.picked };
    Object.assign(hints, ...this.#companions.map(({ description }) => description.hints), this.#hints.read());
    return {
      file: this.file,
      hints,
      stimuli: this.#events.read(),
      longestWindow: Math.max(...readWindows()),
    };
  }

  /** Takes the hints of files that describe this one. */
  accompany(companions: readonly Dataset[]): void {
    const isSame =
      companions.length === this.#companions.length &&
      companions.every((one) => this.#companions.includes(one));
    this.#companions = companions;
    if (!isSame) this.refresh();
  }

  copyFrom(other: Dataset): void {
    this.#hints.copyFrom(other.#hints);
    this.#events.copyFrom(other.#events);
    this.#channels.copyFrom(other.#channels);
    this.refresh();
  }

  refresh(): void {
    this.#reading.abort();
    this.#reading = new AbortController();
    this.element.ariaBusy = "true";
    this.described = this.#describe(this.#reading.signal);
  }

  async #describe(signal: AbortSignal): Promise<void> {
    const read = async (): Promise<Description> => reading.run("describe", this.recipe(), { signal });
    const description = await read().catch((error: unknown) => ({ problem: messageOf(error) }));
    if (signal.aborted) return;
    this.description = description;
    this.#show();
    this.#owner.onDescribed();
  }

  #show(): void {
    const { hints, recording, trials, problem = "" } = this.description;
    const warnings = [...(recording?.warnings ?? []), ...(trials?.warnings ?? [])];
    const needsEvents = problem.startsWith("no event has a frequency");
    this.element.ariaBusy = "false";
    this.#badge.hidden = !this.simulated;
    this.#summary.textContent = summarise(this.description, this.#companions);
    this.#problem.textContent = needsEvents
      ? "Give the frequency of each event that starts a trial."
      : problem;
    this.#warnings.replaceChildren(...warnings.map((warning) => element("li", {}, warning)));
    this.#export.disabled = !trials;
    this.#hints.show(this.description);
    if (recording) this.#events.show(recording.eventCounts);
    const contents = recording ?? trials;
    if (contents) this.#channels.show(contents);
    this.#details.hidden = hints !== undefined || !this.#details.querySelector("label:not([hidden])");
    if (problem) this.#details.open = true;
    else if (!recording && !this.#details.contains(document.activeElement)) this.#details.open = false;
  }

  async #exportTrials(): Promise<void> {
    try {
      download(`${stemOf(this.file.name)}-trials.npz`, await reading.run("archive", this.recipe()));
    } catch (error) {
      this.#problem.textContent = messageOf(error);
    }
  }
}

function summarise({ hints, recording, trials }: Description, companions: readonly Dataset[]): string {
  if (hints) return `Describes another file: ${Object.keys(hints).join(", ")}`;
  const contents = recording ?? trials;
  const parts = [
    contents?.format && FORMATS[contents.format],
    trials?.layout && `${LAYOUTS[trials.layout]} layout`,
    contents && `${counted(contents.channels.length, "channel")} at ${short(contents.sampleRate)} Hz`,
    recording && `${Math.round(recording.shape[1] / recording.sampleRate)} s`,
    trials && `${counted(trials.shape[0], "trial")} of ${counted(trials.frequencies.length, "target")}`,
    trials && counted(new Set(trials.blocks).size, "block"),
    ...companions.map(({ file }) => `with ${file.name}`),
  ];
  return parts.filter(Boolean).join(" · ");
}
