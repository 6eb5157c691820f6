// The form that says what to compare.

import { methods, type Options } from "ssvep-wasm";
import { checkedIn, find } from "../ui/dom.js";
import { chooseMethods } from "./methods.js";
import { numbersIn } from "./text.js";

/** A method with its options, under the name that the results give it. */
export interface Contender {
  name: string;
  options: Partial<Options>;
  /** Whether it needs the other people's trials. */
  borrows: boolean;
}

/** The form as it was filled in. */
export interface Form {
  methods: string[];
  augments: string[];
  /** The text of each named field. */
  fields: Record<string, string>;
}

export interface Settings {
  form: Form;
  contenders: Contender[];
  /** In seconds, in rising order. */
  windows: number[];
  gazeShift: number | undefined;
  calibrationBlocks: number | undefined;
}

/** TDCA as its authors run it, which is far more accurate than its defaults. Other methods ignore these. */
const STRONG_TDCA: Partial<Options> = { componentScaling: "length", delayFill: "samples" };

export const settingsForm = find("settings", HTMLFormElement);

const namedFields = (): HTMLInputElement[] => [
  ...settingsForm.querySelectorAll<HTMLInputElement>("input[name]"),
];

export function readForm(): Form {
  const fields = Object.fromEntries(namedFields().map(({ name, value }) => [name, value]));
  return { methods: checkedIn(find("methods")), augments: checkedIn(find("augments")), fields };
}

export function writeForm({ methods, augments, fields }: Form): void {
  chooseMethods(methods);
  for (const box of find("augments").querySelectorAll("input")) box.checked = augments.includes(box.value);
  for (const field of namedFields()) field.value = fields[field.name] ?? "";
}

export function writeWindows(windows: readonly number[]): void {
  const form = readForm();
  writeForm({ ...form, fields: { ...form.fields, windows: windows.join(" ") } });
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
function readContenders({ methods: chosen, augments: kinds }: Form): Contender[] {
  if (chosen.length === 0) throw new Error("Choose at least one method");
  const augments = kinds as NonNullable<Options["augment"]>[];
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
  const form = readForm();
  return {
    form,
    contenders: readContenders(form),
    windows: readWindows(),
    gazeShift: optional("gazeShift"),
    calibrationBlocks: optional("calibrationBlocks"),
  };
}
