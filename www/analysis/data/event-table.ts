// The table in which the user says how each event's target flickers. An event's id is not its frequency,
// so only the trials of a recorded session, whose labels state theirs, are filled in.

import { describeSession } from "ssvep-wasm";
import { element, makeTable } from "../../ui/dom.js";
import { numberIn } from "../text.js";
import type { Recipe } from "../work/loading.js";
import type { Corrections } from "./corrections.js";

type Inputs = Record<"frequency" | "phase", HTMLInputElement>;

export class EventTable {
  readonly element = element("div");
  /** Of every label that has been shown or written. A file may show its events only once it has a rate. */
  readonly #inputs = new Map<string, Inputs>();
  #counts: readonly [label: string, count: number][] | undefined;

  get texts(): Corrections["events"] {
    const filled = [...this.#inputs].filter(([, { frequency }]) => frequency.value.trim());
    return Object.fromEntries(
      filled.map(([label, { frequency, phase }]) => [label, [frequency.value, phase.value]]),
    );
  }

  set texts(texts: Corrections["events"]) {
    const given = new Map(Object.entries(texts));
    for (const label of [...this.#inputs.keys(), ...given.keys()]) {
      const { frequency, phase } = this.#inputsOf(label);
      [frequency.value, phase.value] = given.get(label) ?? ["", ""];
    }
  }

  read(): Recipe["stimuli"] {
    const isShown = (label: string): boolean => this.#counts?.some(([shown]) => shown === label) ?? true;
    const mapped = Object.entries(this.texts).filter(([label]) => isShown(label));
    const column = (index: 0 | 1): Record<string, number> =>
      Object.fromEntries(mapped.map(([label, texts]) => [label, numberIn(texts[index], `Event ${label}`)]));
    return { frequencies: column(0), phases: column(1) };
  }

  /** Leaves the table alone if the events are the same, so that the user keeps their place in it. */
  show(counts: readonly [label: string, count: number][], unlisted: number): void {
    if (JSON.stringify(counts) === JSON.stringify(this.#counts)) return;
    this.#counts = counts;
    const cells = counts.map(([label, count]) => {
      const { frequency, phase } = this.#inputsOf(label);
      return [label, String(count), frequency, phase];
    });
    if (unlisted > 0) cells.push([`${unlisted} rarer labels are not listed`]);
    this.element.replaceChildren(makeTable("Events", ["Event", "Count", "Hz", "Phase (rad)"], cells));
    this.element.hidden = counts.length === 0;
  }

  #inputsOf(label: string): Inputs {
    const inputs = this.#inputs.get(label) ?? inputsFor(label);
    this.#inputs.set(label, inputs);
    return inputs;
  }
}

function inputsFor(label: string): Inputs {
  const { frequencies, phases } = describeSession({ events: [{ label }] });
  const input = (what: string, placeholder: string, stated: Record<string, number>): HTMLInputElement => {
    const value = Object.values(stated).join();
    return element("input", {
      ariaLabel: `${what} of event ${label}`,
      placeholder,
      value,
      inputMode: "decimal",
    });
  };
  return { frequency: input("Frequency", "no trial", frequencies), phase: input("Phase", "0", phases) };
}
