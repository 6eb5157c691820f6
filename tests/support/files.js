// Small files for the readers' tests.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";

export const fixturePath = (name) =>
  fileURLToPath(new URL(`../fixtures/recordings/${name}`, import.meta.url));

export const fixture = (name) => readFileSync(fixturePath(name));

export const range = (length, item = (index) => index) => Array.from({ length }, (_, index) => item(index));

/** A sample that survives printing with three decimals. */
export const wave = (channel, sample) => Math.round(40_000 * Math.sin(1.7 * sample + channel + 1)) / 1000;

/** `wave`, channel after channel. */
export const waves = (channels, samples) =>
  range(channels, (channel) => range(samples, (sample) => wave(channel, sample))).flat();

export const lines = (rows, separator = ",") =>
  rows.map((row) => (Array.isArray(row) ? row.join(separator) : row) + "\n").join("");

export function assertRefusal(action, code, message) {
  assert.throws(action, { name: "SsvepError", code, message });
}

export function assertClose(actual, expected, tolerance) {
  assert.equal(actual.length, expected.length);
  const worst = Math.max(...Array.from(actual, (value, index) => Math.abs(value - expected[index])));
  assert.ok(worst <= tolerance, `off by ${worst}`);
}
