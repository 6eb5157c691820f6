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
  return element(
    "select",
    { ariaLabel: label, onchange },
    ...choices.map((choice) => new Option(choice, choice)),
  );
}

/** Changes a menu's choices, and keeps the one that is chosen if it is still among them. */
export function offer(menu: HTMLSelectElement, choices: readonly string[]): void {
  const [chosen, before] = [menu.value, Array.from(menu.options, ({ value }) => value)];
  if (JSON.stringify(before) === JSON.stringify(choices)) return;
  menu.replaceChildren(...choices.map((choice) => new Option(choice, choice, false, choice === chosen)));
}

/** A heading with its controls beside it. */
export function titleRow(tag: "h2" | "h3", title: string, ...controls: Child[]): HTMLElement {
  return element("div", { className: "row" }, element(tag, {}, title), ...controls);
}

export const note = (text: string, className = "muted small"): HTMLElement =>
  element("p", { className }, text);

/** A table that scrolls. A row with too few cells has its last one stretched. */
export function table(
  label: string,
  headings: readonly string[],
  rows: readonly Child[][],
  total?: Child[],
): HTMLElement {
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
  if (total) whole.createTFoot().append(row(total));
  return element("div", { className: "scroll", tabIndex: 0 }, whole);
}
