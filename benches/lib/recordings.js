// Real recordings, which are not part of the project. SSVEP_DATA names their folder.

import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { dataFolder } from "../../scripts/lib/shell.js";

export const hasRecordings = existsSync(dataFolder);

/** @type {(name: string) => string} */
export const dataPath = (name) => join(dataFolder, name);

/** @type {(name: string) => unknown} */
export const readJson = (name) => JSON.parse(readFileSync(dataPath(name), "utf8"));

/**
 * A row-major float .npy file, read without the package so that its tests do not lean on it.
 * @param {string} name
 * @returns {import("ssvep-wasm").Epoch}
 */
export function readNpy(name) {
  const bytes = readFileSync(dataPath(name));
  const start = 10 + bytes.readUInt16LE(8);
  const header = bytes.toString("latin1", 10, start);
  const shape = header.slice(header.indexOf("(")).match(/\d+/g)?.map(Number) ?? [];
  const { buffer } = new Uint8Array(bytes.subarray(start));
  return { data: header.includes("<f4") ? new Float32Array(buffer) : new Float64Array(buffer), shape };
}

/**
 * An OpenVEP recording, with the options that its reference figures were made with.
 * @param {string} name
 * @returns {{ trials: import("./trials.js").Blocked, options: import("ssvep-wasm").Options }}
 */
export function openVep(name) {
  const { labels, blocks, sampleRate, frequencies, phases } =
    /** @type {{ sampleRate: number } & Record<"labels" | "blocks" | "frequencies" | "phases", number[]>} */ (
      readJson(`openvep/${name}.json`)
    );
  return {
    trials: { ...readNpy(`openvep/${name}.npy`), labels, blocks },
    options: { sampleRate, frequencies, phases, latency: 0.14, window: 1, bands: 3 },
  };
}
