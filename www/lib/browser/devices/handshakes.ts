// What each serial device must be told. Commands are strings of one byte a character.

import type { DeviceOptions } from "../../live/devices.js";
import { SsvepError } from "../../error.js";

export interface Dialogue {
  send(command: string): Promise<void>;
  /** What the device has said since the last command, after this long or as soon as it holds `ending`. */
  listen(milliseconds: number, ending?: string): Promise<string>;
}

interface Handshake {
  /** Brings the device to a known, idle state. Opening a port resets nothing: it may be streaming. */
  prepare(port: Dialogue, options: DeviceOptions): Promise<void>;
  start: string;
  stop: string;
}

// Milliseconds.
const DRAIN = 200;
const CYTON_REPLY = 5000;

async function askCyton(port: Dialogue, command: string): Promise<string> {
  await port.send(command);
  const reply = await port.listen(CYTON_REPLY, "$$$");
  if (reply.includes("Failure")) {
    const advice = "switch the board to PC, and check its battery";
    throw new SsvepError("connection-failed", `the dongle cannot reach the Cyton; ${advice}`);
  }
  if (!reply.includes("$$$")) {
    const advice = "check the port, and that the dongle's switch is on GPIO 6";
    throw new SsvepError("connection-failed", `no Cyton answered the command "${command}"; ${advice}`);
  }
  return reply;
}

const cyton: Handshake = {
  async prepare(port, options) {
    await port.send(this.stop);
    await port.listen(DRAIN);
    const hasDaisy = (await askCyton(port, "v")).includes("Daisy");
    if (options.device === "cyton-daisy" && !hasDaisy)
      throw new SsvepError("connection-failed", 'this Cyton has no Daisy module; use the device "cyton"');
    if (options.device === "cyton" && hasDaisy) {
      // Not every firmware answers this.
      await port.send("c");
      await port.listen(5 * DRAIN, "$$$");
    }
    await askCyton(port, "d");
    if ("pins" in options && options.pins) await askCyton(port, options.pins === "analog" ? "/2" : "/3");
  },
  start: "b",
  stop: "s",
};

const unicorn: Handshake = {
  async prepare(port) {
    await port.send(this.stop);
    await port.listen(DRAIN);
  },
  start: "\x61\x7C\x87",
  stop: "\x63\x5C\xC5",
};

export const handshakes: Record<DeviceOptions["device"], Handshake> = {
  cyton,
  "cyton-daisy": cyton,
  unicorn,
  text: { prepare: () => Promise.resolve(), start: "", stop: "" },
};
