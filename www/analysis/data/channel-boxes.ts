// One box for each channel of a file.

import { element } from "../../ui/dom.js";
import { checkbox, checkedIn } from "../dom.js";

export class ChannelBoxes {
  readonly #boxes = element("div", { className: "chips" });
  readonly element = element("fieldset", { hidden: true }, element("legend", {}, "Channels"), this.#boxes);
  #names = "";
  #picked: string[] | undefined;

  constructor() {
    this.#boxes.addEventListener("change", () => (this.#picked = checkedIn(this.#boxes)));
  }

  /** `undefined` while the reader's own choice stands. */
  get picked(): string[] | undefined {
    return this.#picked;
  }

  copyFrom(other: ChannelBoxes): void {
    this.#picked = other.#picked;
  }

  /** Keeps the boxes in their places for as long as the file has the same channels. */
  show({ channels, omitted }: { channels: string[]; omitted: string[] }): void {
    const all = [...new Set([...channels, ...omitted])];
    const names = JSON.stringify(all.toSorted());
    if (names !== this.#names) this.#boxes.replaceChildren(...all.map((name) => checkbox(name, name, false)));
    this.#names = names;
    for (const box of this.#boxes.querySelectorAll("input")) box.checked = channels.includes(box.value);
    this.element.hidden = false;
  }
}
