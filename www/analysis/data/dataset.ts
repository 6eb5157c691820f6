// One recording: its card on the page, and what the user has corrected there.

import type { FileFormat, FileHints } from "ssvep-wasm";
import { download, element, makeButton } from "../../ui/dom.js";
import { inPageWords } from "../messages.js";
import { readNotch, readWindows } from "../settings.js";
import { counted, messageOf, short, stemOf } from "../text.js";
import type { Description } from "../work/describing.js";
import { type Output, reading } from "../work/lanes.js";
import type { FileSet, Recipe } from "../work/loading.js";
import { ChannelBoxes } from "./channel-boxes.js";
import { EventTable } from "./event-table.js";
import { HintFields } from "./hint-fields.js";

export interface Owner {
  onChange(): void;
  review(dataset: Dataset): void;
  remove(dataset: Dataset): void;
  copyToAll(dataset: Dataset): void;
}

type ReadingTask = "describe" | "screen" | "measureResponse" | "load" | "archive";

/** Bytes of files beyond which a worker's memory is worth more than the time to start another. */
const HEAVY_SIZE = 20e6;

/** Names for the formats whose own, in capitals, would not do. */
const FORMATS: Partial<Record<FileFormat, string>> = {
  "openbci-gui": "OpenBCI GUI",
  brainflow: "BrainFlow",
  "muse-lsl": "muse-lsl",
  csv: "Table",
  "openbci-sd": "OpenBCI SD card",
  brainvision: "BrainVision",
  npy: "NumPy",
  npz: "NumPy",
};
const LAYOUTS = { benchmark: "Benchmark", beta: "BETA", ucsd: "UCSD", "trca-tutorial": "TRCA tutorial" };

export class Dataset {
  readonly files: FileSet;
  readonly name: string;
  readonly element: HTMLElement;
  /** Whether this page simulated it. */
  readonly madeUp: boolean;
  description: Description = {};
  /** Settles when the latest reading has been shown. */
  described: Promise<void> = Promise.resolve();

  readonly channels = new ChannelBoxes();

  readonly #owner: Owner;
  readonly #leftOut = new Set<number>();
  #companions: readonly Dataset[] = [];
  #reading = new AbortController();

  readonly #hints = new HintFields();
  readonly #events = new EventTable();
  readonly #badge = element("span", { className: "badge", hidden: true }, "Simulated");
  readonly #summary = element("p", { className: "muted small" }, "Reading…");
  readonly #problem = element("p", { className: "question", role: "alert" });
  readonly #warnings = element("ul", { className: "warnings small" });
  readonly #export = makeButton("Export trials (.npz)", () => this.#exportTrials());
  readonly #details = element("details", { hidden: true });
  readonly #review = makeButton(
    "Show signals",
    () => {
      this.#owner.review(this);
    },
    "quiet",
  );

  constructor(files: FileSet, owner: Owner, simulated: boolean) {
    [this.files, this.name, this.#owner, this.madeUp] = [files, files[0].name, owner, simulated];
    const copy = makeButton("Apply to all files", () => {
      owner.copyToAll(this);
    });
    const remove = makeButton(
      "Remove",
      () => {
        owner.remove(this);
      },
      "quiet",
    );
    const actions = element("div", { className: "row" }, copy, this.#export);
    const corrections = [this.#events.element, this.#hints.element, this.channels.element, actions];
    this.#details.append(element("summary", {}, "Check and correct"), element("div", {}, ...corrections));
    this.#details.onchange = () => {
      this.refresh();
    };
    const title = element("div", { className: "row" }, element("h2", {}, this.name), this.#review, remove);
    this.#review.hidden = true;
    this.element = element(
      "section",
      { className: "card" },
      title,
      element("div", { className: "row" }, this.#summary, this.#badge),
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
    const hints: FileHints = { pick: this.channels.picked };
    Object.assign(hints, ...this.#companions.map(({ description }) => description.hints), this.#hints.read());
    return {
      files: this.files,
      hints,
      stimuli: this.#events.read(),
      longestWindow: Math.max(...readWindows()),
      notch: readNotch(),
      leftOut: this.#leftOut,
    };
  }

  /** `undefined` while a field holds something unreadable, which the card or the form reports. */
  validRecipe(): Recipe | undefined {
    try {
      return this.recipe();
    } catch {
      return undefined;
    }
  }

  read<Name extends ReadingTask>(task: Name, recipe: Recipe, signal?: AbortSignal): Promise<Output<Name>> {
    const isHeavy = this.files.reduce((sum, { size }) => sum + size, 0) > HEAVY_SIZE;
    return reading.run(task, recipe, { signal, isHeavy });
  }

  /** The ids of the present trials that the user has left out. */
  get leftOut(): number[] {
    return this.description.trials?.ids.filter((id) => this.#leftOut.has(id)) ?? [];
  }

  keepTrials(ids: readonly number[], isKept: boolean): void {
    for (const id of ids) {
      if (isKept) this.#leftOut.delete(id);
      else this.#leftOut.add(id);
    }
    this.#summary.textContent = this.#summarise();
    this.#owner.onChange();
  }

  close(): void {
    this.#reading.abort();
    this.element.remove();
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
    this.channels.copyFrom(other.channels);
    this.refresh();
  }

  refresh(): void {
    this.#reading.abort();
    this.#reading = new AbortController();
    this.element.ariaBusy = "true";
    this.described = this.#describe(this.#reading.signal);
  }

  async #describe(signal: AbortSignal): Promise<void> {
    const read = async (): Promise<Description> => this.read("describe", this.recipe(), signal);
    const description = await read().catch((error: unknown) => ({ problem: messageOf(error) }));
    if (signal.aborted) return;
    this.description = description;
    this.#show();
    this.#owner.onChange();
  }

  #show(): void {
    const { hints, recording, trials, problem = "" } = this.description;
    const warnings = [...(recording?.warnings ?? []), ...(trials?.warnings ?? [])];
    this.element.ariaBusy = "false";
    this.#badge.hidden = !this.simulated;
    this.#summary.textContent = this.#summarise();
    this.#problem.textContent = inPageWords(problem);
    this.#warnings.replaceChildren(...warnings.map((warning) => element("li", {}, inPageWords(warning))));
    this.#export.disabled = !trials;
    this.#hints.show(this.description);
    if (recording) this.#events.show(recording.eventCounts);
    const contents = recording ?? trials;
    if (contents) this.channels.show(contents);
    this.#review.hidden = !contents;
    this.#details.hidden = hints !== undefined || !this.#details.querySelector("label:not([hidden])");
    if (problem) this.#details.open = true;
    else if (!recording && !this.#details.contains(document.activeElement)) this.#details.open = false;
  }

  async #exportTrials(): Promise<void> {
    try {
      download(`${stemOf(this.name)}-trials.npz`, await this.read("archive", this.recipe()));
    } catch (error) {
      this.#problem.textContent = inPageWords(messageOf(error));
    }
  }

  #summarise(): string {
    const { hints, recording, trials } = this.description;
    const [, ...parts] = this.files;
    const words = (name: string): string => name.replace(/[A-Z]/g, (capital) => ` ${capital.toLowerCase()}`);
    if (hints) return `Describes another file: ${Object.keys(hints).map(words).join(", ")}`;
    const contents = recording ?? trials;
    const facts = [
      contents?.format && (FORMATS[contents.format] ?? contents.format.toUpperCase()),
      trials?.layout && `${LAYOUTS[trials.layout]} layout`,
      contents && `${counted(contents.channels.length, "channel")} at ${short(contents.sampleRate)} Hz`,
      recording && `${Math.round(recording.shape[1] / recording.sampleRate)} s`,
      trials && `${counted(trials.shape[0], "trial")} of ${counted(trials.frequencies.length, "target")}`,
      trials && counted(new Set(trials.blocks).size, "block"),
      this.leftOut.length > 0 && `${counted(this.leftOut.length, "trial")} left out`,
      ...[...parts, ...this.#companions].map(({ name }) => `with ${name}`),
    ];
    return facts.filter(Boolean).join(" · ");
  }
}
