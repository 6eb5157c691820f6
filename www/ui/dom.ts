// Helpers that the pages share. Text only ever enters a page as text nodes.
// `find`, `input`, `button` and `select` look an element up by its id; `element` and `make…` create one.

export type Child = Node | string;
export type Tone = "good" | "warn" | "bad";

export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]> = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

export function find(id: string): HTMLElement;
export function find<T extends HTMLElement>(id: string, kind: new () => T): T;
export function find(id: string, kind: new () => HTMLElement = HTMLElement): HTMLElement {
  const found = document.getElementById(id);
  if (!(found instanceof kind)) throw new Error(`the page has no ${kind.name} #${id}`);
  return found;
}

export const input = (id: string): HTMLInputElement => find(id, HTMLInputElement);
export const button = (id: string): HTMLButtonElement => find(id, HTMLButtonElement);
export const select = (id: string): HTMLSelectElement => find(id, HTMLSelectElement);

/** Leaves unchanged text alone, which a screen reader would otherwise announce again. */
export function setText(element: HTMLElement, text: string, tone?: Tone): void {
  if (element.textContent !== text) element.textContent = text;
  if (tone) element.dataset.tone = tone;
  else delete element.dataset.tone;
}

export function makeButton(text: string, action: () => unknown, className = ""): HTMLButtonElement {
  return element("button", { type: "button", className, onclick: action }, text);
}

export function makeCheckbox(text: string, value: string, checked: boolean): HTMLLabelElement {
  return element("label", {}, element("input", { type: "checkbox", value, checked }), ` ${text}`);
}

export function checkedIn(parent: Element): string[] {
  return Array.from(parent.querySelectorAll<HTMLInputElement>("input:checked"), (box) => box.value);
}

export function makeSelect(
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
export function makeTitleRow(tag: "h2" | "h3", title: string, ...controls: Child[]): HTMLElement {
  return element("div", { className: "row" }, element(tag, {}, title), ...controls);
}

export const makeNote = (text: string, className = "muted small"): HTMLElement =>
  element("p", { className }, text);

/** A table that scrolls. A row with too few cells has its last one stretched. */
export function makeTable(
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

export function download(name: string, content: BlobPart, type = "application/octet-stream"): void {
  const href = URL.createObjectURL(new Blob([content], { type }));
  element("a", { href, download: name }).click();
  setTimeout(() => {
    URL.revokeObjectURL(href);
  }, 60_000);
}
