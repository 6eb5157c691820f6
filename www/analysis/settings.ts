// The form that says what to compare.

import { type Method, methods, type Options } from "ssvep-wasm";
import { checkedIn, find, makeCheckbox } from "../ui/dom.js";
import { numbersIn } from "./text.js";

/** A method with its options, under the name that the results give it. */
export interface Contender {
  name: string;
  options: Partial<Options>;
  /** Whether it needs the other people's trials. */
  borrows: boolean;
}

export interface Settings {
  contenders: Contender[];
  /** In seconds, in rising order. */
  windows: number[];
  gazeShift: number | undefined;
  calibrationBlocks: number | undefined;
}

const FIRST_CHOICE: readonly Method[] = ["auto", "cca", "etrca"];

/** TDCA as its authors run it, which is far more accurate than its defaults. Other methods ignore these. */
const STRONG_TDCA: Partial<Options> = { componentScaling: "length", delayFill: "samples" };

export const settingsForm = find("settings", HTMLFormElement);

export function listMethods(): void {
  const boxes = methods().map(({ name, experimental }) =>
    makeCheckbox(experimental ? `${name}*` : name, name, FIRST_CHOICE.includes(name)),
  );
  find("methods", HTMLElement).replaceChildren(...boxes);
  const borrowers = methods().flatMap(({ name, otherPeople }) => (otherPeople > 0 ? [name] : []));
  find("borrowers", HTMLElement).textContent = borrowers.join(", ");
}

const textOf = (name: string): string => (settingsForm.elements.namedItem(name) as HTMLInputElement).value;

const optional = (name: string): number | undefined => (textOf(name) ? Number(textOf(name)) : undefined);

export const readNotch = (): number | undefined => optional("notch");

export function readWindows(): number[] {
  const windows = [...new Set(numbersIn(textOf("windows"), "Windows"))].sort((a, b) => a - b);
  if ((windows[0] ?? 0) <= 0) throw new Error("Windows: give one or more lengths above 0 seconds");
  return windows;
}

/** Each chosen method, followed by its augmented forms if it has any. */
function readContenders(): Contender[] {
  const chosen = checkedIn(find("methods"));
  if (chosen.length === 0) throw new Error("Choose at least one method");
  const augments = checkedIn(find("augments")) as NonNullable<Options["augment"]>[];
  const shared = { bands: optional("bands"), harmonics: optional("harmonics"), notch: readNotch() };
  return methods()
    .filter(({ name }) => chosen.includes(name))
    .flatMap(({ name, otherPeople, options }) =>
      [undefined, ...(options.includes("augment") ? augments : [])].map((augment) => ({
        name: augment ? `${name} with ${augment}` : name,
        options: { ...STRONG_TDCA, ...shared, method: name, augment },
        borrows: otherPeople > 0,
      })),
    );
}

export function readSettings(): Settings {
  return {
    contenders: readContenders(),
    windows: readWindows(),
    gazeShift: optional("gazeShift"),
    calibrationBlocks: optional("calibrationBlocks"),
  };
}
