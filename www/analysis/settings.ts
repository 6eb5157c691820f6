// The form that says what to compare.

import { type Method, methods } from "ssvep-wasm/decode";
import { find } from "../ui/dom.js";
import { checkbox, checkedIn } from "./dom.js";
import { numbersIn } from "./text.js";

export interface Settings {
  methods: Method[];
  /** In seconds, in rising order. */
  windows: number[];
  decoder: Record<"bands" | "harmonics" | "notch", number | undefined>;
  gazeShift: number | undefined;
  calibrationBlocks: number | undefined;
}

const FIRST_CHOICE: readonly Method[] = ["auto", "cca", "etrca"];

export const settingsForm = find("settings", HTMLFormElement);

export function listMethods(): void {
  const boxes = methods().map(({ name, experimental }) =>
    checkbox(experimental ? `${name}*` : name, name, FIRST_CHOICE.includes(name)),
  );
  find("methods", HTMLElement).replaceChildren(...boxes);
  find("borrowers", HTMLElement).textContent = borrowers().join(", ");
}

/** The methods that need other people's recordings. */
export function borrowers(): Method[] {
  return methods().flatMap(({ name, otherPeople }) => (otherPeople > 0 ? [name] : []));
}

const textOf = (name: string): string => (settingsForm.elements.namedItem(name) as HTMLInputElement).value;

export function readWindows(): number[] {
  const windows = [...new Set(numbersIn(textOf("windows"), "Windows"))].sort((a, b) => a - b);
  if ((windows[0] ?? 0) <= 0) throw new Error("Windows: give one or more lengths above 0 seconds");
  return windows;
}

export function readSettings(): Settings {
  const optional = (name: string): number | undefined => (textOf(name) ? Number(textOf(name)) : undefined);
  const chosen = checkedIn(find("methods", HTMLElement)) as Method[];
  if (chosen.length === 0) throw new Error("Choose at least one method");
  return {
    methods: chosen,
    windows: readWindows(),
    decoder: { bands: optional("bands"), harmonics: optional("harmonics"), notch: optional("notch") },
    gazeShift: optional("gazeShift"),
    calibrationBlocks: optional("calibrationBlocks"),
  };
}
