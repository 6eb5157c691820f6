import { createStimulus, type Stimulus } from "ssvep-wasm/browser";
import type { Layout } from "../../profiles/index.js";
import { element, find } from "../../ui/dom.js";
import { t, translatable } from "../language/translate.js";
import { permittedFlicker } from "../safety/consent.js";
import type { Store } from "../state.js";
import { type Action, actionOf, DELETE, SPACE } from "../text/actions.js";
import { fitLabel } from "./label-size.js";
import { cellCount, OWN_LAYOUT } from "./layouts.js";
import type { Grid, Offer } from "./pages.js";

const labelOfKey: Partial<Record<string, string>> = { " ": SPACE, Backspace: DELETE };
/** The labels that are translated although their keys are no commands. */
const NAMED: string[] = [translatable("Space"), translatable("Delete"), translatable("Undo")];

/** On an upright screen, the wide built-in layouts wrap at this many keys. */
const UPRIGHT_COLUMNS = 5;
const upright = matchMedia("(width < 70rem) and (orientation: portrait)");
const LONGEST_CAPTION = 80;

function captionOf({ kind, label }: Action): string {
  // Small letters are narrower, and set a word apart from the letter keys.
  if (kind === "suggest") return label.toLowerCase().replace(/^i(?=$|')/, "I");
  const isOwnText = ["write", "say", "forget"].includes(kind) && !NAMED.includes(label);
  const caption = isOwnText ? label : t(label);
  return caption.length > LONGEST_CAPTION ? `${caption.slice(0, LONGEST_CAPTION)}…` : caption;
}

function nameOf({ kind, label }: Action): string | null {
  if (kind === "suggest") return t("Suggestion: {word}", { word: label });
  if (kind === "forget") return t("Remove: {phrase}", { phrase: label });
  return kind === "nothing" ? t("No suggestion") : null;
}

function gridOf(layout: Layout): Omit<Grid, "kind"> {
  const size = cellCount(layout);
  const columns = Math.min(layout.columns, size);
  const wrapped = layout.name === OWN_LAYOUT ? columns : Math.min(columns, UPRIGHT_COLUMNS);
  return { size, columns, upright: wrapped, cells: layout.keys.map(({ cell }) => cell) };
}

/** The keys on the screen, one for each flicker. Pressing one types nothing: only the decoder does that. */
export class Keyboard {
  elements: HTMLButtonElement[] = [];
  readonly #board = find("keyboard");
  readonly #store: Store;
  #offer: Offer = { actions: [], prior: undefined };
  #stimulus: Stimulus | undefined;
  /** The room for a label, in pixels. It is the same on every key. */
  #room = { width: 0, height: 0 };
  readonly #resizes = new ResizeObserver((entries) => {
    const { width, height } =
      entries.find(({ contentRect }) => contentRect.width > 0)?.contentRect ?? this.#room;
    this.#room = { width, height };
    for (const key of this.elements) this.#fit(key);
  });

  constructor(store: Store) {
    this.#store = store;
    store.show(
      ({ profile, running }) => [profile.layout, running],
      ({ running }) => {
        if (this.elements.length !== this.#layout.keys.length) this.#build();
        this.#board.classList.toggle("running", running);
        this.cue(undefined);
        this.dim(false);
        const actions = this.#layout.keys.map((key) => actionOf(key, false));
        const named = (action: Action): Action =>
          action.kind === "suggest" ? { ...action, label: t(action.label) } : action;
        this.show({ actions: actions.map(named), prior: undefined });
      },
    );
    store.watch(
      ({ profile, agreed, source }) => [profile.settings, agreed, source],
      (state) => {
        const flicker = permittedFlicker(state);
        this.#board.dataset.look = flicker.look;
        if (this.#stimulus) Object.assign(this.#stimulus, flicker);
        this.#board.classList.toggle("simulated", state.source?.info.simulated ?? false);
      },
    );
    upright.addEventListener("change", () => {
      this.#arrange();
    });
    this.#board.addEventListener("keydown", (event) => {
      this.#moveFocus(event);
    });
    this.#board.addEventListener("focusin", ({ target }) => {
      for (const key of this.elements) key.tabIndex = key === target ? 0 : -1;
    });
  }

  /** The flicker of these keys until `signal` aborts. It is never stronger than was agreed to. */
  async openStimulus(signal: AbortSignal): Promise<Stimulus | undefined> {
    const { keys } = this.#layout;
    const stimulus = await createStimulus({
      frequencies: keys.map((key) => key.frequency),
      phases: keys.map((key) => key.phase),
      elements: this.elements,
      over: [],
    });
    const close = (): void => {
      stimulus.close();
      if (this.#stimulus === stimulus) this.#stimulus = undefined;
    };
    if (signal.aborted || !this.#store.state.agreed) {
      close();
      return undefined;
    }
    signal.addEventListener("abort", close);
    this.#stimulus = Object.assign(stimulus, permittedFlicker(this.#store.state));
    this.#arrange();
    return stimulus;
  }

  /** Labels each key with what it now does, and hides those that do nothing. */
  show(offer: Offer): void {
    this.#offer = offer;
    for (const [label, key] of this.elements.entries()) {
      key.classList.remove("chosen");
      this.#label(key, offer.actions[label] ?? { kind: "nothing", label: "" });
    }
    this.#arrange();
  }

  /** Outlines one key, or none. */
  cue(label: number | undefined): void {
    for (const [index, key] of this.elements.entries()) key.classList.toggle("cued", index === label);
  }

  /** Tints a key until the keys are next shown. */
  confirm(label: number): void {
    this.elements[label]?.classList.add("chosen");
  }

  /** Shows that looking at the keys does nothing for now. */
  dim(isDim: boolean): void {
    this.#board.classList.toggle("dim", isDim);
    this.#board.ariaDisabled = isDim ? "true" : null;
  }

  get #layout(): Layout {
    return this.#store.state.profile.layout;
  }

  get #grid(): Omit<Grid, "kind" | "upright"> {
    const grid = this.#offer.grid ?? gridOf(this.#layout);
    return { ...grid, columns: upright.matches ? grid.upright : grid.columns };
  }

  #build(): void {
    this.elements = this.#layout.keys.map((_, label) =>
      element("button", { className: "key", tabIndex: label === 0 ? 0 : -1 }, element("span")),
    );
    this.#board.replaceChildren(...this.elements);
    this.#resizes.disconnect();
    for (const key of this.elements) this.#resizes.observe(key);
  }

  #label(key: HTMLElement, action: Action): void {
    const caption = captionOf(action);
    key.ariaLabel = nameOf(action);
    if (key.dataset.kind !== action.kind) key.dataset.kind = action.kind;
    // Setting the same text would lay the key out again.
    if (key.textContent === caption) return;
    key.firstElementChild?.replaceChildren(caption);
    this.#fit(key);
  }

  #fit(key: HTMLElement): void {
    const { width, height } = this.#room;
    if (width === 0) return;
    const isCharacter = key.textContent.length <= 2 && key.dataset.kind === "write";
    const forWords = Math.max(0.18 * Math.sqrt(width * height), Math.min(0.3 * height, 30), 18);
    const largest = isCharacter ? 0.55 * Math.min(width, height) : forWords;
    // The flicker leaves a label clear, so a long one must not fill its key.
    const { size, stretch } = fitLabel(key.textContent, width, 0.75 * height, largest);
    key.style.fontSize = `${size}px`;
    key.style.setProperty("--stretch", String(stretch));
  }

  #arrange(): void {
    const { size, columns, cells } = this.#grid;
    const focused = this.elements.find((key) => key.matches(":focus-visible"));
    for (const [label, key] of this.elements.entries()) {
      const cell = cells[label];
      if (key.hidden !== (cell === undefined)) key.hidden = cell === undefined;
      if (cell !== undefined)
        key.style.gridArea = `${Math.floor(cell / columns) + 1} / ${(cell % columns) + 1}`;
    }
    this.#board.style.setProperty("--columns", String(columns));
    this.#board.style.setProperty("--rows", String(Math.ceil(size / columns)));
    this.#board.classList.toggle("paused", this.#offer.grid?.kind === "pause");
    this.#board.dataset.paused = t("Paused");
    if (this.#stimulus) this.#stimulus.over = this.elements.map((key) => (key.hidden ? undefined : key));

    // Tab must still reach the keys, and a key that was in focus hands it on.
    const visible = this.elements.filter((key) => !key.hidden);
    const heir = visible.find((key) => key.style.gridArea === focused?.style.gridArea);
    if (focused?.hidden) heir?.focus();
    if (visible[0] && !visible.some((key) => key.tabIndex === 0)) visible[0].tabIndex = 0;
  }

  /** Arrows step to the next key in their direction, and a character jumps to its key. */
  #moveFocus(event: KeyboardEvent): void {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    const { columns, cells } = this.#grid;
    const from = cells[this.elements.findIndex((key) => key === event.target)] ?? 0;
    const strides: Partial<Record<string, number>> = {
      ArrowLeft: -1,
      ArrowRight: 1,
      ArrowUp: -columns,
      ArrowDown: columns,
    };
    const stride = strides[event.key];
    const wanted = (labelOfKey[event.key] ?? event.key).toUpperCase();
    const steps = cells.map((cell, label) =>
      stride
        ? ((cell ?? NaN) - from) / stride
        : Number(this.#offer.actions[label]?.label.toUpperCase() === wanted),
    );
    const nearest = Math.min(...steps.filter((count) => count > 0 && Number.isInteger(count)));
    const next = this.elements[steps.indexOf(nearest)];
    if (next || stride) event.preventDefault();
    next?.focus();
  }
}
