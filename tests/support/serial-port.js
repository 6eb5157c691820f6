// Runs in the browser: a stand-in for Web Serial's SerialPort that keeps the specification's rules for
// streams and locks, and stand-ins for the devices behind it.

const failure = (name) => new DOMException(`stand-in ${name}`, name);
const bytesOf = (text) => Uint8Array.from(text, (character) => character.charCodeAt(0));

export class StandInPort {
  /** Everything that the page has written, one byte a character. */
  written = "";
  isOpen = false;
  #device;
  #unplugged = false;
  #readable = null;
  #writable = null;
  #controller;
  #unread = [];

  /** `device(command, port)` hears each write. */
  constructor(device = () => {}) {
    this.#device = device;
  }

  async open({ baudRate }) {
    if (!baudRate) throw new TypeError("baudRate is required");
    if (this.isOpen) throw failure("InvalidStateError");
    if (this.#unplugged) throw failure("NetworkError");
    this.isOpen = true;
  }

  get readable() {
    if (!this.isOpen || this.#unplugged) return null;
    return (this.#readable ??= new ReadableStream({
      type: "bytes",
      start: (controller) => {
        this.#controller = controller;
        for (const bytes of this.#unread.splice(0)) controller.enqueue(bytes);
      },
      cancel: () => void (this.#readable = null),
    }));
  }

  get writable() {
    if (!this.isOpen || this.#unplugged) return null;
    return (this.#writable ??= new WritableStream({
      write: (bytes) => {
        if (this.#unplugged) throw failure("NetworkError");
        const command = String.fromCharCode(...bytes);
        this.written += command;
        this.#device(command, this);
      },
    }));
  }

  async close() {
    if (!this.isOpen) throw failure("InvalidStateError");
    if (this.#readable?.locked || this.#writable?.locked) throw new TypeError("a stream is locked");
    await Promise.all([this.#readable?.cancel(), this.#writable?.abort()]);
    this.#writable = null;
    this.isOpen = false;
  }

  /** The device sends text or bytes. */
  send(data) {
    const bytes = typeof data === "string" ? bytesOf(data) : Uint8Array.from(data);
    if (this.#readable) this.#controller.enqueue(bytes);
    else this.#unread.push(bytes);
  }

  /** Kills the present stream, as every read error does. */
  failRead(name) {
    this.#readable = null;
    this.#controller.error(failure(name));
  }

  unplug() {
    this.#unplugged = true;
    if (this.#readable) this.failRead("NetworkError");
    this.announce("disconnect");
  }

  getInfo() {
    return { usbVendorId: 0x0403, usbProductId: 0x6015 };
  }

  /** The browser's news that this port has come or gone. */
  announce(type) {
    navigator.serial?.dispatchEvent(Object.defineProperty(new Event(type), "target", { value: this }));
  }
}

/** A Cyton behind its dongle, which calls `start(port)` when told to stream. */
export function cyton({ start, daisy = false, on = true }) {
  const replies = {
    v: `OpenBCI V3 8-16 channel\n${daisy ? "On Daisy ADS1299 Device ID: 0x3E\n" : ""}Firmware: v3.1.2\n$$$`,
    d: "updating channel settings to default$$$",
    c: "daisy removed$$$",
    "/2": "Success: analog$$$",
  };
  return (command, port) => {
    if (!on) port.send("Failure: Communications timeout - Device failed to poll host$$$");
    else if (command === "b") start(port);
    else for (const character of replies[command] ?? "") port.send(character);
  };
}

const bytesOfCount = (count) => [count >> 16, count >> 8, count];

export function cytonPacket(counter, microvolts, analog = [0, 0, 0]) {
  const counts = microvolts.map((value) => Math.round((value * 24 * (2 ** 23 - 1)) / 4.5e6));
  const channels = counts.flatMap(bytesOfCount);
  return [0xa0, counter, ...channels, ...analog.flatMap((word) => [word >> 8, word]), 0xc1];
}

export function unicornFrame(counter, microvolts) {
  const channels = microvolts?.flatMap((value) => bytesOfCount(Math.round((value * 50_331_642) / 4.5e6)));
  return [
    0xc0,
    0,
    15,
    ...(channels ?? Array(24).fill(1)),
    ...Array(12).fill(1),
    counter,
    counter >> 8,
    0,
    0,
    0x0d,
    0x0a,
  ];
}
