import { RawStream } from "../wasm/decoders.js";
import { decoders } from "./decoders-module.js";
import { Handle } from "./runtime.js";

export interface StreamOptions {
  /** The amplifier's nominal rate in Hz, which is also the rate of every epoch. */
  sampleRate: number;
  /** How many channels there are, or their names. */
  channels: number | readonly string[];
  /** How long samples are kept. Default 60. */
  bufferSeconds?: number;
  /** A photodiode or trigger channel for `takeOnsets`. */
  trigger?: Trigger;
}

export interface Trigger {
  /** The channel's 0-based index. */
  channel: number;
  /** An onset is the last sample at or under this level before the channel exceeds it. */
  threshold: number;
  /** Seconds for which the channel must have been low before it can mark another onset. Default 0.1. */
  quiet?: number;
}

export interface Chunk {
  /** Interleaved: all channels of a sample together. */
  data: Float32Array | Float64Array;
  /** The running number of the first sample. A jump ahead means loss, and a jump back a restart. */
  firstSample: number;
  /** When the chunk arrived, in milliseconds. */
  arrivalTime: number;
}

/** A stretch of a stream, ready for `predict`. */
export interface StreamEpoch {
  data: Float64Array;
  shape: [channels: number, samples: number];
  /** How many of its samples never arrived, and were bridged by a straight line. */
  lost: number;
}

export interface ChannelQuality {
  /** The worst thing about the channel. */
  status: "railed" | "flat" | "mains" | "noisy" | "good";
  /** Root mean square in microvolts, without offset, drift and mains. */
  amplitude: number;
  /** Root mean square in microvolts at 50 and 60 Hz. */
  mains: number;
}

export interface StreamStatistics {
  /** Samples that arrived. */
  received: number;
  /** Samples that were skipped. */
  lost: number;
  /** How often the sample numbers went back. */
  restarts: number;
  /** The amplifier's rate on the receiver's clock, once known. */
  measuredRate: number | undefined;
}

function withChannelCount(options: StreamOptions): StreamOptions {
  const channels = (options as Partial<StreamOptions> | undefined)?.channels;
  return Array.isArray(channels) ? { ...options, channels: channels.length } : options;
}

/** Puts live EEG on the clock that its arrival times come from, usually `performance.now()`. */
export class EegStream {
  readonly #handle: Handle<RawStream>;

  constructor(options: StreamOptions) {
    this.#handle = new Handle(decoders, "EegStream", () => new RawStream(withChannelCount(options)));
  }

  /** Takes one chunk. A refused chunk changes nothing. */
  push(chunk: Chunk): void {
    this.#handle.use((raw) => {
      raw.push(chunk);
    });
  }

  /**
   * Column j is the signal at `onsetTime` (milliseconds) + j / `sampleRate`. Gives `undefined` until the
   * samples have arrived, and throws `samples-gone` once they have left the buffer.
   */
  epoch(onsetTime: number, seconds: number): StreamEpoch | undefined {
    return this.#handle.use((raw) => raw.epoch(onsetTime, seconds) as StreamEpoch | undefined);
  }

  /** Like `epoch`, from a sample number such as one of `takeOnsets`. */
  epochAtSample(sample: number, seconds: number): StreamEpoch | undefined {
    return this.#handle.use((raw) => raw.epochAtSample(sample, seconds) as StreamEpoch | undefined);
  }

  /** The latest samples as they arrived, fewer if the stream is young. */
  recent(seconds: number): StreamEpoch | undefined {
    return this.#handle.use((raw) => raw.recent(seconds) as StreamEpoch | undefined);
  }

  /** The state of each channel over the last second; empty until a second has arrived. */
  quality(): ChannelQuality[] {
    return this.#handle.use((raw) => raw.quality() as ChannelQuality[]);
  }

  /** The sample numbers of the trigger's onsets since the last call. */
  takeOnsets(): number[] {
    return this.#handle.use((raw) => raw.takeOnsets() as number[]);
  }

  /** The fractional sample number at `time`; `undefined` before the first chunk. */
  sampleAt(time: number): number | undefined {
    return this.#handle.use((raw) => raw.sampleAt(time));
  }

  /** The inverse of `sampleAt`. */
  timeOf(sample: number): number | undefined {
    return this.#handle.use((raw) => raw.timeOf(sample));
  }

  statistics(): StreamStatistics {
    return this.#handle.use((raw) => raw.statistics() as StreamStatistics);
  }

  /** Forgets the samples and the clock, for when the next chunk has nothing to do with the last. */
  restart(): void {
    this.#handle.use((raw) => {
      raw.restart();
    });
  }

  /** Releases the stream's memory. */
  free(): void {
    this.#handle.free();
  }
}
