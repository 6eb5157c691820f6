import type { Layout } from "../profiles/index.js";
import { element, find } from "../ui/dom.js";
import { cellCount, DELETE, SPACE } from "./layouts.js";
import type { Store } from "./state.js";

const labelOfKey: Partial<Record<string, string>> = { " ": SPACE, Backspace: DELETE };

/** The flicker's mean light, so that its start is no flash of its own. */
const RESTING = [188, 188, 188];
const CHOSEN = [95, 211, 154];

/**
 * The keys on the screen. Pressing one types nothing: only the decoder does that. While they run, they are
 * windows onto a canvas with one pixel for each, so that a frame needs no style, layout or paint.
 */
export class Keyboard {
  elements: HTMLButtonElement[] = [];
  readonly #grid = find("keyboard");
  readonly #lights = find("lights", HTMLCanvasElement);
  #pixels = new ImageData(1, 1);
  #cells: number[] = [];

  constructor(store: Store) {
    store.watch(
      ({ profile }) => [profile.layout],
      ({ profile }) => {
        this.#build(profile.layout);
      },
    );
    store.watch(
      ({ running, source }) => [running, source],
      ({ running, source }) => {
        this.#grid.classList.toggle("running", running);
        if (!running) this.cue(undefined);
        this.#grid.classList.toggle("simulated", source?.info.simulated ?? false);
      },
    );
    this.#grid.addEventListener("keydown", (event) => {
      this.#moveFocus(event, store.state.profile.layout);
    });
    this.#grid.addEventListener("focusin", ({ target }) => {
      for (const element of this.elements) element.tabIndex = element === target ? 0 : -1;
    });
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
      this.#pixels.data.set([...colourOf(label), 255], 4 * cell);
    this.#lights.getContext("2d")?.putImageData(this.#pixels, 0, 0);
  }

  #build(layout: Layout): void {
    const width = Math.min(layout.columns, cellCount(layout));
    const height = Math.ceil(cellCount(layout) / width);
    this.#cells = layout.keys.map((key) => key.cell);
    this.#pixels = new ImageData(width, height);
    Object.assign(this.#lights, { width, height });
    this.draw(undefined);

    this.elements = [];
    const frames = layout.keys.map(({ label, cell }, index) => {
      const className = label.length > 2 ? "key word" : "key";
      const button = element("button", { className, tabIndex: index === 0 ? 0 : -1 }, label);
      this.elements.push(button);
      const frame = element("div", { className: "key-frame" }, button);
      frame.style.gridArea = `${Math.floor(cell / width) + 1} / ${(cell % width) + 1}`;
      return frame;
    });
    this.#grid.style.setProperty("--columns", String(width));
    this.#grid.style.setProperty("--rows", String(height));
    this.#grid.replaceChildren(this.#lights, ...frames);
  }

  /** Arrows step to the next key in their direction, and a character jumps to its key. */
  #moveFocus(event: KeyboardEvent, { columns, keys }: Layout): void {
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
    const steps = keys.map(({ cell, label }) =>
      stride ? (cell - (keys[from]?.cell ?? 0)) / stride : Number(label.toUpperCase() === wanted),
    );
    const nearest = Math.min(...steps.filter((count) => count > 0 && Number.isInteger(count)));
    const next = this.elements[steps.indexOf(nearest)];
    if (next || stride) event.preventDefault();
    next?.focus();
  }
}
