// One recording of a source. It needs the readers' wasm, so `Source.record` imports it on demand.

import { RawSessionWriter } from "../../../wasm/readers.js";
import { ignore } from "../../ignore.js";
import { SsvepError } from "../../error.js";
import { readers } from "../../runtime/readers-module.js";
import { Handle } from "../../runtime/runtime.js";
import { encodeEntry, type LogEntry, SIMULATED, trialLabel } from "../../recording/session-log.js";
import { DecisionLog, type Registration } from "./decision-log.js";
import type { EpochOrigin, Notice, Piece } from "./receiver.js";
import { type Remote, toError, toRefusal } from "../workers/rpc.js";
import type { SourceEpoch, SourceInfo } from "./types.js";
import type { SourceCalls } from "./source-worker.js";

/** Milliseconds between writes. With a lump's delay and the write itself, well under a second is at risk. */
const WRITE_INTERVAL = 250;
const CLOCK_INTERVAL = 5000;
/** Samples before its onset that the resampling of an epoch reads. */
const RESAMPLING_MARGIN = 8;

type SourceWorker = Remote<SourceCalls, Notice>;

/** For calls that fail only if the worker has gone, which has closed the file and fails the source. */

/** What flickers: a `Stimulus`, or the `SourceInfo` of a sender of epochs. */
interface Targets {
  readonly frequencies?: readonly number[];
  readonly phases?: readonly number[];
}

/** Writes a source to an XDF file in the browser's storage as it goes; `Source.record` makes one. */
export class Recorder {
  /** The name of the file, as `listSessions` gives it. */
  readonly name: string;
  /** @internal */
  readonly decisions = new DecisionLog((entry) => {
    this.#log(entry);
  });
  readonly #worker: SourceWorker;
  readonly #info: SourceInfo;
  readonly #onFailure: (error: SsvepError) => void;
  #writer: Handle<RawSessionWriter> | undefined;
  #bytes = 0;
  #error: SsvepError | undefined;
  #stopping: Promise<void> | undefined;
  #lastWrite = -Infinity;
  #lastClock = -Infinity;
  #timer: ReturnType<typeof setTimeout> | undefined;
  #layout = "";

  /** @internal */
  static async open(
    worker: SourceWorker,
    info: SourceInfo,
    onFailure: (error: SsvepError) => void,
  ): Promise<Recorder> {
    await readers.load();
    const recorder = new Recorder(worker, info, onFailure);
    await worker.call("createFile", recorder.name);
    recorder.#log({ type: "source", ...info });
    if (info.simulated) recorder.add({ type: "marker", label: SIMULATED });
    return recorder;
  }

  private constructor(worker: SourceWorker, info: SourceInfo, onFailure: (error: SsvepError) => void) {
    const { name, sampleRate, channels, auxiliary } = info;
    const started = new Date().toISOString();
    // MNELAB refuses a file unless the zone is written as LabRecorder writes it.
    const header = { name, sampleRate, channels, auxiliary, started: started.replace("Z", "+0000") };
    this.#writer = new Handle(readers, "recorder", () => new RawSessionWriter(header));
    // Two tabs may begin in the same second.
    const suffix = Math.random().toString(36).slice(2, 6);
    this.name = `session-${started.slice(0, 19).replaceAll(":", "")}Z-${suffix}.xdf`;
    this.#worker = worker;
    this.#info = info;
    this.#onFailure = onFailure;
  }

  /** The size of the file so far. */
  get bytes(): number {
    return this.#bytes;
  }

  /** False once it has been stopped, or has failed. */
  get active(): boolean {
    return !this.#stopping;
  }

  /** Why it stopped by itself. What was written until then is kept. */
  get error(): SsvepError | undefined {
    return this.#error;
  }

  /** Like `Source.mark`, but only the file hears of it. */
  mark({ time = performance.now(), label }: { time?: number; label: string }): void {
    if (!this.active) return;
    if (typeof label !== "string" || !Number.isFinite(time))
      throw new SsvepError("invalid-argument", "a marker needs a string as its label, and a finite time");
    const add = (sample?: number): void => {
      this.add({ type: "marker", sample, label });
    };
    this.#worker.call("sampleAt", time).then(add, ignore);
  }

  /** Keeps any JSON value in the file's log, such as the settings of an experiment. */
  note(name: string, value: unknown): void {
    this.#log({ type: "note", name, value });
  }

  /** Completes the file. Closing the source does so too. */
  stop(): Promise<void> {
    return (this.#stopping ??= this.#stop());
  }

  /** @internal Something from the source's worker. */
  add(piece: Piece): void {
    this.#write((raw) => {
      if (piece.type === "samples") raw.push(piece.data, piece.firstSample, piece.time);
      else if (piece.type === "marker") raw.mark(piece.sample, piece.label);
      else raw.restart();
    });
    if (piece.type === "samples" && piece.time !== undefined) this.#logClock(piece.firstSample, piece.time);
  }

  /** @internal Lays an epoch that the sender cut after the last and a missing sample, and locates it. */
  addEpoch({ data, shape: [channels, samples], label }: SourceEpoch): Registration | undefined {
    const interleaved = data.map(
      (_, at) => data[(at % channels) * samples + Math.floor(at / channels)] ?? NaN,
    );
    this.add({ type: "restart" });
    this.add({ type: "samples", data: interleaved, firstSample: 0 });
    this.add({ type: "marker", sample: 0, label: label === undefined ? "onset" : `onset ${label}` });
    const trial = labelOfTrial(this.#info, label, samples / this.#info.sampleRate);
    if (trial) this.add({ type: "marker", sample: 0, label: trial });
    const sample = this.#writer?.use((raw) => raw.position(0));
    if (sample === undefined) return undefined;
    return (epoch, picked) => {
      this.decisions.cut(epoch, { sample, samples, channels: picked });
    };
  }

  /** @internal Finds an epoch in the file. What it gives, if any, makes decisions on it replayable. */
  locate({ sample, rate, seconds }: EpochOrigin): Registration | undefined {
    const first = this.#writer?.use((raw) => raw.position(sample - RESAMPLING_MARGIN));
    if (first === undefined) return undefined;
    return (epoch, channels) => {
      this.decisions.cut(epoch, { sample: first + RESAMPLING_MARGIN, rate, seconds, channels });
    };
  }

  /** @internal Notes what is about to flicker, if that has changed. */
  addLayout({ frequencies = [], phases = [] }: Targets): void {
    const layout = JSON.stringify([frequencies, phases]);
    if (layout !== this.#layout) this.#log({ type: "layout", frequencies, phases });
    this.#layout = layout;
  }

  /** @internal A cued trial that ran to its end unspoiled. */
  addTrial(onset: number, targets: Targets, cue: number, seconds: number): void {
    const label = labelOfTrial(targets, cue, seconds);
    if (label) this.mark({ time: onset, label });
  }

  /** The file's times count samples, so this is what relates them to the time of day. */
  #logClock(sourceSample: number, time: number): void {
    if (Math.abs(time - this.#lastClock) < CLOCK_INTERVAL) return;
    this.#lastClock = time;
    const sample = this.#writer?.use((raw) => raw.position(sourceSample));
    this.#log({ type: "clock", sample, time: performance.timeOrigin + time });
  }

  #log(entry: LogEntry): void {
    const text = encodeEntry(entry);
    this.#write((raw) => {
      raw.log(text);
    });
  }

  /** Arrivals drive the writing, because a hidden tab's timers are slow. The timer covers the last. */
  #write(action: (raw: RawSessionWriter) => void): void {
    this.#writer?.use(action);
    const wait = this.#lastWrite + WRITE_INTERVAL - performance.now();
    if (wait <= 0) this.#flush();
    else this.#timer ??= setTimeout(this.#flush, wait);
  }

  readonly #flush = (): void => {
    clearTimeout(this.#timer);
    [this.#timer, this.#lastWrite] = [undefined, performance.now()];
    const bytes = this.#writer?.use((raw) => raw.take());
    if (bytes?.length) void this.#append(bytes);
  };

  async #append(bytes: Uint8Array): Promise<void> {
    try {
      await this.#worker.call("appendToFile", bytes);
      this.#bytes += bytes.length;
    } catch (thrown) {
      if (this.#error) return;
      this.#error = toError(toRefusal(thrown));
      void this.stop();
      this.#onFailure(this.#error);
    }
  }

  async #stop(): Promise<void> {
    // Markers that are under way come before this reply.
    await this.#worker.call("tap", false).catch(ignore);
    await this.decisions.settled;
    const writer = this.#writer;
    this.#writer = undefined;
    const rest = writer?.use((raw) => raw.finish());
    writer?.free();
    if (rest && !this.#error) await this.#append(rest);
    await this.#worker.call("closeFile").catch(ignore);
  }
}

function labelOfTrial(
  { frequencies, phases }: Targets,
  target: number | undefined,
  seconds: number,
): string | undefined {
  const frequency = frequencies?.[target ?? -1];
  return frequency === undefined ? undefined : trialLabel(frequency, phases?.[target ?? -1] ?? 0, seconds);
}
