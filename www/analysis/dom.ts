// Small helpers for building the page. Text from files only ever enters it as text nodes.

export type Child = Node | string;

export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]> = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

export function byId<Kind extends HTMLElement>(id: string, kind: new () => Kind): Kind {
  const found = document.getElementById(id);
  if (found instanceof kind) return found;
  throw new Error(`the page has no ${kind.name} "${id}"`);
}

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

export function download(name: string, content: BlobPart, type = "application/octet-stream"): void {
  const href = URL.createObjectURL(new Blob([content], { type }));
  element("a", { href, download: name }).click();
  setTimeout(() => {
    URL.revokeObjectURL(href);
  }, 60_000);
}
