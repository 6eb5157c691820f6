import assert from "node:assert/strict";
import { test } from "node:test";
import { constants, deflateRawSync, deflateSync, gzipSync } from "node:zlib";
import { benchmarkTargets, init, openBlob, openFile, readEpochs, readRecording } from "ssvep-wasm";
import { assertClose, assertRefusal, fixture, range } from "../support/files.js";

await init();

for (const [name, expected] of Object.entries(JSON.parse(fixture("expected.json")))) {
  test(`${name} reads as in MNE or pyxdf`, () => {
    const { sampleRate, channels, events, data, warnings } = readRecording(fixture(name));
    assert.deepEqual({ sampleRate, channels, events, data: expected.data }, expected);
    assertClose(data, expected.data, 1e-6);
    assert.deepEqual(warnings, []);
  });
}

test("a recording that was cut off gives what is whole, with a warning", () => {
  const edf = readRecording(fixture("annotated.edf").subarray(0, -10));
  assert.deepEqual([edf.shape, edf.events.length], [[2, 50], 1]);
  assert.match(edf.warnings[0], /2 records, but the file has 1/);
  for (const name of ["two-clocks.xdf", "two-clocks.xdfz"]) {
    const [whole, cut] = [fixture(name), fixture(name).subarray(0, 1500)].map((bytes) =>
      readRecording(bytes),
    );
    const [, length] = cut.shape;
    assert.ok(length > 20 && length < 100);
    assert.deepEqual(cut.data.subarray(0, length), whole.data.subarray(0, length));
    assert.match(cut.warnings[0], /cut off/);
  }
});

test("events in EDF+D are placed by the start of their record", () => {
  const text = fixture("annotated.edf").toString("latin1");
  const paused = text.replace("EDF+C", "EDF+D").replace("+1\x14\x14", "+7\x14\x14").replace("+1.26", "+7.26");
  const { events, gaps } = readRecording(Buffer.from(paused, "latin1"));
  assert.deepEqual([events.map(({ sample }) => sample), gaps], [[25, 63], [50]]);
});

const facts = { labels: [0, 1, 1, 0], sampleRate: 250, frequencies: [10, 12] };
const counting = (first) => Float64Array.from(range(40, (index) => first + index));

test("arrays read the same in every format, order and number type", () => {
  const cases = [
    ...["rows.npy", "columns.npy"].map((name) => [name, facts]),
    ...["packed.npz", "plain.mat", "struct.mat"].map((name) => [name, {}]),
    ...["f2", "f4", "f8", "i1", "i2", "i4", "i8", "u1", "u2", "u4", "u8"].map((variable) => [
      "types.npz",
      { variable },
    ]),
  ];
  for (const [name, hints] of cases) {
    const { data, shape, labels, blocks, sampleRate, frequencies } = readEpochs(fixture(name), hints);
    assert.deepEqual(
      { data, shape, labels, blocks, sampleRate, frequencies },
      {
        data: counting(hints.variable?.startsWith("u") ? 0 : -20),
        shape: [4, 2, 5],
        blocks: [0, 0, 1, 1],
        ...facts,
      },
      name,
    );
  }
  for (const name of ["packed.npz", "plain.mat", "struct.mat"]) {
    assert.deepEqual(readEpochs(fixture(name)).channels, ["O1", "Öz"]);
  }
});

test("each open question about an array is asked by name", () => {
  const hints = {};
  const answers = {
    axes: ["trial", "channel", "sample"],
    sampleRate: 250,
    frequencies: [10, 12],
    labels: [2, 1, 1, 2],
  };
  for (const [name, answer] of Object.entries(answers)) {
    assertRefusal(() => readEpochs(fixture("rows.npy"), hints), "missing-hint", new RegExp(`"${name}"`));
    hints[name] = answer;
  }
  const { labels, warnings } = readEpochs(fixture("rows.npy"), hints);
  assert.deepEqual(labels, [1, 0, 0, 1]);
  assert.match(warnings[0], /count from 1/);
  assertRefusal(
    () => readEpochs(fixture("rows.npy"), { ...hints, labels: [10, 12, 12, 10] }),
    "invalid-labels",
    /12/,
  );
  assertRefusal(() => readEpochs(fixture("types.npz")), "missing-hint", /"f2", "f4".*"variable"/);
});

test("the axes may be in any order", () => {
  const hints = { ...facts, axes: ["sample", "target", "block"], onset: 1 };
  const { data, shape, labels, blocks } = readEpochs(fixture("columns.npy"), hints);
  assert.deepEqual(
    [shape, labels.slice(0, 4), blocks.slice(0, 4)],
    [
      [10, 1, 3],
      [0, 1, 0, 1],
      [0, 0, 1, 1],
    ],
  );
  assert.deepEqual([...data.subarray(0, 9)], [-10, 0, 10, -5, 5, 15, -9, 1, 11]);
});

test("the public data sets are recognised by their shapes", () => {
  const benchmark = benchmarkTargets();
  const sets = {
    benchmark: { shape: [80, 9, 1375], rate: 250, latency: 0.14, stimulus: [9, 9.2, Math.PI] },
    beta: { shape: [80, 9, 625], rate: 250, latency: 0.13, stimulus: [0, 8.6, 1.5 * Math.PI] },
    ucsd: { shape: [24, 8, 1076], rate: 256, latency: 0.135, stimulus: [5, 13.75, 0.5 * Math.PI] },
    "trca-tutorial": { shape: [80, 9, 1250], rate: 250, latency: 0.14, stimulus: [39, 15.8, 1.5 * Math.PI] },
  };
  for (const [name, { shape, rate, latency, stimulus }] of Object.entries(sets)) {
    const epochs = readEpochs(fixture(`${name}.mat`));
    assert.deepEqual(
      [epochs.layout, epochs.shape, epochs.sampleRate, epochs.latency],
      [name, shape, rate, latency],
    );
    const [target, ...flicker] = stimulus;
    assertClose([epochs.frequencies[target], epochs.phases[target]], flicker, 1e-12);
    const atOnset = (_, trial) => epochs.data[(trial * shape[1] + epochs.channels.indexOf("Oz")) * shape[2]];
    assert.deepEqual(
      epochs.labels.map(atOnset),
      epochs.labels.map((label, trial) => 1 + label + 40 * epochs.blocks[trial]),
    );
  }
  const { frequencies, phases, omitted } = readEpochs(fixture("benchmark.mat"));
  assertClose([...frequencies, ...phases], [...benchmark.frequencies, ...benchmark.phases], 1e-12);
  assert.equal(omitted.length, 55);
  assert.deepEqual(readEpochs(fixture("benchmark.mat"), { seconds: 1, pick: ["Oz"] }).shape, [80, 1, 250]);
});

test("files without EEG give hints for another", () => {
  const stimuli = { frequencies: [10, 12], phases: [0, 1.5] };
  assert.deepEqual(openFile(fixture("stimuli.mat")), { kind: "hints", hints: stimuli });
  const json = JSON.stringify({ ...facts, author: "x", events: [{ sample: 3, label: 13 }] });
  const hints = { ...facts, events: [{ sample: 3, label: "13" }] };
  assert.deepEqual(openFile(Buffer.from(`\ufeff${json}`, "utf16le")), { kind: "hints", hints });
  assertRefusal(() => openFile(Buffer.from('{\n"labels": [1,, 2]}')), "damaged-file", /line 2/);
});

test("a blob reads as its bytes do", async () => {
  const long = Buffer.from(`O1,O2\n${"1.25,-2.5\n".repeat(500_000)}`);
  for (const bytes of [long, fixture("struct.mat"), fixture("stimuli.mat")]) {
    assert.deepEqual(
      await openBlob(new Blob([bytes]), { sampleRate: 9 }),
      openFile(bytes, { sampleRate: 9 }),
    );
  }
  await assert.rejects(openBlob(long), { code: "invalid-argument" });
});

test("files that cannot be read say what to do", () => {
  const cases = [
    [fixture("struct-v73.mat"), /await initMat73/],
    [fixture("pickled.npy"), /pickled objects/],
    [fixture("plain.mat"), /readEpochs/],
    [range(999, (index) => (index * 7) % 256), /no known format/],
    ["", /empty/],
  ];
  for (const [file, message] of cases)
    assertRefusal(() => readRecording(Buffer.from(file)), "unknown-format", message);
  for (const name of ["rows.npy", "packed.npz", "plain.mat", "struct.mat"]) {
    assertRefusal(() => readEpochs(fixture(name).subarray(0, -20), facts), "damaged-file", /cut short/);
  }
  assertRefusal(() => readRecording("time,Oz"), "invalid-argument", /Uint8Array/);
});

test("sizes, nesting and a header's claims are bounded", () => {
  const words = (...values) => Buffer.from(Uint32Array.from(values).buffer);
  const element = (type, content) => Buffer.concat([words(type, content.length), content]);
  const mat = (content) => Buffer.concat([fixture("plain.mat").subarray(0, 128), content]);
  const cell = (inner) => element(14, Buffer.concat([words(6, 8, 1, 0, 5, 8, 1, 1, 0x10001, 97), inner]));
  assertRefusal(() => openFile(mat(range(40).reduce(cell, words(14, 0)))), "limit-exceeded", /levels/);
  assertRefusal(
    () => openFile(mat(element(15, deflateSync(words(14, 2 ** 31))))),
    "limit-exceeded",
    /unpacked/,
  );
  assertRefusal(
    () => openFile(mat(element(15, deflateSync(words(14, 2 ** 29))))),
    "damaged-file",
    /cut short/,
  );
  const vast = fixture("rows.npy").toString("latin1").replace("(4, 2, 5), }       ", "(99999999, 2, 5), }");
  assertRefusal(() => openFile(Buffer.from(vast, "latin1")), "damaged-file", /99999999/);
  assertRefusal(() => openFile(gzipSync(gzipSync(fixture("rows.npy")))), "unknown-format", /no known format/);
  assertRefusal(
    () => openFile(Buffer.from(`${"1.5,".repeat(3000)}\n`.repeat(700))),
    "limit-exceeded",
    /2048 columns/,
  );
});

test("a gzip file that unpacks beyond the limit is refused before it fills the memory", () => {
  const mebibyte = deflateRawSync(Buffer.alloc(2 ** 20, "1,2\n"), { finishFlush: constants.Z_FULL_FLUSH });
  const end = Buffer.from([3, ...Array(9).fill(0)]);
  end.writeUInt32LE(1100 * 2 ** 20, 6);
  const bomb = Buffer.concat([gzipSync("").subarray(0, 10), ...Array(1100).fill(mebibyte), end]);
  const before = process.memoryUsage().rss;
  assertRefusal(() => openFile(bomb), "limit-exceeded", /unpacks to more than/);
  assert.ok(process.memoryUsage().rss - before < 2 ** 27);
});

test("a large gzip file is read whole, even in several members or cut off", () => {
  const file = fixture("annotated.edf");
  const padded = Buffer.concat([file, Buffer.alloc(2 ** 24 + 2 ** 20)]);
  const { shape } = readRecording(padded);
  const members = Buffer.concat([gzipSync(padded.subarray(0, 2 ** 24)), gzipSync(padded.subarray(2 ** 24))]);
  for (const packed of [members, gzipSync(padded).subarray(0, -6)])
    assert.deepEqual(readRecording(packed).shape, shape);
});
