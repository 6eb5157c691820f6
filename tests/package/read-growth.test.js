import assert from "node:assert/strict";
import { test } from "node:test";
import { init, readRecording } from "ssvep-wasm";
import instantiate from "../../dist/wasm/readers.js";
import { lines, range, wave } from "../support/files.js";

await init();
// Once the module is loaded, this only hands over its exports.
const { memory } = await instantiate();

function openBciText(minutes) {
  const eeg = range(256, (sample) => range(8, (channel) => wave(channel, sample) + 60_000).join(", "));
  const row = (sample) =>
    `${sample % 256}, ${eeg[sample % 256]}, 0.040, 0.420, 0.238, ${1.7e12 + 4 * sample}`;
  return Buffer.from(lines(["%OpenBCI Raw EEG Data", ...range(minutes * 60 * 250, row)]));
}

test("a recording ten times as long takes about ten times the memory", (context) => {
  const idle = memory.buffer.byteLength;
  const [short, long] = [2, 20].map((minutes) => {
    const bytes = openBciText(minutes);
    const start = performance.now();
    assert.deepEqual(readRecording(bytes).shape, [8, minutes * 60 * 250]);
    // Wasm memory never shrinks, so its size is the peak so far.
    const [seconds, used] = [(performance.now() - start) / 1000, memory.buffer.byteLength - idle];
    context.diagnostic(
      `${minutes} min, ${(bytes.length / 1e6).toFixed(1)} MB: ${seconds.toFixed(2)} s, ${(used / 1e6).toFixed(1)} MB of memory`,
    );
    return used;
  });
  // Lists grow by doubling, so memory may lead the length by up to that factor.
  assert.ok(long > 5 * short && long < 20 * short, `${short} bytes, then ${long}`);
});
