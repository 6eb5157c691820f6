// The messages of docs/protocol.md. Every source speaks them, whether or not a socket is involved.

import { SsvepError } from "../../error.js";
import type { Marker, SimulatorSettings, SourceInfo } from "./types.js";

const VERSION = 1;
const SAMPLES_FRAME = 1;
const EPOCH_FRAME = 2;
const HEAD_BYTES = 12;

type Values = Float32Array | Float64Array;

export type SenderMessage =
  | ({ type: "header" } & SourceInfo)
  | { type: "samples"; firstSample: number; data: Values; arrivalTime?: number | undefined }
  | { type: "epoch"; label: number | undefined; data: Values }
  | { type: "stamp"; sample: number; time: number; sent: number }
  | { type: "event"; sample: number; label: string }
  | { type: "end" }
  | { type: "error" | "warning"; message: string };

export type PageMessage =
  ({ type: "marker"; sample?: number } & Omit<Marker, "time">) | ({ type: "settings" } & SimulatorSettings);

/** The page's end of a connection to a sender. */
export interface Transport {
  send(message: PageMessage): void;
  close(): void;
}

/** Reads one frame. A kind from a later release gives `undefined`. */
export function decodeFrame(frame: string | ArrayBuffer, channels = 0): SenderMessage | undefined {
  return typeof frame === "string" ? decodeText(frame, channels) : decodeBinary(frame);
}

export function encodeFrame(message: SenderMessage): string | ArrayBuffer {
  if (message.type === "header") return JSON.stringify({ ...message, version: VERSION });
  if (!("data" in message)) return JSON.stringify(message);
  const frame = new ArrayBuffer(HEAD_BYTES + 4 * message.data.length);
  const head = new DataView(frame);
  head.setUint32(0, message.type === "samples" ? SAMPLES_FRAME : EPOCH_FRAME, true);
  head.setFloat64(4, message.type === "samples" ? message.firstSample : (message.label ?? -1), true);
  new Float32Array(frame, HEAD_BYTES).set(message.data);
  return frame;
}

export function protocolError(problem: string): SsvepError {
  return new SsvepError("protocol-error", `the sender broke the protocol: ${problem}`);
}

function decodeBinary(frame: ArrayBuffer): SenderMessage | undefined {
  const misshapen = (): SsvepError =>
    protocolError(`a binary frame has ${frame.byteLength} bytes, not ${HEAD_BYTES} and then float32 values`);
  if (frame.byteLength < 4) throw misshapen();
  const head = new DataView(frame);
  const kind = head.getUint32(0, true);
  if (kind > 255) throw protocolError(`a binary frame starts with ${kind}, not a little-endian 1 or 2`);
  if (kind !== SAMPLES_FRAME && kind !== EPOCH_FRAME) return undefined;
  if (frame.byteLength < HEAD_BYTES || frame.byteLength % 4 !== 0) throw misshapen();

  const number = head.getFloat64(4, true);
  const data = new Float32Array(frame, HEAD_BYTES);
  if (kind === SAMPLES_FRAME) return { type: "samples", firstSample: number, data };
  if (number !== -1 && !index.accepts(number)) throw protocolError(`an epoch's label is ${String(number)}`);
  return { type: "epoch", label: number === -1 ? undefined : number, data };
}

interface Kind<T> {
  description: string;
  accepts(value: unknown): value is T;
}

function kind<T>(description: string, test: (value: unknown) => boolean): Kind<T> {
  return { description, accepts: (value): value is T => test(value) };
}

function listOf<T>(description: string, item: Kind<T>): Kind<T[]> {
  return kind(description, (value) => Array.isArray(value) && value.every((each) => item.accepts(each)));
}

const text = kind<string>("a string", (value) => typeof value === "string");
const flag = kind<boolean>("true or false", (value) => typeof value === "boolean");
const number = kind<number>("a number", Number.isFinite);
const index = kind<number>("a whole number from 0", (value) => Number.isInteger(value) && Number(value) >= 0);
const rate = kind<number>("a rate in Hz", (value) => number.accepts(value) && value > 0);
const content = kind<SourceInfo["content"]>(
  '"samples" or "epochs"',
  (value) => value === "samples" || value === "epochs",
);
const names = listOf("a list of names", text);
const numbers = listOf("a list of numbers", number);
const rows = listOf("a list of lists of numbers", numbers);

/** The fields of a JSON message, read with their kinds checked. */
class Fields {
  readonly #fields: Record<string, unknown>;

  constructor(frame: string) {
    try {
      this.#fields = { ...(JSON.parse(frame) as object) };
    } catch {
      throw protocolError(`a text frame is not JSON: ${frame.slice(0, 80)}`);
    }
  }

  required<T>(name: string, kind: Kind<T>): T {
    const value = this.#fields[name];
    if (kind.accepts(value)) return value;
    const found = value === undefined ? "missing" : JSON.stringify(value).slice(0, 80);
    throw protocolError(`"${name}" must be ${kind.description}, but is ${found}`);
  }

  optional<T>(name: string, kind: Kind<T>): T | undefined {
    return (this.#fields[name] ?? undefined) === undefined ? undefined : this.required(name, kind);
  }
}

function decodeText(frame: string, channels: number): SenderMessage | undefined {
  const fields = new Fields(frame);
  const type = fields.required("type", text);
  switch (type) {
    case "header":
      return { type, ...decodeHeader(fields) };
    case "samples": {
      const data = fields.required("data", rows);
      if (channels > 0 && data.some((sample) => sample.length !== channels))
        throw protocolError(`each row of samples must have one value for each of the ${channels} channels`);
      return {
        type,
        firstSample: fields.required("firstSample", index),
        data: new Float64Array(data.flat()),
      };
    }
    case "epoch": {
      const data = fields.required("data", rows);
      if (channels > 0 && (data.length !== channels || data.some((row) => row.length !== data[0]?.length)))
        throw protocolError(`an epoch must have ${channels} rows of equal length, one for each channel`);
      return { type, label: fields.optional("label", index), data: new Float64Array(data.flat()) };
    }
    case "stamp":
      return {
        type,
        sample: fields.required("sample", index),
        time: fields.required("time", number),
        sent: fields.required("sent", number),
      };
    case "event":
      return { type, sample: fields.required("sample", number), label: fields.required("label", text) };
    case "end":
      return { type };
    case "error":
    case "warning":
      return { type, message: fields.required("message", text) };
    default:
      return undefined;
  }
}

function decodeHeader(fields: Fields): SourceInfo {
  const version = fields.required("version", index);
  if (version !== VERSION)
    throw protocolError(`it speaks version ${version}, and this page only ${VERSION}; update the older one`);
  const channels = fields.required("channels", names);
  if (channels.length === 0 || new Set(channels).size < channels.length)
    throw protocolError(`"channels" must name each channel once, but is [${channels.join(", ")}]`);
  return {
    name: fields.optional("name", text) ?? "WebSocket",
    content: fields.optional("content", content) ?? "samples",
    sampleRate: fields.required("sampleRate", rate),
    channels,
    auxiliary: fields.optional("auxiliary", names) ?? [],
    simulated: fields.optional("simulated", flag) ?? false,
    frequencies: fields.optional("frequencies", numbers),
    phases: fields.optional("phases", numbers),
  };
}
