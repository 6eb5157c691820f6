// A gaze control from consent until it stops: the loop, on the page's elements.

import type { Decision } from "../../decoding/selector.js";
import type { DecoderWorker } from "../decoder/decoder.js";
import { type GazeChoice, GazeLoop, type GazeOffer } from "../loop/gaze-loop.js";
import type { CueReason, GazeNotice } from "../loop/notice.js";
import type { ProfileKeeper } from "../loop/profile.js";
import type { Source } from "../source/source.js";
import { sleep } from "../source/waiting.js";
import type { Stimulus } from "../stimulus/stimulus.js";
import type { Display } from "./display.js";
import { Seating } from "./seating.js";
import { click, MOST_TARGETS, tooManyTargets } from "./targets.js";
import type { GazeControlEvents, GazeControlNotice, GazeControlState } from "./types.js";
import { fill, type GazeWords } from "./words.js";

/** The first flickers of the pool, which are also the ones most used. They take about 15 s. */
const CUES = [0, 1, 2, 3, 4, 5, 6, 7];
/** The Wake button's flicker, and that of its second selection. */
const WAKE_LABELS = [0, 1] as const;
/** Milliseconds between looks at the page. */
const POLL = 100;
/** So many spoiled trials running are worth a word. */
const SPOILED_TO_MENTION = 2;

export interface RunParts {
  source: Source;
  stimulus: Stimulus;
  decoder: DecoderWorker;
  keeper: ProfileKeeper;
  display: Display;
  words: GazeWords;
  selector: string;
  repeatAfter: number;
  /** Whether a weak response brings a button that asks for the strong look. */
  offersStrong: boolean;
  enter: (state: GazeControlState) => void;
  /** Dispatches an event, and tells whether it was left uncancelled. */
  emit: <Name extends keyof GazeControlEvents>(name: Name, detail: GazeControlEvents[Name]) => boolean;
}

export class Run {
  readonly loop: GazeLoop;
  readonly #parts: RunParts;
  readonly #seating: Seating;
  /** What the control does, and says of it, when nothing holds it up. */
  #activity: [GazeControlState, string];
  #isLost = false;
  #wasCrowded = false;
  /** Words that stand until the next trial ends, and until the response is strong again. */
  #remark: string | undefined;
  #advice = "";
  #cue: { label: number; turn: number; reason: CueReason } | undefined;
  #spoiledRunning = 0;
  #lastChosen: [Element, DOMRect] | undefined;

  constructor(parts: RunParts) {
    const { source, stimulus, decoder, keeper, display, selector, words } = (this.#parts = parts);
    this.#seating = new Seating(selector, stimulus);
    this.#activity = ["starting", words.starting];
    this.loop = new GazeLoop({
      source,
      stimulus,
      decoder,
      keeper,
      onNotice: this.#hear,
      onLook: this.#showProgress,
    });
    display.buttons.wake.onclick = () => {
      this.loop.interrupt();
    };
    const timer = setInterval(this.#update, POLL);
    this.loop.signal.addEventListener("abort", () => {
      clearInterval(timer);
    });
  }

  /** Cues if need be, and then selects until the loop is stopped. */
  async run(): Promise<void> {
    const { loop } = this;
    const { source, words } = this.#parts;
    await this.#untilTargets();
    await loop.prepare({ cues: CUES, adaptsTo: ["display", "connection"] });
    this.#endCues();
    for (;;) {
      this.#activity = ["running", source.info.simulated ? words.simulated : words.running];
      await this.#untilTargets();
      const choice = await loop.choose(this.#offer);
      if (loop.signal.aborted) return;
      this.#parts.display.mark([]);
      this.#spoiledRunning = 0;
      if (choice?.state === "selected") this.#select(choice);
      else if (loop.idle) await this.#pause();
      if (await loop.refresh(CUES)) this.#endCues();
    }
  }

  /** Tells the person, until the next trial, and the page. */
  remark(kind: GazeControlNotice, message: string): void {
    this.#remark = message;
    this.#parts.emit("notice", { kind, message });
  }

  async #untilTargets(): Promise<void> {
    this.#update();
    while (this.#seating.isEmpty) await sleep(POLL, this.loop.signal);
  }

  readonly #offer = (): GazeOffer => {
    this.#update();
    return {
      prior: this.#prior,
      lingersOn: this.#lastChosen && this.#seating.labelsAt(...this.#lastChosen),
      repeatAfter: this.#parts.repeatAfter,
    };
  };

  get #prior(): number[] {
    return this.#seating.seats.map((element) => (element ? 1 : 0));
  }

  #select(choice: GazeChoice): void {
    const { display, emit } = this.#parts;
    this.#update();
    const element = this.#seating.seats[choice.label];
    if (!element) return;
    this.#lastChosen = [element, element.getBoundingClientRect()];
    this.loop.teach(choice);
    display.mark([[element, "chosen"]]);
    if (emit("select", { element, confidence: choice.confidence })) click(element);
  }

  async #pause(): Promise<void> {
    const { display, words } = this.#parts;
    const { wake } = display.buttons;
    display.offer("wake", true);
    await this.loop.pause({
      show: (first) => {
        this.#activity = ["paused", first === undefined ? words.paused : words.waking];
        this.#seating.seatOnly(wake, WAKE_LABELS[first === undefined ? 0 : 1]);
        display.mark(first === undefined ? [] : [[wake, "chosen"]]);
        this.#update();
      },
      offer: () => ({ prior: this.#prior }),
      act: () => true,
    });
    this.#lastChosen = [wake, wake.getBoundingClientRect()];
    display.offer("wake", false);
    display.mark([]);
  }

  /** Brings the flicker, the state and the words in line with the page. */
  readonly #update = (): void => {
    if (this.loop.signal.aborted) return;
    const { display, offersStrong, selector, words, enter, emit } = this.#parts;
    const seating = this.#seating;
    const [state, text] = this.#activity;
    display.keepInFront();
    if (state !== "paused") seating.update();
    if (this.#cue) this.#showCue();
    else if (state === "running" && seating.isEmpty) this.loop.interrupt();

    const isCrowded = seating.count > MOST_TARGETS;
    if (isCrowded && !this.#wasCrowded) emit("error", { error: tooManyTargets(selector, seating.count) });
    this.#wasCrowded = isCrowded;
    const lack = isCrowded ? fill(words.tooManyTargets, seating.count) : words.noTargets;
    const obstacle = this.#isLost ? words.sourceLost : seating.isEmpty ? lack : undefined;
    const isWeak = this.loop.weak && state === "running";
    display.say(obstacle ?? this.#remark ?? (isWeak ? this.#advice : text));
    display.offer("useStrong", this.loop.weak && offersStrong);
    enter(obstacle ? "waiting" : state);
  };

  #showCue(): void {
    if (!this.#cue) return;
    const { label, turn } = this.#cue;
    const element = this.#seating.lend(label, turn);
    this.#parts.display.mark(element ? [[element, "cued"]] : []);
  }

  #endCues(): void {
    this.#cue = undefined;
    this.#seating.seatOnly();
    this.#parts.display.mark([]);
  }

  readonly #showProgress = ({ probabilities, presence = 1 }: Decision): void => {
    const shown = this.#seating.seats.flatMap((element, label) =>
      element ? [[element, presence * (probabilities[label] ?? 0)] as const] : [],
    );
    this.#remark = undefined;
    this.#parts.display.mark(shown.filter(([, probability]) => probability > 1 / (shown.length + 1)));
    if (this.#activity[0] !== "running") return;
    const detail = {
      elements: shown.map(([element]) => element),
      probabilities: shown.map(([, each]) => each),
    };
    this.#parts.emit("progress", detail);
  };

  readonly #hear = (notice: GazeNotice): void => {
    const { words, stimulus, emit } = this.#parts;
    switch (notice.kind) {
      case "rest":
        this.#activity = ["starting", fill(words.resting, Math.ceil(notice.secondsLeft))];
        break;
      case "cue": {
        const { label, reason, left } = notice;
        const isRepeat = reason === "not-followed";
        const text = fill(
          isRepeat ? words.cueNotFollowed : reason === "weak" ? words.cueWeak : words.cueing,
          left,
        );
        if (reason !== this.#cue?.reason && (isRepeat || reason === "weak"))
          this.remark(isRepeat ? "cues-not-followed" : "weak-response", text);
        this.#cue = { label, turn: left, reason };
        [this.#activity, this.#remark] = [["cueing", text], undefined];
        break;
      }
      case "fitting":
        this.#endCues();
        this.#activity = ["starting", words.starting];
        break;
      case "spoiled": {
        const isDisplay = ["dropped-frame", "slow-display"].includes(notice.reason);
        if (notice.reason !== "hidden-tab" && ++this.#spoiledRunning >= SPOILED_TO_MENTION)
          this.remark("trials-spoiled", isDisplay ? words.displayTrouble : words.signalTrouble);
        break;
      }
      case "source-lost":
      case "source-back":
        this.#isLost = notice.kind === "source-lost";
        this.remark(notice.kind, this.#isLost ? words.sourceLost : words.sourceBack);
        break;
      case "weak-response": {
        const suggestion = stimulus.look === "gentle" ? ` ${words.suggestStrong}` : "";
        this.#advice = fill(words.weakResponse, notice.window) + suggestion;
        this.remark(notice.kind, this.#advice);
        break;
      }
      case "lingering":
        this.remark(notice.kind, words.lingering);
        break;
      case "learning-failed":
        this.remark(notice.kind, words.learningFailed);
        emit("error", { error: notice.error });
    }
    this.#update();
  };
}
