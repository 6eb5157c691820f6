// Traces that scroll through time, with a box to leave out each channel and each trial.

import { element, makeCheckbox, makeSelect, offer } from "../../ui/dom.js";
import { MARGIN, tracePlot, type TrialMark } from "../plots/traces.js";
import { short } from "../text.js";
import type { Signals } from "../work/reviewing.js";

export interface Editor {
  toggleChannel(name: string): void;
  keepTrial(id: number, isKept: boolean): void;
}

const SECONDS_SHOWN = [2, 5, 10, 30, 120];
/** From one row to the next, in multiples of the usual amplitude. */
const SPACINGS = [2, 4, 8, 20, 80];
/** Browsers lay out no more pixels than this. */
const WIDEST_ELEMENT = 1e7;
/** Pixels that a trial needs for its box. */
const BOX_WIDTH = 24;

export class Traces {
  readonly #editor: Editor;
  readonly #seconds = makeSelect(
    "Time shown",
    SECONDS_SHOWN.map((seconds) => `${seconds} s across`),
    () => {
      this.#layOut();
    },
  );
  readonly #spacing = makeSelect("Scale", [], () => {
    this.#draw();
  });
  readonly #channels = element("div", { className: "trace-channels" });
  readonly #trialBoxes = element("div", { className: "trace-trials" });
  readonly #view = element("div", { className: "trace-view" });
  readonly #track = element("div", {}, this.#trialBoxes, this.#view);
  readonly #scroller = element(
    "div",
    { className: "scroll", tabIndex: 0, role: "group", ariaLabel: "Traces" },
    this.#track,
  );
  readonly controls = [this.#seconds, this.#spacing];
  readonly element = element("div", { className: "traces" }, this.#channels, this.#scroller);

  #signals: Signals | undefined;
  #caption = "";
  #trials: readonly TrialMark[] = [];
  #keptChannels: readonly string[] = [];
  #pixelsPerSample = 1;

  constructor(editor: Editor) {
    this.#editor = editor;
    this.#seconds.selectedIndex = innerWidth < 480 ? 1 : 2;
    this.#scroller.onscroll = () => {
      this.#draw();
    };
    new ResizeObserver(() => {
      requestAnimationFrame(() => {
        this.#layOut();
      });
    }).observe(this.#scroller);
  }

  showSignals(signals: Signals, caption: string): void {
    [this.#signals, this.#caption] = [signals, caption];
    const rows = signals.names.map((name, row) => {
      const [label, fault] = [makeCheckbox(name, name, true), signals.channels[row]?.fault];
      if (fault) label.append(element("strong", { className: "question" }, ` ${fault}`));
      label.title = label.textContent.trim();
      label.style.height = `${rowHeightOf(signals)}px`;
      label.onchange = () => {
        this.#editor.toggleChannel(name);
      };
      return label;
    });
    this.#channels.replaceChildren(...rows);
    this.#channels.style.paddingTop = `calc(var(--box-height) + ${MARGIN}px)`;
    const rounded = (multiple: number): string =>
      short(Number((multiple * (signals.amplitude || 1)).toPrecision(1)));
    offer(
      this.#spacing,
      SPACINGS.map((multiple) => `${rounded(multiple)} µV a row`),
    );
    this.#spacing.selectedIndex = 2;
    this.#layOut();
  }

  /** Keeps the boxes themselves while the trials are the same, so that the focus stays where it is. */
  mark(keptChannels: readonly string[], trials: readonly TrialMark[]): void {
    const identity = (all: readonly TrialMark[]): string =>
      all.map(({ id, title }) => `${id} ${title}`).join();
    if (identity(trials) !== identity(this.#trials)) {
      this.#trialBoxes.replaceChildren();
      for (const { id, title } of trials) {
        const label = this.#trialBoxes.appendChild(makeCheckbox(title, String(id), true));
        label.title = title;
        label.onchange = ({ target }) => {
          this.#editor.keepTrial(id, (target as HTMLInputElement).checked);
        };
      }
    }
    [this.#keptChannels, this.#trials] = [keptChannels, trials];
    for (const box of this.#channels.querySelectorAll("input"))
      box.checked = keptChannels.includes(box.value);
    for (const [index, box] of this.#trialBoxes.querySelectorAll("input").entries())
      box.checked = trials[index]?.isKept ?? true;
    this.#layOut();
  }

  scrollTo(sample: number): void {
    this.#scroller.scrollLeft = sample * this.#pixelsPerSample - this.#scroller.clientWidth / 8;
  }

  #layOut(): void {
    const [signals, width] = [this.#signals, this.#scroller.clientWidth];
    if (!signals || width === 0) return;
    const first = this.#scroller.scrollLeft / this.#pixelsPerSample;
    const length = signals.channels[0]?.trace.length ?? 1;
    const shown = Math.min(parseFloat(this.#seconds.value) * signals.sampleRate, length);
    const scale = Math.min(width / shown, WIDEST_ELEMENT / length);
    this.#track.style.width = `${length * scale}px`;
    for (const [index, label] of this.#trialBoxes.querySelectorAll("label").entries()) {
      const [trial, next] = [this.#trials[index], this.#trials[index + 1]];
      if (!trial) continue;
      const room = ((next?.start ?? length) - trial.start) * scale;
      Object.assign(label.style, {
        left: `${trial.start * scale}px`,
        maxWidth: `${Math.max(room - 4, BOX_WIDTH)}px`,
      });
      label.hidden = room < BOX_WIDTH;
    }
    // Setting the position would stop a scroll that is under way.
    if (scale !== this.#pixelsPerSample) this.#scroller.scrollLeft = first * scale;
    this.#pixelsPerSample = scale;
    this.#draw();
  }

  #draw(): void {
    const signals = this.#signals;
    if (!signals) return;
    const scene = {
      caption: this.#caption,
      signals,
      trials: this.#trials,
      keptChannels: this.#keptChannels,
      first: this.#scroller.scrollLeft / this.#pixelsPerSample,
      pixelsPerSample: this.#pixelsPerSample,
      spacing: parseFloat(this.#spacing.value),
      rowHeight: rowHeightOf(signals),
      width: this.#scroller.clientWidth,
    };
    this.#view.style.width = `${scene.width}px`;
    this.#view.replaceChildren(tracePlot(scene));
  }
}

const rowHeightOf = ({ names }: Signals): number =>
  Math.round(Math.min(Math.max(360 / names.length, 26), 64));
