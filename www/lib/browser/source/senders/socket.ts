// A WebSocket that comes back by itself once it has worked.

import { SsvepError } from "../../../error.js";
import { decodeFrame, type PageMessage, type Transport } from "../protocol.js";
import type { Receiver } from "../receiver.js";

// Milliseconds.
const FIRST_RETRY = 250;
const SLOWEST_RETRY = 4000;
const HEADER_TIMEOUT = 15_000;

export class SocketTransport implements Transport {
  readonly #url: string;
  readonly #receiver: Receiver;
  #socket: WebSocket | undefined;
  #timer: ReturnType<typeof setTimeout> | undefined;
  #retry = FIRST_RETRY;
  /** Sent again after a reconnection, because the sender starts from its defaults. */
  #settings: Extract<PageMessage, { type: "settings" }> | undefined;

  constructor(url: string, receiver: Receiver) {
    this.#url = url;
    this.#receiver = receiver;
    if (!/^wss?:\/\//i.test(url))
      throw new SsvepError("invalid-option", `url is "${url}"; give one such as "ws://localhost:8765"`, {
        option: "url",
        text: url,
      });
    try {
      this.#open();
    } catch (cause) {
      throw new SsvepError("connection-failed", `cannot connect to ${url} (${String(cause)})`);
    }
  }

  send(message: PageMessage): void {
    if (message.type === "settings") {
      const { noise = this.#settings?.noise, eyesClosed = this.#settings?.eyesClosed } = message;
      this.#settings = { ...message, noise, eyesClosed };
    }
    if (this.#socket?.readyState === WebSocket.OPEN) this.#socket.send(JSON.stringify(message));
  }

  close(): void {
    clearTimeout(this.#timer);
    if (!this.#socket) return;
    this.#socket.onmessage = this.#socket.onclose = null;
    this.#socket.close();
  }

  #open(): void {
    const socket = (this.#socket = new WebSocket(this.#url));
    socket.binaryType = "arraybuffer";
    socket.onmessage = ({ data }: MessageEvent<string | ArrayBuffer>) => {
      this.#receiver.guard(() => {
        this.#receive(data);
      });
    };
    socket.onclose = ({ reason }) => {
      this.#dropped(
        reason || "check that the sender is running, and that it and the browser allow this page",
      );
    };
    this.#timer = setTimeout(() => {
      this.#dropped("it sent no header");
    }, HEADER_TIMEOUT);
  }

  #receive(frame: string | ArrayBuffer): void {
    const message = decodeFrame(frame, this.#receiver.info?.channels.length);
    if (message?.type === "header") {
      clearTimeout(this.#timer);
      this.#retry = FIRST_RETRY;
      if (this.#settings) this.send(this.#settings);
    }
    if (message) this.#receiver.receive(message);
  }

  #dropped(reason: string): void {
    this.close();
    if (!this.#receiver.info) {
      this.#receiver.fail(new SsvepError("connection-failed", `cannot connect to ${this.#url}: ${reason}`));
      return;
    }
    this.#receiver.interrupt(new SsvepError("disconnected", `the connection to ${this.#url} dropped`));
    this.#timer = setTimeout(() => {
      this.#open();
    }, this.#retry);
    this.#retry = Math.min(2 * this.#retry, SLOWEST_RETRY);
  }
}
