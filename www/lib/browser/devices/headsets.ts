// How each Bluetooth headset is found, started and stopped.

import type { Headset } from "../../../wasm/readers.js";
import { SsvepError } from "../../error.js";
import type { BluetoothSourceOptions } from "../source/types.js";

/** The characteristics of a connected headset, by their UUIDs. */
export interface Gatt {
  has(characteristic: string): boolean;
  /** Turns notifications on. */
  subscribe(characteristic: string): Promise<void>;
  write(characteristic: string, bytes: Uint8Array<ArrayBuffer>): Promise<void>;
  pause(milliseconds: number): Promise<void>;
}

export interface HeadsetProtocol {
  headset: Headset;
  /** The characteristics that carry EEG, in the parser's order. */
  eeg: string[];
  /** Brings the headset to a known, idle state. */
  prepare(gatt: Gatt): Promise<void>;
  start(gatt: Gatt): Promise<void>;
  keepAlive?(gatt: Gatt): Promise<void>;
  stop(gatt: Gatt): Promise<void>;
}

export interface HeadsetFamily {
  /** Names are the only thing that every model is known to advertise. */
  namePrefixes: string[];
  service: number;
  identify(gatt: Gatt): HeadsetProtocol;
}

const ascii = (text: string): Uint8Array<ArrayBuffer> => new TextEncoder().encode(text);

const museUuid = (number: number): string =>
  `273e${number.toString(16).padStart(4, "0")}-4c4d-454d-96be-f03bac821358`;
const MUSE_CONTROL = museUuid(0x01);
const MUSE_BUILT_IN = [0x03, 0x04, 0x05, 0x06].map(museUuid);
const MUSE_AUX = museUuid(0x07);
const ATHENA_SENSORS = museUuid(0x13);
const ATHENA_SPARE = museUuid(0x14);

/** Sends commands, each as its length, its text and a line end, and waits after each. */
async function tellMuse(gatt: Gatt, commands: string[], milliseconds = 0): Promise<void> {
  for (const command of commands) {
    await gatt.write(MUSE_CONTROL, Uint8Array.of(command.length + 1, ...ascii(`${command}\n`)));
    if (milliseconds > 0) await gatt.pause(milliseconds);
  }
}

const muse: HeadsetProtocol = {
  headset: "muse",
  eeg: [...MUSE_BUILT_IN, MUSE_AUX],
  async prepare(gatt) {
    for (const uuid of [MUSE_CONTROL, ...this.eeg]) if (gatt.has(uuid)) await gatt.subscribe(uuid);
    // Preset 20 is EEG with AUX, and suits all three models.
    await tellMuse(gatt, ["h", "p20", "s"]);
  },
  start: (gatt) => tellMuse(gatt, ["d"]),
  keepAlive: (gatt) => tellMuse(gatt, ["k"]),
  stop: (gatt) => tellMuse(gatt, ["h"]),
};

/** Nobody has published which of these steps are needed, so all that other clients take are here. */
const athena: HeadsetProtocol = {
  headset: "muse-athena",
  eeg: [ATHENA_SENSORS],
  async prepare(gatt) {
    await gatt.subscribe(MUSE_CONTROL);
    await gatt.subscribe(ATHENA_SENSORS);
    // It is not known to carry anything, and Windows may refuse it.
    await gatt.subscribe(ATHENA_SPARE).catch(() => undefined);
    // Preset 1045 has the AUX channels, with little traffic from the optical sensors.
    await tellMuse(gatt, ["v6", "s", "h", "p1045", "s"], 200);
  },
  async start(gatt) {
    await tellMuse(gatt, ["dc001"], 50);
    await tellMuse(gatt, ["dc001"], 100);
    await tellMuse(gatt, ["L1"], 300);
    await tellMuse(gatt, ["s"]);
  },
  stop: (gatt) => tellMuse(gatt, ["h"]),
};

const GANGLION_DATA = "2d30c082-f39f-4ce6-923f-3484ea480596";
const GANGLION_COMMANDS = "2d30c083-f39f-4ce6-923f-3484ea480596";

const ganglion: HeadsetProtocol = {
  headset: "ganglion",
  eeg: [GANGLION_DATA],
  prepare: (gatt) => gatt.subscribe(GANGLION_DATA),
  start: (gatt) => gatt.write(GANGLION_COMMANDS, ascii("b")),
  stop: (gatt) => gatt.write(GANGLION_COMMANDS, ascii("s")),
};

const muses: HeadsetFamily = {
  namePrefixes: ["Muse"],
  service: 0xfe8d,
  // An Athena has the same name as the Muse S before it.
  identify(gatt) {
    if (gatt.has(ATHENA_SENSORS)) return athena;
    if (MUSE_BUILT_IN.every((uuid) => gatt.has(uuid))) return muse;
    const advice = "connect it once to the Muse app, which updates its firmware";
    throw new SsvepError("connection-failed", `this Muse offers no EEG; ${advice}`);
  },
};

export const headsetFamilies: Record<BluetoothSourceOptions["device"], HeadsetFamily> = {
  muse: muses,
  "muse-athena": muses,
  // Some hosts show the name of its radio.
  ganglion: { namePrefixes: ["Ganglion", "Simblee"], service: 0xfe84, identify: () => ganglion },
};
