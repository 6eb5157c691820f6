// All open files: which of them make up one recording, and which describe another.

import { groupFiles } from "ssvep-wasm";
import { stemOf } from "../text.js";
import { Dataset, type Owner } from "./dataset.js";

type Listener = Pick<Owner, "onChange" | "review">;

export class Shelf implements Owner {
  #datasets: Dataset[] = [];
  readonly #parent: HTMLElement;
  readonly #listener: Listener;

  constructor(parent: HTMLElement, listener: Listener) {
    [this.#parent, this.#listener] = [parent, listener];
  }

  /** The files that should hold EEG, whether or not they can be read yet. */
  get people(): Dataset[] {
    return this.#datasets.filter(({ description }) => !description.hints);
  }

  add(files: readonly File[], simulated = false): void {
    // Simulated people must not slip into the mean of real ones.
    for (const made of this.#datasets.filter((dataset) => dataset.madeUp)) this.remove(made);
    const sorted = files.toSorted((a, b) => a.name.localeCompare(b.name, "en", { numeric: true }));
    const incomplete = this.#datasets.filter((dataset) => mayJoin(dataset, files));
    const sets = groupFiles([...incomplete.flatMap((dataset) => dataset.files), ...sorted]);
    const holds = ({ files }: Dataset, set: File[]): boolean =>
      files.length === set.length && files.every((file) => set.includes(file));
    for (const dataset of incomplete) if (!sets.some((set) => holds(dataset, set))) this.remove(dataset);
    for (const [first, ...rest] of sets.filter((set) => !incomplete.some((open) => holds(open, set)))) {
      if (!first) continue;
      const dataset = new Dataset([first, ...rest], this, simulated);
      this.#datasets.push(dataset);
      this.#parent.append(dataset.element);
    }
    this.onChange();
  }

  remove(dataset: Dataset): void {
    dataset.close();
    this.#datasets = this.#datasets.filter((other) => other !== dataset);
    this.onChange();
  }

  removeAll(): void {
    for (const dataset of this.#datasets.splice(0)) dataset.close();
    this.onChange();
  }

  get size(): number {
    return this.#datasets.length;
  }

  review(dataset: Dataset): void {
    this.#listener.review(dataset);
  }

  copyToAll(source: Dataset): void {
    for (const person of this.people) if (person !== source) person.correct(source.corrections);
  }

  /** How many trials fit in a continuous recording depends on their length. */
  recut(): void {
    for (const person of this.people) {
      if (person.description.recording ?? person.description.problem) person.refresh();
    }
  }

  /** Waits until no file is being read. Reading one file can have another read again. */
  async settled(): Promise<void> {
    let awaited: Promise<void>[] = [];
    while (!this.#datasets.every(({ described }) => awaited.includes(described))) {
      awaited = this.#datasets.map(({ described }) => described);
      await Promise.all(awaited);
    }
  }

  onChange(): void {
    const { people } = this;
    const descriptions = this.#datasets.filter(({ description }) => description.hints);
    const namesakes = (a: Dataset, b: Dataset): boolean => stemOf(a.name) === stemOf(b.name);
    // Frequencies may be everyone's, but labels and events are one person's.
    const isForAll = (one: Dataset): boolean => {
      const { labels, events } = one.description.hints ?? {};
      const isOnlyPair = people.length === 1 && descriptions.length === 1;
      return !people.some((person) => namesakes(one, person)) && (isOnlyPair || !(labels ?? events));
    };
    const shared = descriptions.filter(isForAll);
    for (const person of people)
      person.accompany([...shared, ...descriptions.filter((one) => namesakes(one, person))]);
    this.#listener.onChange();
  }
}

/** Whether new files may complete an open set. One that repeats a name in it is someone else's. */
function mayJoin({ files: own, description }: Dataset, files: readonly File[]): boolean {
  if (files.some((file) => own.some((other) => other.name === file.name))) return false;
  const isRead = description.recording ?? description.trials ?? description.hints;
  return !isRead || files.some((file) => groupFiles([...own, file]).length === 1);
}
