// The analysis view's controls and tables.

import { type Child, element } from "../ui/dom.js";

export function button(text: string, action: () => unknown, className = ""): HTMLButtonElement {
  return element("button", { type: "button", className, onclick: action }, text);
}

export function checkbox(text: string, value: string, checked: boolean): HTMLLabelElement {
  return element("label", {}, element("input", { type: "checkbox", value, checked }), ` ${text}`);
}

export function checkedIn(parent: Element): string[] {
  return Array.from(parent.querySelectorAll<HTMLInputElement>("input:checked"), (box) => box.value);
}

export function select(
  label: string,
  choices: readonly string[],
  onchange: () => unknown,
): HTMLSelectElement {
  return element("select", { ariaLabel: label, onchange }, ...choices.map((choice) => new Option(choice)));
}

/** A table that scrolls. A row with too few cells has its last one stretched. */
export function table(label: string, headings: readonly string[], rows: readonly Child[][]): HTMLElement {
  const row = (cells: Child[]): HTMLElement => {
    const made = cells.map((cell) => element("td", {}, cell));
    if (cells.length < headings.length)
      made.at(-1)?.setAttribute("colspan", String(headings.length - cells.length + 1));
    return element("tr", {}, ...made);
  };
  const head = element("tr", {}, ...headings.map((heading) => element("th", { scope: "col" }, heading)));
  const whole = element(
    "table",
    { ariaLabel: label },
    element("thead", {}, head),
    element("tbody", {}, ...rows.map(row)),
  );
  return element("div", { className: "scroll", tabIndex: 0 }, whole);
}
