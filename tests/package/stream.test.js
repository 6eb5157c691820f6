// EegStream and DeviceParser through the built package.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { DeviceParser, EegStream, init } from "ssvep-wasm";
import instantiate from "../../dist/wasm/decoders.js";
import { dataPath, needsRecordings } from "../support/recordings.js";

await init();

const hex = (text) => new Uint8Array(Buffer.from(text.replaceAll(" ", ""), "hex"));
const near = (actual, expected, within) =>
  assert.ok(Math.abs(actual - expected) <= within, `${actual} is not ${expected}`);

test("an epoch is undefined until it has arrived, then starts at its onset", () => {
  const stream = new EegStream({ sampleRate: 250, channels: ["O1", "O2"] });
  const push = (firstSample) => {
    const arrivalTime = 1000 + 4 * firstSample;
    stream.push({ data: Float32Array.of(arrivalTime, -arrivalTime), firstSample, arrivalTime });
  };
  for (let sample = 0; sample < 200; sample++) push(sample);
  assert.equal(stream.epoch(1101.5, 1), undefined);
  for (let sample = 203; sample < 300; sample++) push(sample);

  const { data, shape, lost } = stream.epoch(1101.5, 1);
  assert.deepEqual([shape, lost], [[2, 250], 3]);
  near(data[0], 1101.5, 0.02);
  near(data[251], -1105.5, 0.02);
  near(stream.timeOf(stream.sampleAt(1234)), 1234, 1e-9);
  assert.throws(() => stream.epoch(900, 1), { code: "samples-gone" });
  stream.free();
  assert.throws(() => stream.quality(), { code: "freed" });
});

test("bad input is refused by name, and the stream goes on", () => {
  const options = { sampleRate: 250, channels: 2 };
  const stream = new EegStream(options);
  const chunk = { data: Float64Array.of(1, 2), firstSample: 0, arrivalTime: 0 };
  for (const [action, code, message] of [
    [() => new EegStream(), "invalid-option", /sampleRate/],
    [() => new EegStream({ ...options, bufferSecs: 5 }), "unknown-option", /bufferSeconds/],
    [() => new EegStream({ ...options, channels: 1.5 }), "invalid-option", /channels/],
    [() => new EegStream({ ...options, bufferSeconds: Infinity }), "limit-exceeded", /bufferSeconds/],
    [
      () => new EegStream({ ...options, trigger: { channel: 2, threshold: 1 } }),
      "invalid-option",
      /channel is 2/,
    ],
    [() => stream.push(), "invalid-argument", /chunk/],
    [() => stream.push({ ...chunk, data: [1, 2] }), "invalid-argument", /Float32Array/],
    [() => stream.push({ ...chunk, firstSample: -1 }), "invalid-argument", /firstSample is -1/],
    [() => stream.push({ ...chunk, arrivalTime: undefined }), "invalid-argument", /arrivalTime/],
    [() => stream.epoch(NaN, 1), "invalid-argument", /onsetTime is NaN/],
    [() => stream.epoch(0, 1000), "invalid-argument", /seconds is 1000/],
    [() => new DeviceParser({ device: "muse" }), "invalid-option", /cyton/],
    [() => new DeviceParser({ device: "text" }), "invalid-option", /sampleRate/],
  ]) {
    assert.throws(action, { name: "SsvepError", code, message });
  }
  stream.push(chunk);
  assert.equal(stream.statistics().received, 1);
});

test("eight hours of stream leave memory flat", async () => {
  const { memory } = await instantiate();
  const stream = new EegStream({ sampleRate: 250, channels: 8, trigger: { channel: 7, threshold: 0.5 } });
  const samples = 50;
  const [low, high] = [0, 1].map((level) => new Float32Array(8 * samples).fill(level));
  const chunksPerHour = (3600 * 250) / samples;
  let afterOneHour;
  let epochs = 0;
  for (let chunk = 0; chunk < 8 * chunksPerHour; chunk++) {
    const arrivalTime = chunk * samples * 4.004 + (chunk % 7);
    // Now and then a chunk is lost. The trigger's onsets are never taken.
    if (chunk % 97 > 0)
      stream.push({ data: chunk % 2 ? high : low, firstSample: chunk * samples, arrivalTime });
    if (chunk % 100 === 99 && stream.epoch(arrivalTime - 2000, 1)) epochs++;
    if (chunk === chunksPerHour) afterOneHour = memory.buffer.byteLength;
  }
  assert.equal(epochs, (8 * chunksPerHour) / 100);
  assert.equal(memory.buffer.byteLength, afterOneHour);
});

test("the Unicorn manual's frame parses to its stated values", () => {
  const parser = new DeviceParser({ device: "unicorn" });
  const frame = hex(
    "C0 00 0F 009FAF 009FD4 00A040 009F43 009F9A 009FE3 009F85 009FBB 2EF6 E902 8DF2 F3FF EFFF 2300 B0000000 0D0A",
  );
  const [{ data, firstSample }] = parser.push(frame, 0);
  const value = (name) => data[parser.layout.channels.indexOf(name)];
  assert.deepEqual([firstSample, value("Battery")], [176, 100]);
  near(value("Fz"), 3654.87, 0.005);
  near(value("PO8"), 3655.94, 0.005);
  near(value("AccelX"), -0.614, 0.0005);
});

test("a real Cyton capture parses to its well-formed packets", needsRecordings, () => {
  const lines = readFileSync(dataPath("formats/cyton-packets.log"), "utf8").trim().split(/\r?\n/);
  const packets = lines.map((line) => Buffer.from(hex(line.slice(25))));
  const wellFormed = packets.filter((packet) => packet[32] === 0xc0);
  const jumps = packets.slice(1).filter((packet, at) => packet[1] !== (packets[at][1] + 1) % 256);
  assert.deepEqual([packets.length, packets.length - wellFormed.length, jumps.length], [1640, 3, 5]);

  const parser = new DeviceParser({ device: "cyton" });
  const samples = parser
    .push(Buffer.concat(packets), 0)
    .flatMap(({ data, firstSample }) =>
      Array.from({ length: data.length / 8 }, (_, at) => [
        firstSample + at,
        data.subarray(8 * at, 8 * at + 8),
      ]),
    );
  // The last well-formed packet stands alone after a jump, with no neighbour to vouch for it.
  assert.equal(samples.length, wellFormed.length - 1);
  samples.forEach(([number, values], at) => {
    assert.equal(number % 256, wellFormed[at][1]);
    values.forEach((value, channel) =>
      near(value, wellFormed[at].readIntBE(2 + 3 * channel, 3) * 0.0223517445, 0.001),
    );
  });

  const stream = new EegStream({ sampleRate: 250, channels: 8 });
  for (const [firstSample, data] of samples.slice(0, 600))
    stream.push({ data, firstSample, arrivalTime: 4 * firstSample });
  near(samples[0][1][4], -187_500.02, 0.005);
  assert.deepEqual(
    stream
      .quality()
      .slice(4)
      .map(({ status }) => status),
    Array(4).fill("railed"),
  );
});
