import * as wasm from "../../wasm/decoders.js";
import { decoders } from "../runtime/decoders-module.js";
import type { Input } from "../input.js";
import { Handle } from "../runtime/runtime.js";

export type { ChannelQuality, StreamEpoch, StreamStatistics, StreamTiming } from "../../wasm/decoders.js";

/** What an {@link EegStream} carries, and how much of it is kept. */
export interface StreamOptions extends Omit<Input<wasm.StreamOptions>, "channels"> {
  /** How many channels there are, or their names. */
  channels: number | readonly string[];
}

/** A channel that rises at each stimulus onset. @interface */
export type Trigger = Input<wasm.Trigger>;

/** Samples that arrived together. */
export interface Chunk {
  /** Interleaved: all channels of a sample together. */
  data: Float32Array | Float64Array;
  /** The running number of the first sample. A jump ahead means loss, and a jump back a restart. */
  firstSample: number;
  /** When the chunk arrived, in milliseconds. */
  arrivalTime: number;
  /** How many milliseconds before the chunk was sent its last sample was taken, if the sender says. */
  age?: number | undefined;
}

function withChannelCount(options: StreamOptions): StreamOptions {
  const channels = (options as Partial<StreamOptions> | undefined)?.channels;
  return Array.isArray(channels) ? { ...options, channels: channels.length } : options;
}

/** Puts live EEG on the clock that its arrival times come from, usually `performance.now()`. */
export class EegStream {
  readonly #handle: Handle<wasm.RawStream>;

  constructor(options: StreamOptions) {
    this.#handle = new Handle(decoders, "EegStream", () => new wasm.RawStream(withChannelCount(options)));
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
  epoch(onsetTime: number, seconds: number): wasm.StreamEpoch | undefined {
    return this.#handle.use((raw) => raw.epoch(onsetTime, seconds));
  }

  /** Like `epoch`, from a sample number such as one of `takeOnsets`. */
  epochAtSample(sample: number, seconds: number): wasm.StreamEpoch | undefined {
    return this.#handle.use((raw) => raw.epochAtSample(sample, seconds));
  }

  /** @internal Cuts an epoch again from a recording, given the amplifier's rate as it was measured then. */
  epochAtRate(sample: number, seconds: number, rate: number): wasm.StreamEpoch | undefined {
    return this.#handle.use((raw) => raw.epochAtRate(sample, seconds, rate));
  }

  /** The latest samples as they arrived, fewer if the stream is young. */
  recent(seconds: number): wasm.StreamEpoch | undefined {
    return this.#handle.use((raw) => raw.recent(seconds));
  }

  /** The state of each channel over the last second; empty until a second has arrived. */
  quality(): wasm.ChannelQuality[] {
    return this.#handle.use((raw) => raw.quality());
  }

  /** The sample numbers of the trigger's onsets since the last call. */
  takeOnsets(): number[] {
    return this.#handle.use((raw) => raw.takeOnsets());
  }

  /** The fractional sample number at `time`; `undefined` before the first chunk. */
  sampleAt(time: number): number | undefined {
    return this.#handle.use((raw) => raw.sampleAt(time));
  }

  /** The inverse of `sampleAt`. */
  timeOf(sample: number): number | undefined {
    return this.#handle.use((raw) => raw.timeOf(sample));
  }

  /** Counts of received and lost samples, and the measured rate. */
  statistics(): wasm.StreamStatistics {
    return this.#handle.use((raw) => raw.statistics());
  }

  /** Throws `wrong-rate` while samples keep arriving at a rate far from the stated one, as `epoch` does. */
  checkRate(): void {
    this.#handle.use((raw) => {
      raw.checkRate();
    });
  }

  /** How well onsets are known, how evenly chunks arrive, and whether the sender's stamps are used. */
  timing(): wasm.StreamTiming {
    return this.#handle.use((raw) => raw.timing());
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
