// The table in which the user says how each event's target flickers. An event's id is not its frequency,
// so only the trials of a recorded session, whose labels state theirs, are filled in.

import { describeSession } from "ssvep-wasm";
import { element, makeTable } from "../../ui/dom.js";
import { numberIn } from "../text.js";
import type { Recipe } from "../work/loading.js";

/** Some recorders give every marker a text of its own. */
const MOST_ROWS = 500;

type Inputs = Record<"frequency" | "phase", HTMLInputElement>;

export class EventTable {
  readonly element = element("div");
  #rows = new Map<string, Inputs>();
  #shown = "";

  read(): Recipe["stimuli"] {
    const mapped = [...this.#rows].filter(([, { frequency }]) => frequency.value.trim());
    const column = (name: keyof Inputs): Record<string, number> =>
      Object.fromEntries(
        mapped.map(([label, inputs]) => [label, numberIn(inputs[name].value, `Event ${label}`)]),
      );
    return { frequencies: column("frequency"), phases: column("phase") };
  }

  copyFrom(other: EventTable): void {
    for (const [label, { frequency, phase }] of this.#rows) {
      frequency.value = other.#rows.get(label)?.frequency.value ?? "";
      phase.value = other.#rows.get(label)?.phase.value ?? "";
    }
  }

  /** Leaves the table alone if the events are the same, so that the user keeps their place in it. */
  show(counts: readonly [label: string, count: number][]): void {
    const key = JSON.stringify(counts);
    if (key === this.#shown) return;
    this.#shown = key;
    const commonest = new Set(counts.toSorted(([, a], [, b]) => b - a).slice(0, MOST_ROWS));
    const rows = counts
      .filter((entry) => commonest.has(entry))
      .map(([label, count]) => ({ label, count, inputs: this.#rows.get(label) ?? inputsFor(label) }));
    this.#rows = new Map(rows.map(({ label, inputs }) => [label, inputs]));
    const cells = rows.map(({ label, count, inputs }) => [
      label,
      String(count),
      inputs.frequency,
      inputs.phase,
    ]);
    if (counts.length > rows.length)
      cells.push([`${counts.length - rows.length} rarer labels are not listed`]);
    this.element.replaceChildren(makeTable("Events", ["Event", "Count", "Hz", "Phase (rad)"], cells));
    this.element.hidden = rows.length === 0;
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
