import { SsvepError } from "../../error.js";
import type { ChannelQuality, StreamEpoch, StreamStatistics, StreamTiming } from "../../live/stream.js";
import { followSelector, type Registration, type SavableSelector } from "./decision-log.js";
import type { EpochOrigin, Notice } from "./receiver.js";
import type { Recorder } from "./recorder.js";
import { type Remote, toError, toRefusal } from "../workers/rpc.js";
import type {
  Marker,
  SimulatorSettings,
  SourceEpoch,
  SourceEvents,
  SourceInfo,
  SourceState,
} from "./types.js";
import type { SourceCalls } from "./source-worker.js";

/** Epochs that nobody reads are dropped beyond this many. */
const MOST_UNREAD = 2048;

/** Live EEG from any kind of sender; `connect` makes one. Times are on the window's `performance.now()`. */
export class Source {
  /** Its sample rate, channels and name. */
  readonly info: SourceInfo;
  /** @internal False for a replay at another speed, whose times count from the recording's start. */
  readonly isOnPageClock: boolean;
  readonly #remote: Remote<SourceCalls, Notice>;
  readonly #release: () => Promise<void>;
  readonly #events = new EventTarget();
  readonly #unread: [SourceEpoch, Registration | undefined][] = [];
  #state: SourceState = "streaming";
  #error: SsvepError | undefined;
  #picked: readonly string[];
  #nextEpochId = 0;
  #recorder: Recorder | undefined;
  /** Settles once the last call of `record` has. */
  #recorderOpening: Promise<unknown> = Promise.resolve();

  /** @internal */
  constructor(
    remote: Remote<SourceCalls, Notice>,
    info: SourceInfo,
    eeg: string[],
    release: () => Promise<void>,
    isOnPageClock: boolean,
  ) {
    this.isOnPageClock = isOnPageClock;
    this.info = info;
    this.#picked = eeg;
    this.#remote = remote;
    this.#release = release;
    remote.onNotice = (notice) => {
      this.#hear(notice);
    };
    remote.onDeath = (error) => {
      if (this.#state !== "ended") this.#enter("failed", error);
    };
  }

  /** Whether samples are arriving. `on("state", ...)` tells of each change. */
  get state(): SourceState {
    return this.#state;
  }

  /** Why the source is `reconnecting` or has `failed`. */
  get error(): SsvepError | undefined {
    return this.#error;
  }

  /** The channels that epochs hold, in order. At first, all that carry EEG. */
  get picked(): readonly string[] {
    return this.#picked;
  }

  /** Chooses the channels of later epochs. */
  pick(channels: readonly string[]): void {
    const known = this.info.channels;
    const unknown = channels.find((name) => !known.includes(name));
    if (unknown !== undefined || channels.length === 0) {
      const problem = unknown === undefined ? "no channel is picked" : `there is no channel "${unknown}"`;
      throw new SsvepError("invalid-argument", `${problem}; choose from ${known.join(", ")}`, {
        choices: [...known],
      });
    }
    this.#picked = [...new Set(channels)];
  }

  /** Listens for changes of state, events or warnings. Returns a function that stops listening. */
  on<Name extends keyof SourceEvents>(name: Name, listener: (value: SourceEvents[Name]) => void): () => void {
    const relay = (event: Event): void => {
      listener((event as CustomEvent<SourceEvents[Name]>).detail);
    };
    this.#events.addEventListener(name, relay);
    return () => {
      this.#events.removeEventListener(name, relay);
    };
  }

  /**
   * The picked channels from `onsetTime` on, as soon as they have arrived. Check `lost` before use.
   * Rejects with `disconnected` or `samples-gone` if the stream broke off, and with the signal's reason.
   */
  async epoch(
    onsetTime: number,
    seconds: number,
    { signal }: { signal?: AbortSignal } = {},
  ): Promise<StreamEpoch> {
    signal?.throwIfAborted();
    const id = this.#nextEpochId++;
    const cancel = (): void => {
      this.#remote.call("cancelEpoch", id).catch(() => undefined);
    };
    signal?.addEventListener("abort", cancel);
    try {
      const [epoch, origin] = await this.#remote.call("epoch", id, onsetTime, seconds);
      return this.#select(epoch, this.#locate(origin));
    } finally {
      signal?.removeEventListener("abort", cancel);
      signal?.throwIfAborted();
    }
  }

  /**
   * Every epoch that the sender cuts or that `cut` asks for, in order and each once, with the picked
   * channels. It waits through a reconnection, ends with the source, and throws if the source fails.
   * Up to 2048 wait unread.
   */
  async *epochs(): AsyncGenerator<SourceEpoch, void> {
    while (this.#state !== "closed") {
      const next = this.#unread.shift();
      if (next) yield this.#select(...next);
      else if (this.#state === "failed" && this.#error) throw this.#error;
      else if (this.#state === "ended") return;
      else
        await new Promise((resolve) => {
          this.#events.addEventListener("change", resolve, { once: true });
        });
    }
  }

  /** The latest samples of all channels, for traces; `undefined` if there are none. */
  recent(seconds: number): Promise<StreamEpoch | undefined> {
    return this.#remote.call("recent", seconds);
  }

  /** The state of each of `info.channels` over the last second; empty until a second has arrived. */
  quality(): Promise<ChannelQuality[]> {
    return this.#remote.call("quality");
  }

  /** Counts of samples and the measured rate; `undefined` if the sender cuts epochs itself. */
  statistics(): Promise<StreamStatistics | undefined> {
    return this.#remote.call("statistics");
  }

  /** How well onsets are known, and how evenly chunks arrive; `undefined` as for `statistics`. */
  timing(): Promise<StreamTiming | undefined> {
    return this.#remote.call("timing");
  }

  /**
   * Tells the sender, and a recording, of something on the page. Devices and replays take no notice, and
   * a sender misses it while the source is `reconnecting`.
   */
  mark({ time = performance.now(), label, gaze }: Marker): void {
    const flicker = gaze && { frequency: gaze.frequency, phase: gaze.phase };
    this.#warnOfFailure(this.#remote.call("mark", { time, label, gaze: flicker }));
    if (typeof label === "string" && Number.isFinite(time)) this.recorder?.mark({ time, label });
  }

  /** Changes the settings of a simulated amplifier, in the browser or behind a socket. */
  configure(settings: SimulatorSettings): void {
    this.#warnOfFailure(this.#remote.call("configure", settings));
  }

  /** The recording under way, if any. */
  get recorder(): Recorder | undefined {
    return this.#recorder?.active ? this.#recorder : undefined;
  }

  /** Records all channels and markers from now on. If a recording is under way, it gives that one. */
  record(): Promise<Recorder> {
    const opened = this.#recorderOpening.then(() => this.recorder ?? this.#openRecorder());
    this.#recorderOpening = opened.catch(() => undefined);
    return opened;
  }

  /**
   * Gives a stand-in for `selector`. While this source is being recorded, what the stand-in decides and
   * learns is recorded too, for `replaySession`. Pass it the source's epochs as they come, not copies.
   */
  follow<Selector extends SavableSelector>(selector: Selector): Selector {
    return followSelector(selector, () => this.recorder?.decisions);
  }

  /** Stops the device, completes a recording and frees everything. Calling it again is harmless. */
  async close(): Promise<void> {
    const stopped = this.#recorder?.stop();
    this.#enter("closed");
    if (stopped) await stopped;
    this.#remote.stop(new SsvepError("closed", "the source was closed; connect again"));
    await this.#release();
  }

  async #openRecorder(): Promise<Recorder> {
    await this.#recorder?.stop();
    const { Recorder } = await import("./recorder.js");
    const recorder = await Recorder.open(this.#remote, this.info, (error) => {
      this.#emit("warning", error);
    });
    this.#recorder = recorder;
    await this.#remote.call("tap", true);
    return recorder;
  }

  #locate(origin: EpochOrigin | undefined): Registration | undefined {
    return origin && this.recorder?.locate(origin);
  }

  #hear(notice: Notice): void {
    if (notice.type === "state") this.#enter(notice.state, notice.refusal && toError(notice.refusal));
    else if (notice.type === "warning") this.#emit("warning", toError(notice.refusal));
    else if (notice.type === "event") this.#emit("event", notice.event);
    else if (notice.type === "epoch") this.#keep(notice.epoch, notice.origin);
    else if (notice.type === "piece") this.#recorder?.add(notice.piece);
  }

  #enter(state: SourceState, error?: SsvepError): void {
    if (state === this.#state || this.#state === "closed") return;
    this.#state = state;
    this.#error = state === "ended" ? undefined : error;
    if (state === "failed") void this.#release();
    this.#emit("state", state);
    this.#events.dispatchEvent(new Event("change"));
  }

  #keep(epoch: SourceEpoch, origin: EpochOrigin | undefined): void {
    const register = this.info.content === "epochs" ? this.recorder?.addEpoch(epoch) : this.#locate(origin);
    if (this.#unread.push([epoch, register]) > MOST_UNREAD) {
      this.#unread.shift();
      const message = `more than ${MOST_UNREAD} epochs are unread, so the oldest was dropped; read epochs()`;
      this.#emit("warning", new SsvepError("limit-exceeded", message, { most: MOST_UNREAD, unit: "epochs" }));
    }
    this.#events.dispatchEvent(new Event("change"));
  }

  #emit<Name extends keyof SourceEvents>(name: Name, detail: SourceEvents[Name]): void {
    this.#events.dispatchEvent(new CustomEvent(name, { detail }));
  }

  #warnOfFailure(call: Promise<void>): void {
    call.catch((thrown: unknown) => {
      if (this.#state !== "closed") this.#emit("warning", toError(toRefusal(thrown)));
    });
  }

  #select<Epoch extends StreamEpoch>(epoch: Epoch, register: Registration | undefined): Epoch {
    const samples = epoch.shape[1];
    const data = new Float64Array(this.#picked.length * samples);
    for (const [row, name] of this.#picked.entries()) {
      const start = this.info.channels.indexOf(name) * samples;
      data.set(epoch.data.subarray(start, start + samples), row * samples);
    }
    const selected: Epoch = { ...epoch, data, shape: [this.#picked.length, samples] };
    register?.(selected, this.#picked);
    return selected;
  }
}
