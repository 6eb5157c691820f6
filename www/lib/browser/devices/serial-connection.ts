// One opening of a serial port, from the handshake to closing.

import { SsvepError } from "../../error.js";
import { ignore } from "../../ignore.js";
import { type Dialogue, handshakes } from "./handshakes.js";
import type { SerialPortLike, SerialSourceOptions } from "../source/types.js";

/** After these, the port offers a new stream. */
const RECOVERABLE = ["BufferOverrunError", "BreakError", "FramingError", "ParityError", "UnknownError"];
/** So many errors with no byte between them will not pass. */
const MOST_ERRORS = 100;
/** Half a minute of a Cyton. The default of 255 bytes overflows whenever the page is busy. */
const BUFFER_BYTES = 1 << 18;
const LONGEST_REPLY = 4096;
/** Milliseconds that a device gets to take its stop command. */
const STOP_TIMEOUT = 1000;

/** `undefined` stands for bytes that were lost. */
export type Receive = (bytes: Uint8Array | undefined, arrivalTime: number) => void;

export class SerialConnection implements Dialogue {
  readonly #port: SerialPortLike;
  readonly #options: SerialSourceOptions;
  #listener: Receive | undefined;
  #reader: ReadableStreamDefaultReader<Uint8Array> | undefined;
  #writer: WritableStreamDefaultWriter<Uint8Array> | undefined;
  #opening: Promise<void> | undefined;
  #reading: Promise<void> | undefined;
  #closing: Promise<void> | undefined;
  #failure: SsvepError | undefined;
  /** What the device has said since the last command of the handshake. */
  #reply = "";

  constructor(port: SerialPortLike, options: SerialSourceOptions) {
    this.#port = port;
    this.#options = options;
  }

  /** Resolves once an open port has failed, with the cause, or has been closed. */
  async ended(): Promise<SsvepError | undefined> {
    await this.#reading;
    return this.#failure;
  }

  /** Opens the port, and makes the device stream to `listener`. */
  async start(listener: Receive): Promise<void> {
    await (this.#opening = this.#open());
    const handshake = handshakes[this.#options.device];
    await handshake.prepare(this, this.#options);
    this.#listener = listener;
    await this.send(handshake.start);
  }

  async send(command: string): Promise<void> {
    this.#check();
    this.#reply = "";
    try {
      await this.#write(command);
    } catch (cause) {
      throw new SsvepError("disconnected", `cannot write to the serial port (${String(cause)})`, { cause });
    }
  }

  async listen(milliseconds: number, ending?: string): Promise<string> {
    for (let waited = 0; waited < milliseconds && !(ending && this.#reply.includes(ending)); waited += 20) {
      await delay(20);
      this.#check();
    }
    return this.#reply;
  }

  /** Stops the device and gives up the port, whatever state it is in. */
  close(): Promise<void> {
    return (this.#closing ??= this.#close());
  }

  async #open(): Promise<void> {
    this.#check();
    try {
      await this.#port.open({ baudRate: this.#options.baudRate ?? 115_200, bufferSize: BUFFER_BYTES });
    } catch (cause) {
      const advice = "close any other program or tab that uses it, and check your permission to open it";
      throw new SsvepError("connection-failed", `cannot open the serial port (${String(cause)}); ${advice}`, {
        cause,
      });
    }
    this.#writer = this.#port.writable?.getWriter();
    this.#reading = this.#read();
  }

  async #write(command: string): Promise<void> {
    if (command) await this.#writer?.write(Uint8Array.from(command, (character) => character.charCodeAt(0)));
  }

  #check(): void {
    if (this.#closing) throw new SsvepError("closed", "the serial port was closed");
    if (this.#failure) throw this.#failure;
  }

  async #read(): Promise<void> {
    let problem = "its stream ended";
    for (let errors = 0; errors < MOST_ERRORS && this.#port.readable && !this.#closing; errors++) {
      const reader = (this.#reader = this.#port.readable.getReader());
      try {
        for (let read = await reader.read(); !read.done; read = await reader.read()) {
          errors = 0;
          this.#receive(read.value);
        }
        break;
      } catch (thrown) {
        problem = String(thrown);
        if (!(thrown instanceof Error && RECOVERABLE.includes(thrown.name))) break;
        this.#listener?.(undefined, performance.now());
      } finally {
        reader.releaseLock();
      }
    }
    if (this.#closing) return;
    this.#failure = new SsvepError(
      "disconnected",
      `the device is gone (${problem}); plug it in and connect again`,
    );
  }

  #receive(bytes: Uint8Array): void {
    if (this.#listener) this.#listener(bytes, performance.now());
    else this.#reply = (this.#reply + new TextDecoder("latin1").decode(bytes)).slice(-LONGEST_REPLY);
  }

  /** A port refuses to close while either stream is locked. On an unplugged one, any step may throw. */
  async #close(): Promise<void> {
    await this.#opening?.catch(ignore);
    if (!this.#reading) return;
    await Promise.race([
      this.#write(handshakes[this.#options.device].stop).catch(ignore),
      delay(STOP_TIMEOUT),
    ]);
    this.#writer?.releaseLock();
    await this.#reader?.cancel().catch(ignore);
    await this.#reading;
    await this.#port.close().catch(ignore);
  }
}

function delay(milliseconds: number): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, milliseconds));
}
