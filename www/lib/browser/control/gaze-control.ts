import { SsvepError } from "../../error.js";
import { ignore } from "../../ignore.js";
import { refuseUnknown } from "../../input.js";
import { decoders } from "../../runtime/decoders-module.js";
import { connect } from "../connect.js";
import { DecoderWorker } from "../decoder/decoder.js";
import { Source } from "../source/source.js";
import { sleep, unlessAborted } from "../source/waiting.js";
import type { Look } from "../stimulus/overlay.js";
import { createStimulus } from "../stimulus/stimulus.js";
import { askConsent } from "./consent.js";
import { Display } from "./display.js";
import { addStyles } from "./dom.js";
import { Keeper } from "./keeper.js";
import { Run } from "./run.js";
import { findTargets, MOST_TARGETS, tooManyTargets } from "./targets.js";
import type { GazeControlEvents, GazeControlOptions, GazeControlState } from "./types.js";
import { ENGLISH, type GazeWords } from "./words.js";

const DEFAULT_TARGETS = "[data-ssvep]";
/** A control that starts says so on the window, where copies of this module that were hot-reloaded hear it too. */
const TAKEOVER = "ssvep-wasm-gaze-control";

/**
 * Connects to the source, and gives a control that has not started. For a serial or Bluetooth source
 * that the browser must ask for, call it from a click.
 */
export async function createGazeControl(options: GazeControlOptions): Promise<GazeControl> {
  if (typeof document === "undefined")
    throw new SsvepError(
      "unsupported",
      "gaze control needs a page; create it in the browser, as in an effect",
    );
  check({ ...options });
  const source = options.source instanceof Source ? options.source : await connect(options.source);
  try {
    await decoders.load();
    return new GazeControl(options, source);
  } catch (thrown) {
    if (source !== options.source) await source.close();
    throw thrown;
  }
}

function check(options: GazeControlOptions): void {
  const { source, targets = DEFAULT_TARGETS, look = "gentle", consent, profile, words = {} } = options;
  const { pauseAfter = 0, repeatAfter = 0 } = options;
  const isSeconds = (value: unknown): boolean => typeof value === "number" && value >= 0;
  const rules: Record<keyof GazeControlOptions, [isKept: boolean, expected: string]> = {
    source: [Object(source) === source, 'options for connect, such as { kind: "simulator" }, or a source'],
    targets: [typeof targets === "string" && isSelector(targets), "a CSS selector"],
    look: [["gentle", "strong"].includes(look), "gentle or strong"],
    consent: [["undefined", "function"].includes(typeof consent), "a function"],
    profile: [["undefined", "string"].includes(typeof profile), "a name"],
    pauseAfter: [isSeconds(pauseAfter), "0 or more seconds"],
    repeatAfter: [isSeconds(repeatAfter), "0 or more seconds"],
    words: [
      Object(words) === words && Object.values(words).every((each) => typeof each === "string"),
      "an object of texts",
    ],
  };
  refuseUnknown(options, Object.keys(rules));
  for (const [name, [isKept, expected]] of Object.entries(rules))
    if (!isKept) throw new SsvepError("invalid-option", `${name} must be ${expected}`, { option: name });
  refuseUnknown(words, Object.keys(ENGLISH));
}

function isSelector(text: string): boolean {
  try {
    document.createDocumentFragment().querySelector(text);
    return true;
  } catch {
    return false;
  }
}

type Listener<Name extends keyof GazeControlEvents> = (event: CustomEvent<GazeControlEvents[Name]>) => void;

/** Clicks the elements that a person looks at. {@link createGazeControl} makes one. */
export class GazeControl extends EventTarget {
  readonly #options: GazeControlOptions;
  readonly #words: GazeWords;
  readonly #keeper: Keeper;
  readonly #decoder = new DecoderWorker();
  readonly #closed = new AbortController();
  #source: Source;
  #state: GazeControlState = "stopped";
  #look: Look;
  /** Aborts when the latest start is stopped. */
  #stopped = new AbortController();
  /** Takes the panel and the styles off the page. After a failure they stay until they are dismissed. */
  #dismissed = new AbortController();
  #started: Promise<void> = Promise.resolve();
  /** Resolves when every run so far has finished learning. */
  #finished: Promise<unknown> = Promise.resolve();
  #run: Run | undefined;
  #gazedAt: Element | undefined;

  /** @internal */
  constructor(options: GazeControlOptions, source: Source) {
    super();
    this.#options = { ...options };
    this.#source = source;
    this.#look = options.look ?? "gentle";
    this.#words = { ...ENGLISH, ...options.words };
    this.#keeper = new Keeper(options.profile, () => {
      this.#run?.remark("not-kept", this.#words.notKept);
    });
    const { signal } = this.#closed;
    const onKey = ({ key }: KeyboardEvent): void => {
      if (key === "Escape") this.stop();
    };
    const onTakeover = (event: Event): void => {
      if ((event as CustomEvent).detail !== this) this.stop();
    };
    addEventListener("keydown", onKey, { capture: true, signal });
    addEventListener(TAKEOVER, onTakeover, { signal });
  }

  get state(): GazeControlState {
    return this.#state;
  }

  /** The look that was last agreed to or, before that, the one that will be proposed. */
  get look(): Look {
    return this.#look;
  }

  /**
   * Asks for consent, cues the person if need be, and then selects until stopped. It resolves once the
   * control is running, or was declined or stopped before that. Any other control on the page stops.
   */
  start(): Promise<void> {
    return this.#start(this.#look);
  }

  /** Ends the flicker at once, as Escape does. What was learned stays for the next start. */
  stop(): void {
    this.#stopped.abort();
    this.#dismissed.abort();
    this.#enter("stopped");
  }

  /** Stops for good, and resolves once the profile is kept, the page is as it was, and no worker is left. */
  async close(): Promise<void> {
    this.#enter("closed");
    this.stop();
    this.#closed.abort();
    await this.#finished;
    this.#decoder.close();
    await Promise.all([this.#keeper.close(), this.#ownsSource && this.#source.close()]);
  }

  /** Turns a simulated person's gaze, as pointing at a target does. `undefined` looks away. */
  lookAt(element: Element | null | undefined): void {
    if (!(element === undefined || element === null || element instanceof Element))
      throw new SsvepError("invalid-argument", "lookAt takes an element, or undefined to look away");
    this.#gazedAt = element ?? undefined;
    this.#run?.loop.lookAt(this.#gazedAt);
  }

  override addEventListener<Name extends keyof GazeControlEvents>(
    name: Name,
    listener: Listener<Name>,
    options?: AddEventListenerOptions | boolean,
  ): void;
  override addEventListener(...args: Parameters<EventTarget["addEventListener"]>): void;
  override addEventListener(...args: unknown[]): void {
    super.addEventListener(...(args as Parameters<EventTarget["addEventListener"]>));
  }

  get #ownsSource(): boolean {
    return this.#source !== this.#options.source;
  }

  #start(proposed: Look): Promise<void> {
    if (this.#state !== "stopped") return this.#started;
    this.#dismissed.abort();
    const { signal } = (this.#stopped = new AbortController());
    const earlier = this.#finished;
    this.#started = new Promise((resolve, reject) => {
      let isRunning = false;
      const onState = (): void => {
        if ((isRunning ||= this.#state === "running")) resolve();
      };
      this.addEventListener("state", onState, { signal });
      const fail = (error: unknown): void => {
        if (signal.aborted) return;
        this.#stopped.abort();
        this.#enter("stopped");
        if (isRunning) this.#emit("error", { error });
        else reject(error instanceof Error ? error : new Error(String(error)));
      };
      const work = this.#askAndRun(proposed, earlier, signal).catch(fail).then(resolve);
      this.#finished = Promise.all([earlier, work]);
    });
    this.#enter("asking");
    return this.#started;
  }

  async #askAndRun(proposed: Look, earlier: Promise<unknown>, signal: AbortSignal): Promise<void> {
    const { targets: selector = DEFAULT_TARGETS, consent } = this.#options;
    // React's strict mode closes a control as soon as it has started, and that one must not stop its twin.
    await sleep(0, signal);
    dispatchEvent(new CustomEvent(TAKEOVER, { detail: this }));
    const { length } = findTargets(selector);
    if (length > MOST_TARGETS) throw tooManyTargets(selector, length);

    const dismissed = (this.#dismissed = new AbortController());
    addStyles(dismissed.signal);
    const ask = async (): Promise<Look | undefined> => {
      if (!consent) return askConsent(proposed, this.#words, signal);
      return (await consent()) ? proposed : undefined;
    };
    let display: Display | undefined;
    try {
      const look = await unlessAborted(ask(), signal);
      if (!look) this.stop();
      if (!look || signal.aborted) return;
      this.#look = look;
      display = this.#showPanel(dismissed.signal);
      this.#enter("starting");
      await earlier;
      await this.#runWith(display, selector, signal);
    } catch (thrown) {
      if (!display) dismissed.abort();
      else if (!signal.aborted) this.#showFailure(display);
      throw thrown;
    }
  }

  async #runWith(display: Display, selector: string, signal: AbortSignal): Promise<void> {
    const { source: given, pauseAfter = 60, repeatAfter = 5 } = this.#options;
    if (!(given instanceof Source) && ["ended", "failed"].includes(this.#source.state)) {
      await this.#source.close();
      this.#source = await connect(given, { signal });
    }
    const [source, keeper] = [this.#source, this.#keeper];
    await unlessAborted(keeper.open(source, pauseAfter), signal);
    const creating = createStimulus({ ...keeper.profile.flickers, look: this.#look, over: [] });
    // A hidden tab has no frames to measure, and stopping must not wait for any.
    const stimulus = await unlessAborted(creating, signal).catch((thrown: unknown) => {
      creating.then((late) => {
        late.close();
      }, ignore);
      throw thrown;
    });
    try {
      signal.throwIfAborted();
      // Only the built-in warning is known to tell of both looks.
      const offersStrong = this.#look === "gentle" && !this.#options.consent;
      const shared = { source, stimulus, keeper, display, selector, repeatAfter };
      const run = new Run({
        ...shared,
        decoder: this.#decoder,
        words: this.#words,
        offersStrong,
        enter: this.#enter,
        emit: this.#emit,
      });
      signal.addEventListener("abort", () => {
        run.loop.stop();
        stimulus.close();
      });
      this.#run = run;
      if (this.#gazedAt) run.loop.lookAt(this.#gazedAt);
      await run.run().finally(() => run.loop.close());
    } finally {
      stimulus.close();
      this.#run = undefined;
    }
  }

  #showPanel(dismissed: AbortSignal): Display {
    const display = new Display(this.#words, dismissed);
    const { stop, dismiss, useStrong } = display.buttons;
    stop.onclick = dismiss.onclick = () => {
      this.stop();
    };
    useStrong.onclick = () => {
      const restart = async (): Promise<void> => {
        this.stop();
        await this.#start("strong");
      };
      restart().catch((error: unknown) => this.#emit("error", { error }));
    };
    display.offer("stop", true);
    display.say(this.#words.starting);
    return display;
  }

  #showFailure(display: Display): void {
    display.mark([]);
    for (const button of ["wake", "useStrong", "stop", "dismiss"] as const)
      display.offer(button, button === "dismiss");
    display.say(this.#source.state === "streaming" ? this.#words.failed : this.#words.sourceEnded);
  }

  readonly #enter = (state: GazeControlState): void => {
    if (state === this.#state || this.#state === "closed") return;
    if (this.#stopped.signal.aborted && !["stopped", "closed"].includes(state)) return;
    this.#state = state;
    this.#emit("state", { state });
  };

  readonly #emit = <Name extends keyof GazeControlEvents>(
    name: Name,
    detail: GazeControlEvents[Name],
  ): boolean => this.dispatchEvent(new CustomEvent(name, { detail, cancelable: name === "select" }));
}
