// The figures and scores of a sender of epochs.

import type { SourceInfo } from "ssvep-wasm/browser";
import { itr } from "ssvep-wasm/decode";
import { find } from "../ui/dom.js";
import type { Step } from "./epoch-decoding.js";
import { showStatus, write } from "./status.js";

/** Seconds. */
const GAZE_SHIFT = 0.5;
/** Milliseconds for which one epoch's scores stay up, so that a fast sender cannot make the bars flash. */
const DWELL = 500;

/** The figures and the chart of one run. */
export class RunView {
  readonly #frequencies: number[];
  readonly #sender: string;
  readonly #window: number;
  readonly #bars: HTMLElement[];
  readonly #counts = { decoded: 0, labelled: 0, correct: 0, milliseconds: 0 };
  #lastDrawn = -Infinity;

  constructor({ name, channels, sampleRate, frequencies = [] }: SourceInfo, window: number) {
    this.#frequencies = frequencies;
    this.#sender = `${name} (${channels.length} channels, ${sampleRate} Hz)`;
    this.#window = window;
    this.#bars = frequencies.map((frequency) =>
      Object.assign(document.createElement("div"), {
        className: "target",
        textContent: frequency.toFixed(1),
      }),
    );
    const byFrequency = this.#bars.toSorted((a, b) => Number(a.textContent) - Number(b.textContent));
    find("scores").replaceChildren(...byFrequency);
    for (const id of ["accuracy", "decoded", "itr", "time"]) write(id, "–");
    write("verdict", "They appear once calibration is over.");
  }

  show(step: Step): void {
    const progress = find("progress", HTMLProgressElement);
    progress.hidden = step.stage === "decoded";
    if (step.stage === "calibrating") {
      Object.assign(progress, { max: step.total, value: step.done });
      showStatus(`Calibrating ${this.#frequencies.length} targets from ${this.#sender}`);
    } else if (step.stage === "fitting") {
      showStatus("Fitting the decoder");
    } else {
      showStatus(`Decoding ${this.#sender}`);
      this.#count(step);
      if (performance.now() - this.#lastDrawn > DWELL) this.#draw(step);
    }
  }

  #count({ label, attended, milliseconds }: Step & { stage: "decoded" }): void {
    const counts = this.#counts;
    counts.milliseconds += milliseconds;
    write("decoded", String(++counts.decoded));
    write("time", `${(counts.milliseconds / counts.decoded).toFixed(1)} ms`);
    if (attended === undefined) return;
    counts.correct += Number(label === attended);
    const accuracy = counts.correct / ++counts.labelled;
    write("accuracy", `${(100 * accuracy).toFixed(1)}%`);
    write("itr", itr(this.#frequencies.length, accuracy, this.#window + GAZE_SHIFT).toFixed(0));
  }

  #draw({ label, scores, attended }: Step & { stage: "decoded" }): void {
    this.#lastDrawn = performance.now();
    const [least, most] = [Math.min(...scores), Math.max(...scores)];
    for (const [target, bar] of this.#bars.entries()) {
      bar.style.setProperty("--score", String(((scores[target] ?? least) - least) / (most - least || 1)));
      bar.classList.toggle("chosen", target === label);
      bar.classList.toggle("attended", target === attended);
    }
    const hertz = (target: number): string => `${this.#frequencies[target]?.toFixed(1) ?? "?"} Hz`;
    const truth =
      attended === undefined
        ? ""
        : attended === label
          ? ", rightly"
          : `, but the person looked at ${hertz(attended)}`;
    write(
      "verdict",
      `Chose ${hertz(label)}${truth}. Scores run from ${least.toFixed(2)} to ${most.toFixed(2)}.`,
    );
  }
}
