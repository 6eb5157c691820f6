import type { Layout } from "../../profiles/index.js";
import { element, find } from "../../ui/dom.js";
import { cellCount, OWN_LAYOUT } from "./layouts.js";
import type { Store } from "../state.js";
import { type Action, actionOf, DELETE, SPACE } from "../text/actions.js";

const labelOfKey: Partial<Record<string, string>> = { " ": SPACE, Backspace: DELETE };

/** The flicker's mean light, so that its start is no flash of its own. */
const RESTING = [188, 188, 188];
const CHOSEN = [95, 211, 154];

/** On an upright screen, the wide built-in layouts wrap at this many keys. */
const UPRIGHT_COLUMNS = 5;
const upright = matchMedia("(width < 56rem) and (orientation: portrait)");

/** Small letters are narrower, and set a word apart from the letter keys. */
const asSuggestion = (word: string): string => word.toLowerCase().replace(/^i\b/, "I");

/**
 * The keys on the screen. Pressing one types nothing: only the decoder does that. While they run, they are
 * windows onto a canvas with one pixel for each, so that a frame needs no style, layout or paint.
 */
export class Keyboard {
  elements: HTMLButtonElement[] = [];
  readonly #grid = find("keyboard");
  readonly #lights = find("lights", HTMLCanvasElement);
  #pixels = new ImageData(1, 1);
  readonly #store: Store;
  /** Each key's pixel, unless the key is hidden. */
  #cells: (number | undefined)[] = [];
  #soleKey: number | undefined;
  #actions: readonly Action[] = [];

  constructor(store: Store) {
    this.#store = store;
    store.watch(
      ({ profile }) => [profile.layout],
      () => {
        this.#build();
      },
    );
    upright.addEventListener("change", () => {
      this.#arrange();
    });
    store.watch(
      ({ running, source }) => [running, source],
      ({ running, source }) => {
        this.#grid.classList.toggle("running", running);
        if (!running) {
          this.cue(undefined);
          this.#reset();
        }
        this.#grid.classList.toggle("simulated", source?.info.simulated ?? false);
      },
    );
    this.#grid.addEventListener("keydown", (event) => {
      this.#moveFocus(event);
    });
    this.#grid.addEventListener("focusin", ({ target }) => {
      for (const element of this.elements) element.tabIndex = element === target ? 0 : -1;
    });
  }

  /** Labels each key with what it now does. */
  show(actions: readonly Action[]): void {
    this.#actions = actions;
    for (const [index, { kind, label }] of actions.entries()) {
      this.#label(index, kind === "suggest" ? asSuggestion(label) : label);
      const key = this.elements[index];
      if (!key) continue;
      key.dataset.kind = kind;
      if (kind === "suggest") key.ariaLabel = `Suggestion: ${label}`;
      if (kind === "nothing") key.ariaLabel = "No suggestion";
    }
  }

  /** Hides all keys but one, which moves to the bottom left corner under this name. Or shows them all. */
  showOnly(label: number | undefined, name = ""): void {
    this.#soleKey = label;
    if (label === undefined) this.show(this.#actions);
    else this.#label(label, name);
    this.#grid.classList.toggle("paused", label !== undefined);
    this.#arrange();
  }

  /** Outlines one key, or none. */
  cue(label: number | undefined): void {
    for (const [index, element] of this.elements.entries()) element.classList.toggle("cued", index === label);
  }

  /** Lights the keys with these greys, or lets them rest. */
  readonly draw = (levels: Uint8Array | undefined): void => {
    this.#light((label) => {
      const level = levels?.[label];
      return level === undefined ? RESTING : [level, level, level];
    });
  };

  /** Tints a key until the next flicker. */
  confirm(chosen: number): void {
    this.#light((label) => (label === chosen ? CHOSEN : RESTING));
  }

  #light(colourOf: (label: number) => number[]): void {
    for (const [label, cell] of this.#cells.entries())
      if (cell !== undefined) this.#pixels.data.set([...colourOf(label), 255], 4 * cell);
    this.#lights.getContext("2d")?.putImageData(this.#pixels, 0, 0);
  }

  get #layout(): Layout {
    return this.#store.state.profile.layout;
  }

  #label(index: number, text: string): void {
    const key = this.elements[index];
    if (!key) return;
    key.ariaLabel = null;
    // Setting the same text would lay the key out again.
    if (key.textContent === text) return;
    key.textContent = text;
    key.classList.toggle("word", text.length > 2);
    key.style.setProperty("--letters", String(Math.max(1, ...text.split(" ").map(({ length }) => length))));
  }

  #build(): void {
    this.elements = this.#layout.keys.map((_, index) =>
      element("button", { className: "key", tabIndex: index === 0 ? 0 : -1 }),
    );
    const frames = this.elements.map((key) => element("div", { className: "key-frame" }, key));
    this.#grid.replaceChildren(this.#lights, ...frames);
    this.#reset();
  }

  /** Shows every key, with the label that the layout gives it. */
  #reset(): void {
    this.#actions = this.#layout.keys.map((key) => actionOf(key, false));
    this.showOnly(undefined);
  }

  #arrange(): void {
    const layout = this.#layout;
    const wraps = upright.matches && layout.name !== OWN_LAYOUT;
    const width = Math.min(layout.columns, cellCount(layout), wraps ? UPRIGHT_COLUMNS : Infinity);
    const height = Math.ceil(cellCount(layout) / width);
    this.#cells = layout.keys.map(({ cell }, label) => {
      if (this.#soleKey === undefined) return cell;
      return label === this.#soleKey ? (height - 1) * width : undefined;
    });
    for (const [label, cell] of this.#cells.entries()) {
      const frame = this.elements[label]?.parentElement;
      if (!frame) continue;
      frame.hidden = cell === undefined;
      if (cell !== undefined)
        frame.style.gridArea = `${Math.floor(cell / width) + 1} / ${(cell % width) + 1}`;
    }
    this.#grid.style.setProperty("--columns", String(width));
    this.#grid.style.setProperty("--rows", String(height));
    this.#pixels = new ImageData(width, height);
    Object.assign(this.#lights, { width, height });
    this.draw(undefined);
  }

  /** Arrows step to the next key in their direction, and a character jumps to its key. */
  #moveFocus(event: KeyboardEvent): void {
    const [{ keys }, columns] = [this.#layout, this.#pixels.width];
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    const from = this.elements.findIndex((element) => element === event.target);
    const strides: Partial<Record<string, number>> = {
      ArrowLeft: -1,
      ArrowRight: 1,
      ArrowUp: -columns,
      ArrowDown: columns,
    };
    const stride = strides[event.key];
    const wanted = (labelOfKey[event.key] ?? event.key).toUpperCase();
    const steps = keys.map(({ cell, label, shifted }) =>
      stride
        ? (cell - (keys[from]?.cell ?? 0)) / stride
        : Number([label, shifted].some((each) => each?.toUpperCase() === wanted)),
    );
    const nearest = Math.min(...steps.filter((count) => count > 0 && Number.isInteger(count)));
    const next = this.elements[steps.indexOf(nearest)];
    if (next || stride) event.preventDefault();
    next?.focus();
  }
}
