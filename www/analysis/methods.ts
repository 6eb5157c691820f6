// What each method is, in groups, and the sets that one click chooses.

import { type Method, methods } from "ssvep-wasm";
import { element, find, makeButton, makeCheckbox } from "../ui/dom.js";

const GROUPS = [
  "Without calibration",
  "Calibrated, from CCA",
  "Calibrated, from TRCA",
  "Calibrated, others",
  "Borrowing from the other files",
] as const;

/** Each method's group, by index, and its idea. */
const CATALOGUE: Record<Method, [group: number, idea: string]> = {
  auto: [0, "our default; uses calibration too"],
  cca: [0, "sine references in bands (FBCCA)"],
  oacca: [0, "CCA that adapts to its guesses"],
  msi: [0, "synchronisation with sines"],
  mec: [0, "minimum energy combination"],
  itcca: [1, "each target's mean trial"],
  ecca: [1, "mean trials and sines"],
  mscca: [1, "one filter for all targets"],
  "ms-ecca": [1, "eCCA, pooling neighbours"],
  msetcca: [1, "learned references"],
  "msetcca-r": [1, "learned references, with sines"],
  trca: [2, "the filter in which trials agree"],
  etrca: [2, "all targets' filters together"],
  "ms-trca": [2, "pooling neighbours"],
  "ms-etrca": [2, "eTRCA, pooling neighbours"],
  "trca-r": [2, "within the span of sines"],
  "etrca-r": [2, "eTRCA within the sines"],
  "sc-trca": [2, "constrained to resemble sines"],
  "sc-etrca": [2, "eTRCA, constrained likewise"],
  xtrca: [2, "after realigning the trials"],
  tdca: [3, "filters in space and time"],
  "ms-ecca+ms-etrca": [3, "both together"],
  sscor: [3, "sum of squared correlations"],
  esscor: [3, "SSCOR with all filters"],
  mdm: [3, "nearest Riemannian mean"],
  lst: [4, "their trials, mapped onto yours"],
  stcca: [4, "their templates, few own trials"],
  gtrca: [4, "a waveform common to all"],
  cssft: [4, "one other person's filters"],
};

const FIRST_CHOICE: readonly Method[] = ["auto", "cca", "etrca"];
const SETS: Record<string, readonly Method[]> = {
  Quick: FIRST_CHOICE,
  Strongest: ["auto", "ms-ecca", "etrca", "tdca", "ms-ecca+ms-etrca"],
  // These compare no phases, so they suit lights that are not locked to the trials.
  "Any phase": ["auto", "cca", "msi", "mec", "mdm"],
  Borrowing: ["auto", "lst", "stcca", "gtrca", "cssft"],
  None: [],
};

/** Whether it applies a lender's spatial filters to the borrower's channels. */
export const needsSameChannels = (method: Method | undefined): boolean => method === "cssft";

export const needsLockedPhase = (method: Method | undefined): boolean =>
  method !== "oacca" && !SETS["Any phase"]?.some((other) => other === method);

export function chooseMethods(names: readonly string[]): void {
  for (const box of find("methods").querySelectorAll("input")) box.checked = names.includes(box.value);
}

export function listMethods(onChoice: () => void): void {
  const groups = GROUPS.map((title) => element("fieldset", {}, element("legend", {}, title)));
  const experimental = new Set<string>(
    methods().flatMap((method) => (method.experimental ? method.name : [])),
  );
  for (const [name, [group, idea]] of Object.entries(CATALOGUE)) {
    const box = makeCheckbox(experimental.has(name) ? `${name}*` : name, name, false);
    box.append(element("span", { className: "muted" }, ` ${idea}`));
    groups[group]?.append(box);
  }
  find("methods").replaceChildren(...groups);
  chooseMethods(FIRST_CHOICE);
  const chooser = ([title, names]: [string, readonly Method[]]): HTMLElement =>
    makeButton(title, () => {
      chooseMethods(names);
      onChoice();
    });
  find("sets").append(...Object.entries(SETS).map(chooser));
}
