import type { DeviceOptions } from "../../live/devices.js";
import type { SsvepError } from "../../error.js";
import type { StreamEpoch } from "../../live/stream.js";

/** A sender that speaks the manual's socket protocol. After a first success, it reconnects by itself. */
export interface SocketSourceOptions {
  kind: "websocket";
  /** The sender's `ws:` or `wss:` address. */
  url: string;
}

/** The settings of a simulated amplifier that can change while it runs. */
export interface SimulatorSettings {
  /** The level of the background EEG. Default 1. */
  noise?: number;
  /** Whether the eyes are closed: no response, and an alpha rhythm that waxes and wanes. Default false. */
  eyesClosed?: boolean;
}

/** A simulated person and amplifier, in the browser. Markers with a `gaze` say where the person looks. */
export interface SimulatorSourceOptions extends SimulatorSettings {
  kind: "simulator";
  /** The strength of the response to flicker; 0 switches it off. Default 1. */
  response?: number;
  /** Picks the person: their latency, harmonics and scalp pattern. */
  person?: number;
  /** Picks the noise. Default: a new one for each connection. */
  seed?: number;
  /** Default 250. */
  sampleRate?: number;
  /** With `"epochs"`, the person goes through the 40 Benchmark targets in shuffled blocks. */
  content?: "samples" | "epochs";
  /** How many times faster than real time epochs are sent. Default 30. */
  speed?: number;
}

/** A recording, played as if it were live. Its events become those of the stream. */
export interface ReplaySourceOptions {
  kind: "replay";
  /** As `readRecording` gives it. */
  recording: {
    sampleRate: number;
    channels: readonly string[];
    /** Microvolts, as `[channels, samples]`. Samples that are NaN count as lost. */
    data: Float32Array | Float64Array;
    events?: readonly { sample: number; label: string }[];
  };
  /** How many times faster than real time. Default 1; at any other, times count from the recording's start. */
  speed?: number;
}

/** What is used of Web Serial's `SerialPort`. */
export interface SerialPortLike {
  readonly readable: ReadableStream<Uint8Array> | null;
  readonly writable: WritableStream<Uint8Array> | null;
  open(options: { baudRate: number; bufferSize: number }): Promise<void>;
  close(): Promise<void>;
  getInfo?(): { usbVendorId?: number | undefined; usbProductId?: number | undefined };
}

/** An amplifier on a serial port. Without `port`, connect from a click, and the browser asks for one. */
export type SerialSourceOptions = DeviceOptions & {
  kind: "serial";
  port?: SerialPortLike;
  /** Default 115200. */
  baudRate?: number;
  /** Whether to wait for a device that is unplugged or falls silent, and start it again. Default false. */
  reconnect?: boolean;
};

/** What is used of Web Bluetooth's `BluetoothRemoteGATTCharacteristic`. */
export interface BluetoothCharacteristicLike extends EventTarget {
  readonly uuid: string;
  readonly value?: DataView | null | undefined;
  startNotifications(): Promise<unknown>;
  writeValueWithoutResponse(bytes: Uint8Array<ArrayBuffer>): Promise<void>;
}

/** What is used of Web Bluetooth's `BluetoothDevice`. */
export interface BluetoothDeviceLike extends EventTarget {
  readonly gatt?:
    | {
        connect(): Promise<unknown>;
        disconnect(): void;
        getPrimaryService(
          uuid: number,
        ): Promise<{ getCharacteristics(): Promise<BluetoothCharacteristicLike[]> }>;
      }
    | undefined;
  watchAdvertisements?(options: { signal: AbortSignal }): Promise<void>;
}

/**
 * A Bluetooth headset. Without `peripheral`, connect from a click, and the browser asks for one. After
 * a first success, it reconnects by itself, unless the browser has forgotten the headset and cannot
 * look for it. The source then fails with `device-forgotten`; connect again from a click.
 */
export interface BluetoothSourceOptions {
  kind: "bluetooth";
  /** Either name of a Muse serves every model, because the headset shows which protocol it speaks. */
  device: "muse" | "muse-athena" | "ganglion";
  /** A device that you hold already, with access to the service `0xfe8d` (Muse) or `0xfe84` (Ganglion). */
  peripheral?: BluetoothDeviceLike;
}

/** Cuts an epoch at every onset of a continuous stream, for `Source.epochs`. */
export interface OnsetCutting {
  /** The length of each epoch. */
  seconds: number;
  /** Where onsets come from. Without it, they are the events of the sender or the recording. */
  trigger?: {
    /** The name of a photodiode or trigger channel. */
    channel: string;
    /** An onset is the last sample at or under this level before the channel exceeds it. */
    threshold: number;
    /** Seconds for which the channel must have been low before it can mark another onset. Default 0.1. */
    quiet?: number;
  };
}

/** @deprecated Use `OnsetCutting`. The options of `cutEpochs` have this name. */
export type CutOptions = OnsetCutting;

/** The options of `connect`. `kind` picks the source, and with it the other options. */
export type SourceOptions = (
  | SocketSourceOptions
  | SimulatorSourceOptions
  | ReplaySourceOptions
  | SerialSourceOptions
  | BluetoothSourceOptions
) & {
  cut?: OnsetCutting;
  /** How long samples are kept. Default 60. */
  bufferSeconds?: number;
};

/** What a source carries. It never changes, even across a reconnection. */
export interface SourceInfo {
  /** The sender's name for itself. Treat it as text. */
  name: string;
  /** Continuous samples, or epochs that the sender has cut already. */
  content: "samples" | "epochs";
  sampleRate: number;
  channels: string[];
  /** Those of the channels that are not EEG. */
  auxiliary: string[];
  simulated: boolean;
  /** The targets that the labels of epochs refer to, if the sender says. */
  frequencies?: number[];
  phases?: number[];
}

/**
 * - `streaming`: all is well.
 * - `stalled`: connected, but no samples for two seconds.
 * - `reconnecting`: the socket or the link to the device dropped, and is being tried again.
 * - `ended`: the recording or the sender has finished.
 * - `failed`: it cannot go on, as `Source.error` explains. Close it and connect again.
 * - `closed`: `close` was called.
 */
export type SourceState = "streaming" | "stalled" | "reconnecting" | "ended" | "failed" | "closed";

/** Something that happened at the sender, such as a marker of a stimulus program. */
export interface SourceEvent {
  label: string;
  /** On the sender's count, and perhaps fractional. */
  sample: number;
  /** On the window's clock, as `Source.epoch` takes it; `undefined` if no sample has come yet. */
  time: number | undefined;
}

/** What `Source.on` passes to the listener of each name. */
export interface SourceEvents {
  event: SourceEvent;
  state: SourceState;
  /** Something was dropped, and the source goes on. */
  warning: SsvepError;
}

/** An epoch that the sender cut, or that `cut` asked for. */
export interface SourceEpoch extends StreamEpoch {
  /** The target's index, if the sender labelled the epoch. */
  label?: number;
  /** The label of the event at which it was cut. */
  event?: string;
  /** The onset of an epoch from `cut`, on the window's clock. */
  onsetTime?: number;
}

/** Something that happened on the page, for the sender to record or react to. */
export interface Marker {
  /** When, on the window's `performance.now()` clock. It may lie a little ahead. Default: now. */
  time?: number;
  label?: string;
  /**
   * For a simulated amplifier: the flicker that the person looks at, which has `phase` at `time`,
   * or `null` when they look away.
   */
  gaze?: { frequency: number; phase: number } | null;
}
