// Real recordings, which are not part of the project. Tests that need them skip where they are absent.

import { existsSync, readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { root } from "../../scripts/lib/shell.js";

export const dataFolder = resolve(root, process.env.SSVEP_DATA ?? "../shared/data");

/** Options for `test`. */
export const needsRecordings = {
  skip: !existsSync(dataFolder) && "the real recordings are absent; SSVEP_DATA names their folder",
};

export const dataPath = (name) => join(dataFolder, name);

export const readJson = (name) => JSON.parse(readFileSync(dataPath(name), "utf8"));

/** A row-major float .npy file, read without the package so that the tests do not lean on it. */
export function readNpy(name) {
  const bytes = readFileSync(dataPath(name));
  const start = 10 + bytes.readUInt16LE(8);
  const header = bytes.toString("latin1", 10, start);
  const shape = /\((.*)\)/.exec(header)[1].match(/\d+/g).map(Number);
  const { buffer } = new Uint8Array(bytes.subarray(start));
  return { data: header.includes("<f4") ? new Float32Array(buffer) : new Float64Array(buffer), shape };
}
