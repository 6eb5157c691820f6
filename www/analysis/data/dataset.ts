// One recording: its card on the page, and what the user has corrected there.

import type { FileHints } from "ssvep-wasm";
import { download, element, makeButton } from "../../ui/dom.js";
import type { Proposal, Stimulus } from "../proposal.js";
import { Latest } from "../latest.js";
import { explain, inPageWords, problemOf } from "../messages.js";
import { readNotch, readWindows } from "../settings.js";
import { stemOf } from "../text.js";
import type { Description } from "../work/describing.js";
import { computing, type Output, reading } from "../work/lanes.js";
import type { FileSet, Recipe } from "../work/loading.js";
import type { Search } from "../work/searching.js";
import { ChannelBoxes } from "./channel-boxes.js";
import type { Adopted, Corrections } from "./corrections.js";
import { EventTable } from "./event-table.js";
import { HintFields } from "./hint-fields.js";
import { summarise } from "./summary.js";

export interface Owner {
  readonly people: readonly Dataset[];
  onChange(): void;
  review(dataset: Dataset): void;
  remove(dataset: Dataset): void;
  copyToAll(dataset: Dataset): void;
}

type ReadingTask = "describe" | "search" | "screen" | "measureResponse" | "load" | "archive";

/** Bytes of files beyond which a worker's memory is worth more than the time to start another. */
const HEAVY_SIZE = 20e6;

/** All that it takes to get the same trials from the same files again. */
export interface SavedFile {
  /** The recording's files, and those that describe it. */
  parts: { name: string; size: number }[];
  corrections: Corrections;
  /** The trials that were left out: their first samples in a continuous recording, or else their indices. */
  leftOut: number[];
  adopted?: Adopted | undefined;
  /** Whether the page simulated it, and so can do that again. */
  madeUp: boolean;
}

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
  #leftOut = new Set<number>();
  #companions: readonly Dataset[] = [];
  #reading = new AbortController();
  #adopted: Adopted | undefined;
  /** Whether the user has asked for a search that would not be made by itself. */
  #wantsSearch = false;
  readonly #search = new Latest<Search>(() => {
    this.#show();
  });

  readonly #hints = new HintFields();
  readonly #events = new EventTable();
  readonly #badge = element("span", { className: "badge", hidden: true }, "Simulated");
  readonly #summary = element("p", { className: "muted small" }, "Reading…");
  readonly #problem = element("p", { className: "question", role: "alert" });
  readonly #warnings = element("ul", { className: "warnings small" });
  readonly #export = makeButton("Export trials (.npz)", () => this.#exportTrials());
  readonly #find = makeButton("Find settings", () => {
    this.#wantsSearch = true;
    this.refresh();
  });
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
    const actions = element("div", { className: "row" }, copy, this.#find, this.#export);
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

  get caption(): string {
    return this.simulated ? `${this.name} (simulated EEG)` : this.name;
  }

  get parts(): SavedFile["parts"] {
    return [this, ...this.#companions].flatMap(({ files }) =>
      files.map(({ name, size }) => ({ name, size })),
    );
  }

  get corrections(): Corrections {
    return { fields: this.#hints.texts, events: this.#events.texts, ...this.channels.choice };
  }

  correct(corrections: Corrections): void {
    [this.#hints.texts, this.#events.texts] = [corrections.fields, corrections.events];
    this.channels.choice = corrections;
    this.refresh();
  }

  save(): SavedFile {
    const { parts, corrections, leftOut, madeUp } = this;
    return { parts, corrections, leftOut, adopted: this.#adopted, madeUp };
  }

  restore({ corrections, leftOut, adopted }: SavedFile): void {
    [this.#leftOut, this.#adopted] = [new Set(leftOut), adopted];
    this.correct(corrections);
  }

  /** What a search of the EEG has found. */
  get found(): Search | undefined {
    return typeof this.#search.answer === "object" ? this.#search.answer : undefined;
  }

  get isSearching(): boolean {
    return this.#search.isWorking;
  }

  /** The flicker of each code, as far as the file or the user has stated it. */
  stated(): Map<string, Stimulus> {
    const { recording, trials } = this.description;
    const { hints, stimuli } = this.validRecipe() ?? {};
    const [frequencies = {}, phases = {}] = recording
      ? [stimuli?.frequencies, stimuli?.phases]
      : [hints?.frequencies ?? trials?.frequencies, hints?.phases ?? trials?.phases];
    const phaseOf = new Map(Object.entries<number>(phases));
    const given = Object.entries<number>(frequencies).filter(([, frequency]) => frequency > 0);
    return new Map(given.map(([label, frequency]) => [label, { frequency, phase: phaseOf.get(label) ?? 0 }]));
  }

  adopt({ stimuli, latency }: Proposal): void {
    const [corrections, stated] = [this.corrections, this.stated()];
    const changed = [...stimuli].filter(
      ([label, { frequency }]) => frequency !== stated.get(label)?.frequency,
    );
    const frequencies = [
      ...(this.#adopted?.frequencies ?? []),
      ...changed.map(([, { frequency }]) => frequency),
    ];
    this.#adopted = { frequencies, latency };
    corrections.fields.latency = String(latency);
    const targets = this.found?.stored?.targets;
    if (targets === undefined) {
      for (const [label, { frequency, phase }] of changed)
        corrections.events[label] = [String(frequency), phase ? phase.toFixed(4) : ""];
    } else if (changed.length > 0) {
      const all = Array.from({ length: targets }, (_, target) => stimuli.get(String(target)));
      corrections.fields.frequencies = all.map((one) => one?.frequency ?? 0).join(" ");
      corrections.fields.phases = all.map((one) => Number(one?.phase.toFixed(4) ?? 0)).join(" ");
    }
    this.correct(corrections);
  }

  /** Which of the present settings were taken from a search of this file's own trials. */
  get adopted(): string[] {
    const [{ trials }, adopted] = [this.description, this.#adopted];
    if (!trials || !adopted) return [];
    return [
      ...(trials.frequencies.some((frequency) => adopted.frequencies.includes(frequency))
        ? ["frequencies"]
        : []),
      ...(trials.latency === adopted.latency ? ["times"] : []),
    ];
  }

  /** The hints of the files that describe this one. */
  get #describedHints(): FileHints {
    return Object.assign({}, ...this.#companions.map(({ description }) => description.hints)) as FileHints;
  }

  recipe(): Recipe {
    const hints = { pick: this.channels.picked, ...this.#describedHints, ...this.#hints.read() };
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
    const isHeavy = this.#isHeavy;
    // A search takes long, and must not hold up the reading of other files.
    return (task === "search" && !isHeavy ? computing : reading).run(task, recipe, { signal, isHeavy });
  }

  get #isHeavy(): boolean {
    return this.files.reduce((sum, { size }) => sum + size, 0) > HEAVY_SIZE;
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
    this.#search.forget();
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

  refresh(): void {
    this.#reading.abort();
    this.#reading = new AbortController();
    this.element.ariaBusy = "true";
    this.described = this.#describe(this.#reading.signal);
  }

  async #describe(signal: AbortSignal): Promise<void> {
    const read = async (): Promise<Description> => this.read("describe", this.recipe(), signal);
    const description = await read().catch((error: unknown) => ({ problem: problemOf(error) }));
    if (signal.aborted) return;
    this.description = description;
    this.#searchIfUseful();
    this.#show();
  }

  #searchIfUseful(): void {
    const [{ recording, session, trials, problem }, recipe] = [this.description, this.validRecipe()];
    if (!recipe) return;
    const isSearchable = recording
      ? recording.eventCounts.length > 0
      : trials || problem?.hint === "frequencies";
    // Our own pages and the public data sets state their timing.
    const isKnown = this.madeUp || Boolean(session ?? trials?.statesLatency);
    const isWanted = this.#wantsSearch || !isKnown || this.isSearching || this.#search.answer !== undefined;
    this.#find.hidden = !isSearchable || isWanted;
    if (!isSearchable || !isWanted) {
      this.#search.forget();
      return;
    }
    // What the search is to find must not decide what it reads.
    const { frequencies, phases } = this.#describedHints;
    const hints = { ...recipe.hints, frequencies, phases, latency: undefined, blockCount: undefined };
    this.#search.ask(hints, (signal) => this.read("search", { ...recipe, hints }, signal));
  }

  #show(): void {
    const { hints, recording, session, trials, problem } = this.description;
    const warnings = [...(recording?.warnings ?? []), ...(trials?.warnings ?? [])];
    if (typeof this.#search.answer === "string")
      warnings.push(`The search for settings failed: ${this.#search.answer}`);
    this.element.ariaBusy = "false";
    this.#badge.hidden = !this.simulated;
    this.#summary.textContent = this.#summarise();
    const wasAsking = this.#problem.textContent !== "";
    this.#problem.textContent = problem ? inPageWords(problem) : "";
    this.#warnings.replaceChildren(
      ...warnings.map((warning) => element("li", {}, inPageWords({ message: warning }))),
    );
    this.#export.disabled = !trials;
    this.#hints.show(this.description);
    if (recording) this.#events.show(recording.eventCounts, recording.unlisted);
    const contents = recording ?? trials;
    if (contents) this.channels.show(contents);
    this.#review.hidden = !contents;
    this.#details.hidden = hints !== undefined || !this.#details.querySelector("label:not([hidden])");
    if (
      problem &&
      !session &&
      ((problem.hint !== "frequencies" && !recording) || this.#owner.people[0] === this)
    )
      this.#details.open = true;
    else if (wasAsking && !recording && !this.#details.contains(document.activeElement))
      this.#details.open = false;
    this.#owner.onChange();
  }

  async #exportTrials(): Promise<void> {
    try {
      download(`${stemOf(this.name)}-trials.npz`, await this.read("archive", this.recipe()));
    } catch (error) {
      this.#problem.textContent = explain(error);
    }
  }

  #summarise(): string {
    const others = this.parts.slice(1).map(({ name }) => name);
    return summarise(this.description, this.leftOut.length, others);
  }
}
