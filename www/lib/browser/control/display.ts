// What the control shows in front of the page: marks on the targets, and a panel of words and buttons.

import { visibleBox } from "../stimulus/places.js";
import { make, OWN } from "./dom.js";
import { openModal } from "./targets.js";
import type { GazeWords } from "./words.js";

/** How a target is marked. A number is its probability, from 0 to 1. */
export type Mark = "cued" | "chosen" | number;

export type PanelButton = "wake" | "useStrong" | "stop" | "dismiss";

export class Display {
  readonly buttons: Record<PanelButton, HTMLButtonElement>;
  readonly #status = make("p", { role: "status" });
  readonly #root: HTMLElement;
  readonly #marks = new Map<Element, HTMLElement>();
  #request = 0;

  /** It leaves the page when `signal` aborts. */
  constructor(words: GazeWords, signal: AbortSignal) {
    const button = (name: PanelButton): HTMLButtonElement =>
      make("button", { type: "button", className: `ssvep-${name.toLowerCase()}`, hidden: true }, words[name]);
    this.buttons = {
      wake: button("wake"),
      useStrong: button("useStrong"),
      stop: button("stop"),
      dismiss: button("dismiss"),
    };
    const { wake, ...others } = this.buttons;
    const panel = make("section", { className: "ssvep-panel", ariaLabel: words.name });
    panel.append(wake, this.#status, ...Object.values(others));
    this.#root = make("div", { className: OWN, popover: "manual" }, panel);
    signal.addEventListener("abort", () => {
      this.mark([]);
      this.#root.remove();
    });
    this.keepInFront();
  }

  /** A modal dialog makes all outside it inert, so the panel moves into it for as long as it is open. */
  keepInFront(): void {
    const modal = openModal();
    const parent = modal?.matches(":modal") ? modal : document.body;
    if (this.#root.parentElement === parent) return;
    parent.append(this.#root);
    this.#root.showPopover();
  }

  say(text: string): void {
    // A screen reader would announce the same text again.
    if (this.#status.textContent !== text) this.#status.textContent = text;
  }

  offer(button: PanelButton, isOffered: boolean): void {
    this.buttons[button].hidden = !isOffered;
  }

  /** Marks these targets, and no others. */
  mark(marks: readonly (readonly [Element, Mark])[]): void {
    for (const frame of this.#marks.values()) frame.remove();
    this.#marks.clear();
    for (const [element, mark] of marks) {
      const frame = make("div", { className: "ssvep-mark" });
      if (typeof mark === "number") frame.style.setProperty("--probability", mark.toFixed(3));
      else frame.dataset.mark = mark;
      this.#marks.set(element, frame);
      this.#root.append(frame);
    }
    this.#follow();
  }

  /** Keeps the marks on their targets. */
  readonly #follow = (): void => {
    cancelAnimationFrame(this.#request);
    if (this.#marks.size === 0) return;
    this.#request = requestAnimationFrame(this.#follow);
    // All reading comes first, so that the page is laid out once.
    const boxes = [...this.#marks].map(([element, frame]) => [frame, visibleBox(element)] as const);
    for (const [frame, box] of boxes) {
      frame.hidden = !box;
      if (!box) continue;
      const sides = { left: box.x, top: box.y, width: box.width, height: box.height };
      for (const [side, pixels] of Object.entries(sides)) frame.style.setProperty(side, `${pixels}px`);
    }
  };
}
