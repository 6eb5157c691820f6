// A box for each channel of a file, and a field for the channels' places on the head.

import { scalpPosition } from "ssvep-wasm";
import { checkedIn, element, makeCheckbox } from "../../ui/dom.js";
import { wordsIn } from "../text.js";
import type { Corrections } from "./corrections.js";

export class ChannelBoxes {
  readonly #boxes = element("div", { className: "chips" });
  readonly #sites = element("input", { spellcheck: false, placeholder: "O1 Oz O2" });
  readonly #sitesField = element("label", { className: "wide" }, "10-10 sites, for scalp maps", this.#sites);
  readonly element = element(
    "fieldset",
    { hidden: true },
    element("legend", {}, "Channels"),
    this.#boxes,
    element("div", { className: "fields" }, this.#sitesField),
  );
  #names = "";
  #picked: string[] | undefined;
  #listed: string[] = [];

  constructor() {
    this.#boxes.addEventListener("change", () => (this.#picked = checkedIn(this.#boxes)));
  }

  /** `undefined` while the reader's own choice stands. */
  get picked(): string[] | undefined {
    return this.#picked;
  }

  /** The channels that are picked or have been. Their traces stay in view, so that they can be put back. */
  get listed(): readonly string[] {
    return this.#listed;
  }

  get kept(): string[] {
    return checkedIn(this.#boxes);
  }

  /** As if the user had clicked the channel's box. */
  toggle(name: string): void {
    for (const box of this.#boxes.querySelectorAll("input")) if (box.value === name) box.click();
  }

  /** The sites that the user has given the listed channels, in order, or else the channels' own names. */
  sitesOf(channels: readonly string[]): string[] {
    const sites = wordsIn(this.#sites.value);
    return channels.map((name) => sites[this.#listed.indexOf(name)] ?? name);
  }

  get choice(): Pick<Corrections, "picked" | "sites"> {
    return { picked: this.#picked, sites: this.#sites.value };
  }

  set choice({ picked, sites }: Pick<Corrections, "picked" | "sites">) {
    [this.#picked, this.#sites.value] = [picked, sites];
  }

  /** Keeps the boxes in their places for as long as the file has the same channels. */
  show({ channels, omitted }: { channels: string[]; omitted: string[] }): void {
    const all = [...new Set([...channels, ...omitted])];
    const names = JSON.stringify(all.toSorted());
    if (names !== this.#names) {
      this.#boxes.replaceChildren(...all.map((name) => makeCheckbox(name, name, false)));
      this.#listed = [];
    }
    this.#names = names;
    for (const box of this.#boxes.querySelectorAll("input")) box.checked = channels.includes(box.value);
    this.#listed = [...new Set([...this.#listed, ...channels])];
    this.#sitesField.hidden = !this.#sites.value && this.#listed.every((name) => scalpPosition(name));
    this.element.hidden = false;
  }
}
