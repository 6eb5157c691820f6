// In the worker: turns any sender's messages into a stream, epochs and changes of state.

import { SsvepError } from "../../error.js";
import { type Chunk, EegStream, type StreamEpoch } from "../../live/stream.js";
import { Cutter } from "./cutter.js";
import { HoldUps } from "./hold-ups.js";
import { protocolError, type SenderMessage } from "./protocol.js";
import { type Refusal, toError, toRefusal } from "../workers/rpc.js";
import type { SourceEpoch, SourceEvent, SourceInfo, SourceOptions, SourceState } from "./types.js";

/** Milliseconds without samples that count as a stall. */
const SILENCE = 2000;

/** What a recording takes from the stream. `time` is when the first sample was taken. */
export type Piece =
  | { type: "samples"; data: Chunk["data"]; firstSample: number; time?: number | undefined }
  | { type: "marker"; sample?: number | undefined; label: string }
  | { type: "restart" };

/** Where in the stream an epoch was cut, and at which measured rate. */
export interface EpochOrigin {
  sample: number;
  rate: number;
  seconds: number;
}

export type Notice =
  | { type: "info"; info: SourceInfo }
  | { type: "state"; state: SourceState; refusal: Refusal | undefined }
  | { type: "warning"; refusal: Refusal }
  | { type: "event"; event: SourceEvent }
  | { type: "epoch"; epoch: SourceEpoch; origin?: EpochOrigin | undefined }
  | { type: "piece"; piece: Piece };

type Options = Pick<SourceOptions, "cut" | "bufferSeconds">;

export class Receiver {
  info: SourceInfo | undefined;
  stream: EegStream | undefined;
  /** Whether a recording wants the pieces. */
  isTapped = false;
  readonly #options: Options;
  readonly #now: () => number;
  readonly #notify: (notice: Notice) => void;
  readonly #cutter = new Cutter();
  #state: SourceState | undefined;
  /** Why no samples are to be expected at present. */
  #hindrance: SsvepError | undefined;
  #nextSample = 0;
  /** Whether samples were found to come faster than they can have been taken. */
  #isHurried = false;
  /** The latest stamp, which comes ahead of its sample. */
  #stamp: { sample: number; age: number } | undefined;
  #holdUps = new HoldUps();
  #watchdog: ReturnType<typeof setTimeout> | undefined;

  /** `now` tells the time on the window's clock. */
  constructor(options: Options, now: () => number, notify: (notice: Notice) => void) {
    this.#options = options;
    this.#now = now;
    this.#notify = notify;
  }

  /** Runs `action` unless the source has finished, and fails the source if it throws. */
  guard(action: () => void): void {
    if (this.#state === "ended" || this.#state === "failed") return;
    try {
      action();
    } catch (thrown) {
      this.fail(toError(toRefusal(thrown)));
    }
  }

  receive(message: SenderMessage): void {
    switch (message.type) {
      case "header":
        this.#begin(message);
        break;
      case "samples":
        this.push({ ...message, arrivalTime: message.arrivalTime ?? this.#now(), age: this.#ageOf(message) });
        break;
      case "stamp": {
        const heldUp = this.#holdUps.of(1000 * message.sent, this.#now());
        this.#stamp = { sample: message.sample, age: 1000 * (message.sent - message.time) + heldUp };
        break;
      }
      case "epoch":
        this.#relay(message.data, message.label);
        break;
      case "event":
        this.#tap({ type: "marker", sample: message.sample, label: message.label });
        this.#announce(message);
        if (!this.#options.cut?.trigger) this.#cutAt(message.sample, message.label);
        break;
      case "end":
        this.#enter("ended", new SsvepError("closed", "the stream has ended"));
        break;
      case "warning":
        this.warn(new SsvepError("protocol-error", `the sender says: ${message.message}`));
        break;
      case "error":
        this.fail(new SsvepError("connection-failed", `the sender says: ${message.message}`));
    }
  }

  push(chunk: Chunk): void {
    const { stream, info } = this;
    if (!stream || !info) throw protocolError('samples must follow a header whose content is "samples"');
    try {
      stream.push(chunk);
    } catch (thrown) {
      // Some amplifiers mark dropouts with NaN. Those samples count as lost.
      if (!(thrown instanceof SsvepError && thrown.code === "non-finite")) throw thrown;
      this.warn(thrown);
      return;
    }
    if (chunk.data.length === 0) return;
    const { data, firstSample } = chunk;
    this.#tap({ type: "samples", data, firstSample, time: stream.timeOf(firstSample) });
    if (chunk.firstSample < this.#nextSample)
      this.#cutter.rejectAll(new SsvepError("samples-gone", "the device restarted during the epoch"));
    this.#nextSample = chunk.firstSample + chunk.data.length / info.channels.length;
    this.#checkRate(stream, info.sampleRate);
    this.#flowing();
    this.#cutter.retry();
    for (const onset of stream.takeOnsets()) {
      this.#tap({ type: "marker", sample: onset, label: "trigger" });
      this.#cutAt(onset);
    }
  }

  epoch(id: number, onsetTime: number, seconds: number): Promise<[StreamEpoch, EpochOrigin | undefined]> {
    return new Promise((resolve, reject) => {
      const { stream } = this;
      if (!stream)
        throw new SsvepError("unsupported", "this sender cuts epochs itself; read them with epochs()");
      const finish = (epoch: StreamEpoch): void => {
        resolve([epoch, this.#origin(stream.sampleAt(onsetTime), seconds)]);
      };
      this.#cutter.add({ attempt: () => stream.epoch(onsetTime, seconds), resolve: finish, reject }, id);
      if (this.#hindrance) this.#cutter.rejectAll(this.#hindrance);
    });
  }

  cancelEpoch(id: number): void {
    this.#cutter.cancel(id);
  }

  interrupt(reason: SsvepError): void {
    this.#enter("reconnecting", reason);
  }

  fail(reason: SsvepError): void {
    this.#enter("failed", reason);
  }

  warn(thrown: unknown): void {
    this.#notify({ type: "warning", refusal: toRefusal(thrown) });
  }

  #begin(header: SourceInfo): void {
    const { name, content, sampleRate, channels, auxiliary, simulated, frequencies, phases } = header;
    const info = { name, content, sampleRate, channels, auxiliary, simulated, frequencies, phases };
    if (!this.info) {
      if (content === "samples") this.stream = this.#newStream(info);
      this.#notify({ type: "info", info: (this.info = info) });
    } else if (JSON.stringify({ ...info, name: this.info.name }) !== JSON.stringify(this.info)) {
      const now = `${sampleRate} Hz, ${channels.join(", ")}`;
      throw new SsvepError("disconnected", `the sender now has another stream (${now}); connect again`);
    }
    this.#cutter.rejectAll(new SsvepError("samples-gone", "the sender started afresh during the epoch"));
    this.stream?.restart();
    this.#tap({ type: "restart" });
    this.#nextSample = 0;
    this.#stamp = undefined;
    this.#holdUps = new HoldUps();
    this.#flowing();
  }

  #newStream({ sampleRate, channels, auxiliary: notEeg }: SourceInfo): EegStream {
    const { cut, bufferSeconds } = this.#options;
    const trigger = cut?.trigger && { ...cut.trigger, channel: channels.indexOf(cut.trigger.channel) };
    if (cut?.trigger && trigger?.channel === -1) {
      const problem = `there is no trigger channel "${cut.trigger.channel}"`;
      throw new SsvepError("invalid-option", `${problem}; choose from ${channels.join(", ")}`, {
        choices: [...channels],
      });
    }
    const auxiliary = channels.flatMap((name, index) => (notEeg.includes(name) ? [index] : []));
    const stream = new EegStream({ sampleRate, channels, bufferSeconds, trigger, auxiliary });
    // Refuses an impossible length now, rather than at every onset.
    if (cut) stream.recent(cut.seconds);
    return stream;
  }

  /** Epochs that are cut by sample number can come from a file that is sent as fast as it is read. */
  #checkRate(stream: EegStream, stated: number): void {
    try {
      if (!this.#isHurried) stream.checkRate();
    } catch (thrown) {
      if (!this.#options.cut || (stream.statistics().wrongRate ?? 0) < stated) throw thrown;
      this.#isHurried = true;
      this.warn(thrown);
    }
  }

  /** The age of a chunk's last sample, if the latest stamp is for one of its samples. */
  #ageOf({ firstSample, data }: Pick<Chunk, "firstSample" | "data">): number | undefined {
    const stamp = this.#stamp;
    if (!stamp || !this.info) return undefined;
    const last = firstSample + data.length / this.info.channels.length - 1;
    if (stamp.sample > last) return undefined;
    this.#stamp = undefined;
    if (stamp.sample < firstSample) return undefined;
    return stamp.age - (1000 * (last - stamp.sample)) / this.info.sampleRate;
  }

  #announce({ label, sample }: Omit<SourceEvent, "time">): void {
    this.#notify({ type: "event", event: { label, sample, time: this.stream?.timeOf(sample) } });
  }

  #cutAt(sample: number, event?: string): void {
    const { stream } = this;
    const { cut } = this.#options;
    if (!stream || !cut) return;
    this.#cutter.add({
      attempt: () => stream.epochAtSample(sample, cut.seconds),
      resolve: (epoch) => {
        const origin = this.#origin(sample, cut.seconds);
        this.#notify({ type: "epoch", epoch: { ...epoch, event, onsetTime: stream.timeOf(sample) }, origin });
      },
      reject: (reason) => {
        this.warn(reason);
      },
    });
  }

  #tap(piece: Piece): void {
    if (this.isTapped) this.#notify({ type: "piece", piece });
  }

  /** That of an epoch which has just been cut, if a recording wants it. */
  #origin(sample: number | undefined, seconds: number): EpochOrigin | undefined {
    if (!this.isTapped || !this.info || sample === undefined) return undefined;
    return { sample, rate: this.stream?.statistics().measuredRate ?? this.info.sampleRate, seconds };
  }

  #relay(values: Float32Array | Float64Array, label: number | undefined): void {
    if (this.info?.content !== "epochs")
      throw protocolError('epochs must follow a header whose content is "epochs"');
    const channels = this.info.channels.length;
    const samples = values.length / channels;
    if (samples === 0 || !Number.isInteger(samples))
      throw protocolError(`an epoch of ${values.length} values does not divide into ${channels} channels`);
    const data = Float64Array.from(values);
    this.#notify({ type: "epoch", epoch: { data, shape: [channels, samples], lost: 0, label } });
  }

  #flowing(): void {
    this.#enter("streaming");
    if (!this.stream) return;
    this.#watchdog = setTimeout(() => {
      this.#enter("stalled");
    }, SILENCE);
  }

  #enter(state: SourceState, hindrance?: SsvepError): void {
    clearTimeout(this.#watchdog);
    if (state === this.#state) return;
    this.#state = state;
    this.#hindrance = hindrance;
    if (hindrance) this.#cutter.rejectAll(hindrance);
    this.#notify({ type: "state", state, refusal: hindrance && toRefusal(hindrance) });
  }
}
