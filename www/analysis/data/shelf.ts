// All open files, and which of them describe which.

import { stemOf } from "../text.js";
import { Dataset, type Owner } from "./dataset.js";

export class Shelf implements Owner {
  #datasets: Dataset[] = [];
  readonly #parent: HTMLElement;
  readonly #onChange: () => void;

  constructor(parent: HTMLElement, onChange: () => void) {
    [this.#parent, this.#onChange] = [parent, onChange];
  }

  /** The files that should hold EEG, whether or not they can be read yet. */
  get people(): Dataset[] {
    return this.#datasets.filter(({ description }) => !description.hints);
  }

  add(files: readonly File[], simulated = false): void {
    // Simulated people must not slip into the mean of real ones.
    for (const made of this.#datasets.filter((dataset) => dataset.madeUp)) this.remove(made);
    for (const file of files.toSorted((a, b) => a.name.localeCompare(b.name, "en", { numeric: true }))) {
      const dataset = new Dataset(file, this, simulated);
      this.#datasets.push(dataset);
      this.#parent.append(dataset.element);
    }
    this.#onChange();
  }

  remove(dataset: Dataset): void {
    dataset.element.remove();
    this.#datasets = this.#datasets.filter((other) => other !== dataset);
    this.onDescribed();
  }

  copyToAll(source: Dataset): void {
    for (const person of this.people) if (person !== source) person.copyFrom(source);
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

  onDescribed(): void {
    const { people } = this;
    const descriptions = this.#datasets.filter(({ description }) => description.hints);
    const namesakes = (a: Dataset, b: Dataset): boolean => stemOf(a.file.name) === stemOf(b.file.name);
    // Frequencies may be everyone's, but labels and events are one person's.
    const isForAll = (one: Dataset): boolean => {
      const { labels, events } = one.description.hints ?? {};
      const isOnlyPair = people.length === 1 && descriptions.length === 1;
      return !people.some((person) => namesakes(one, person)) && (isOnlyPair || !(labels ?? events));
    };
    const shared = descriptions.filter(isForAll);
    for (const person of people)
      person.accompany([...shared, ...descriptions.filter((one) => namesakes(one, person))]);
    this.#onChange();
  }
}
