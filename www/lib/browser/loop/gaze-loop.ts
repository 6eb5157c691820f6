import type { Epoch } from "../../decoding/arrays.js";
import type { Decision } from "../../decoding/selector.js";
import { SsvepError } from "../../error.js";
import { refuseUnknown } from "../../input.js";
import type { DecoderWorker } from "../decoder/decoder.js";
import type { Source } from "../source/source.js";
import type { Stimulus } from "../stimulus/stimulus.js";
import { TrialLoop } from "../trials/trial-loop.js";
import {
  areSameRate,
  describeMontage,
  montageOf,
  type Novelty,
  noveltiesSince,
  presentConditions,
} from "./conditions.js";
import { Cueing, hasSeenNothing, spread } from "./cueing.js";
import { learnsInUse } from "./fitting.js";
import { Learner, lessonOf } from "./learner.js";
import { Lingering } from "./lingering.js";
import type { GazeNotice } from "./notice.js";
import { Patience } from "./patience.js";
import { isTrained, type Lesson, type ProfileKeeper, usualWindowOf } from "./profile.js";

/** What a {@link GazeLoop} works with. */
export interface GazeLoopOptions {
  source: Source;
  /** Its flickers are those that the profile's labels refer to. Get consent before you make the loop. */
  stimulus: Stimulus;
  decoder: DecoderWorker;
  keeper: ProfileKeeper;
  /** Hears all that the person should be shown, the cues included. */
  onNotice: (notice: GazeNotice) => void;
  /** Hears each look at the EEG during a trial. */
  onLook?: ((decision: Decision) => void) | undefined;
}

/** The cues that {@link GazeLoop.prepare} may give before selecting. */
export interface Preparation {
  /** The targets to cue for a new profile. Default: nine, from the slowest to the fastest. Empty: cue nothing. */
  cues?: readonly number[] | undefined;
  /** What, if it is new, has five of those cued again. Default: all three. */
  adaptsTo?: readonly Novelty[] | undefined;
}

/** What can be chosen in a trial. */
export interface GazeOffer {
  /** A weight for each flicker, as for `Selector.decide`. Give 0 to those that are not shown. */
  prior?: readonly number[] | undefined;
  /** Targets that must not be chosen by mistake. They need much more evidence. */
  guarded?: readonly number[] | undefined;
  /** The targets that lie where the last one was chosen. None is selected until the gaze has left them. */
  lingersOn?: readonly number[] | undefined;
  /** Seconds after the last selection from which those can be selected all the same. Default: never. */
  repeatAfter?: number | undefined;
}

/** How a trial ended, `selected` or `none`, and the EEG that it was decided from. */
export interface GazeChoice extends Decision {
  epoch: Epoch;
}

/** The few targets of a pause. Each takes two selections running, because one comes by chance in a long rest. */
export interface PauseScreen {
  /** Shows the targets or, after a first selection, only that one, best on another flicker. */
  show(first: number | undefined): void;
  /** What is shown. It is asked at each look. */
  offer(): GazeOffer;
  /** Acts on a target that was chosen twice, and tells whether that ends the pause. */
  act(first: number): boolean;
}

const [FIRST_CUES, ADAPTING_CUES, REFRESHING_CUES] = [9, 5, 4];
/** Milliseconds that pass at least between two refreshers. */
const REFRESHER_GAP = 600_000;
/** In Hz: what the decoder assumes unless it is told. */
const USUAL_RATE = 60;
/** The confidence and the presence that a guarded target needs. */
const GUARD = { confidence: 0.99, presence: 0.998 };

/**
 * What `createGazeControl` and the speller are made of: it cues, selects, learns, waits and pauses, and
 * shows nothing itself. Use it for an interface of your own. Escape or `stop` ends it for good, after
 * which its calls return at once.
 */
export class GazeLoop {
  readonly #options: GazeLoopOptions;
  readonly #trials: TrialLoop;
  readonly #cueing: Cueing;
  readonly #patience: Patience;
  readonly #lingering = new Lingering();
  #learner: Learner | undefined;
  #novelties: readonly Novelty[] = [];
  #weak = false;
  #refreshedAt = -Infinity;
  #interruption = new AbortController();

  constructor(options: GazeLoopOptions) {
    refuseUnknown(options, ["source", "stimulus", "decoder", "keeper", "onNotice", "onLook"]);
    const { source, stimulus, decoder, keeper } = (this.#options = options);
    let count = 0;
    const trials = (this.#trials = new TrialLoop({
      source,
      stimulus,
      onSpoiled: (reason) => {
        this.#notify({ kind: "spoiled", reason, count: ++count });
      },
    }));
    this.#cueing = new Cueing({ trials, keeper, decoder, flickers: stimulus, notify: this.#notify });
    this.#patience = new Patience(usualWindowOf(keeper.profile.settings));
    this.#watchSource();
  }

  /** Aborts when the loop is stopped. */
  get signal(): AbortSignal {
    return this.#trials.signal;
  }

  /** Whether nobody has chosen anything for the settings' `pauseAfter`, so that it is time to {@link pause}. */
  get idle(): boolean {
    const { pauseAfter = 30 } = this.#options.keeper.profile.settings;
    return pauseAfter > 0 && this.#patience.unattended >= pauseAfter;
  }

  /** Whether the response is so weak that selections need looks longer than the settings' `maxWindow`. */
  get weak(): boolean {
    return this.#weak;
  }

  /** What {@link prepare} found to be new since the decoder last adapted. */
  get novelties(): readonly Novelty[] {
    return this.#novelties;
  }

  /** How much later the response now comes than it did at first, in seconds. */
  get onsetShift(): number {
    return this.#learner?.selector.onsetShift ?? 0;
  }

  /** Cues every target that the profile's present block lacks. It needs no {@link prepare}. */
  async calibrate(): Promise<void> {
    this.#meetConditions();
    await this.#takeRest(true);
    await this.#cueing.addTrials(this.#cueing.lacking(this.#labels), "calibration");
  }

  /** Gets ready to {@link choose}. It cues only a profile that holds no response yet, or is in new conditions. */
  async prepare({ cues, adaptsTo = ["day", "display", "connection"] }: Preparation = {}): Promise<void> {
    const { source, stimulus, decoder, keeper } = this.#options;
    const conditions = this.#meetConditions();
    cues = learnsInUse(keeper.profile)
      ? (cues ?? spread(this.#labels, FIRST_CUES, stimulus.frequencies))
      : [];
    const { trials, lessons, model } = keeper.profile;
    const isNew = this.#cueing.block === 0 && lessons.length === 0 && trials.length < cues.length;
    if (!model) await this.#takeRest(!isNew);
    const due = spread(this.#cueing.lacking(cues), cues.length - trials.length, stimulus.frequencies);
    if (isNew) await this.#cueing.addTrials(due, "start");
    if (this.signal.aborted) return;

    this.#notify({ kind: "fitting" });
    const learner = (this.#learner = await Learner.open({
      keeper,
      decoder,
      flickers: stimulus,
      follow: (selector) => source.follow(selector),
      onError: (error) => {
        this.#notify({ kind: "learning-failed", error });
      },
    }));
    this.#novelties = noveltiesSince(keeper.profile.conditions, conditions);
    // A model that is still relearning its lessons knows less than it will.
    const isBlank = model !== undefined && hasSeenNothing(learner.selector);
    if (isNew || isBlank) await this.#cueing.addLongLessons(learner, cues, 0);
    if (cues.length > 0 && this.#novelties.some((novelty) => adaptsTo.includes(novelty))) {
      await this.#cueing.addLessons(learner, spread(cues, ADAPTING_CUES, stimulus.frequencies));
      if (!this.#trials.signal.aborted) keeper.revise({ conditions });
    }
  }

  /**
   * Runs one trial, for as long as the response needs. `offer` is asked at each look, so that targets can
   * leave in mid-trial. It gives `undefined` if the loop is stopped or interrupted.
   */
  choose(offer: () => GazeOffer = () => ({})): Promise<GazeChoice | undefined> {
    return this.#choose(offer, false);
  }

  /**
   * If the response has become much weaker than the learned one, cues a few of these targets, which mends
   * that sooner than selections do. Call it between trials. It tells whether it cued any.
   */
  async refresh(labels: readonly number[]): Promise<boolean> {
    const isDue = this.#patience.hasWorsened && performance.now() - this.#refreshedAt > REFRESHER_GAP;
    if (!isDue || !this.#learner || labels.length === 0) return false;
    this.#refreshedAt = performance.now();
    await this.#cueing.addLongLessons(this.#learner, labels, REFRESHING_CUES);
    return true;
  }

  /** Makes a selection a lesson, which is learned in the background. Gives its `time`, if the method learns. */
  teach({ label, epoch }: Pick<GazeChoice, "label" | "epoch">): Lesson["time"] | undefined {
    const { keeper } = this.#options;
    if (!learnsInUse(keeper.profile)) return undefined;
    const lesson = lessonOf(keeper.profile, label, epoch);
    keeper.revise({ lessons: [...keeper.profile.lessons, lesson], model: undefined });
    return lesson.time;
  }

  /** Offers only the screen's targets, until one of them or {@link interrupt} ends the pause. */
  async pause(screen: PauseScreen): Promise<void> {
    let [first, acted]: (number | undefined)[] = [];
    for (;;) {
      screen.show(first);
      const held = acted !== undefined && { lingersOn: [acted], repeatAfter: Infinity };
      const choice = await this.#choose(() => ({ ...screen.offer(), ...held }), true);
      if (!choice) break;
      if (choice.state !== "selected") first = undefined;
      else if (first === undefined) [first, acted] = [choice.label, undefined];
      else if (screen.act(first)) break;
      else [first, acted] = [undefined, first];
    }
    this.#patience.noteWaking();
  }

  /** Ends the trial or the pause that is under way, as a carer's hand does. The loop can go on. */
  interrupt(): void {
    this.#interruption.abort();
  }

  /** Turns a simulated person's gaze to a target, given by its number or its element, or away. */
  lookAt(target: number | Element | undefined): void {
    this.#trials.lookAt(target);
  }

  /** Ends the flicker at once. */
  stop(): void {
    this.#trials.stop();
  }

  /** Stops, and resolves once the profile's model has learned all of its lessons. */
  async close(): Promise<void> {
    this.stop();
    const learner = this.#learner;
    this.#learner = undefined;
    await learner?.close();
  }

  get #labels(): number[] {
    return [...this.#options.stimulus.frequencies.keys()];
  }

  readonly #notify = (notice: GazeNotice): void => {
    if (!this.signal.aborted || notice.kind === "learning-failed") this.#options.onNotice(notice);
  };

  #watchSource(): void {
    const { source } = this.#options;
    let wasLost = false;
    const check = (): void => {
      const isLost = source.state !== "streaming";
      if (isLost !== wasLost) this.#notify({ kind: isLost ? "source-lost" : "source-back" });
      wasLost = isLost;
    };
    this.signal.addEventListener("abort", source.on("state", check));
    queueMicrotask(check);
  }

  /** Ties the profile to this source's channels and this display's rate, and gives the conditions. */
  #meetConditions(): ReturnType<typeof presentConditions> {
    const { source, stimulus, keeper } = this.#options;
    const { profile } = keeper;
    const montage = montageOf(source);
    const [then, now] = [profile.montage && describeMontage(profile.montage), describeMontage(montage)];
    if (then !== now && isTrained(profile)) {
      const message = `the profile holds ${then ?? "other EEG"}, and this is ${now}; start a new one`;
      throw new SsvepError("shape-mismatch", message);
    }
    if (then !== now) keeper.revise({ montage, rest: undefined, model: undefined });
    const { refreshRate } = stimulus;
    if (!areSameRate(profile.settings.refreshRate ?? USUAL_RATE, refreshRate))
      keeper.revise({ settings: { ...profile.settings, refreshRate }, model: undefined });
    const conditions = presentConditions(refreshRate, source);
    if (!isTrained(profile)) keeper.revise({ conditions });
    return conditions;
  }

  /** Gives the profile resting EEG if it has none. Unless it `waits`, only what has already been recorded. */
  async #takeRest(waits: boolean): Promise<void> {
    const { keeper } = this.#options;
    if (keeper.profile.rest) return;
    const impatience = new AbortController();
    const rest = await this.#trials.restUnless(impatience.signal, (secondsLeft) => {
      if (waits) this.#notify({ kind: "rest", secondsLeft });
      else impatience.abort();
    });
    if (rest) keeper.revise({ rest: Float32Array.from(rest.data), model: undefined });
  }

  async #choose(offer: () => GazeOffer, isPaused: boolean): Promise<GazeChoice | undefined> {
    const learner = this.#learner;
    if (this.signal.aborted) return undefined;
    if (!learner) throw new SsvepError("unsupported", "the loop is not ready; await prepare() first");
    const { signal } = (this.#interruption = new AbortController());
    const { pause } = this.#options.keeper.profile.settings;
    await this.#adjustWindow(learner);
    void learner.catchUp();

    const { latency, windows } = learner.selector;
    let last: { epoch: Epoch; lingers: boolean } | undefined;
    const decide = async (epoch: Epoch): Promise<Decision> => {
      const offered = offer();
      const decision = await this.#judge(learner, epoch, offered, isPaused);
      const { lingersOn = [], repeatAfter = Infinity } = offered;
      const lingers = this.#lingering.explains(decision, lingersOn, repeatAfter, performance.now());
      last = { epoch, lingers };
      if (!lingers && !signal.aborted && !this.signal.aborted) this.#options.onLook?.(decision);
      return lingers ? { ...decision, state: "none" } : decision;
    };
    this.#trials.pause = pause;
    const decision = await this.#trials.selectUnless(signal, { latency, windows, decide });
    if (!decision || !last) return undefined;

    if (last.lingers) {
      this.#patience.noteIdle(pause + latency + decision.window);
      this.#notify({ kind: "lingering", label: decision.label });
    } else this.#patience.note(decision, pause + latency);
    if (decision.state === "selected") this.#lingering.noteSelection(performance.now());
    return { ...decision, epoch: last.epoch };
  }

  /** The selector's decision, unless it selects what is not shown, or is guarded and not sure enough. */
  async #judge(learner: Learner, epoch: Epoch, offer: GazeOffer, isPaused: boolean): Promise<Decision> {
    const { selector } = learner;
    const { prior, guarded = [] } = offer;
    // A selector that always picks a target must be left others to pick, or any rest would end a pause.
    const alwaysPicks = isPaused && !this.#options.keeper.profile.settings.idle;
    const decision = await selector.decide(epoch, { prior: alwaysPicks ? undefined : prior && [...prior] });
    const { state, label, confidence, presence = 1, window } = decision;
    const isSure = confidence >= GUARD.confidence && presence >= GUARD.presence;
    const isAllowed = prior?.[label] !== 0 && (isSure || !(alwaysPicks || guarded.includes(label)));
    if (state !== "selected" || isAllowed) return decision;
    return { ...decision, state: selector.windows.some((later) => later > window) ? "waiting" : "none" };
  }

  async #adjustWindow(learner: Learner): Promise<void> {
    const { response } = learner.selector;
    if (!response) return;
    const patience = this.#patience;
    // A response that was never cued is unknown, and not weak.
    const wasCued = this.#options.keeper.profile.trials.length > 0;
    if (wasCued || !hasSeenNothing(learner.selector)) patience.expect(response.window);
    await learner.lookFor(patience.window);
    const wasWeak = this.#weak;
    this.#weak = patience.isWeak;
    if (this.#weak && !wasWeak) this.#notify({ kind: "weak-response", window: patience.window });
  }
}
