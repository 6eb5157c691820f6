import assert from "node:assert/strict";
import { test } from "node:test";
import { gzipSync } from "node:zlib";
import { init, readRecording } from "ssvep-wasm";
import { assertClose, assertRefusal, lines, range, wave, waves } from "../support/files.js";

await init();

const SAMPLES = 40;
const read = (file, hints) => readRecording(Buffer.from(file), hints);
const eeg = (count, sample) => range(count, (channel) => wave(channel, sample).toFixed(3));
const marker = (sample) => ({ 10: 1, 25: 2 })[sample] ?? 0;
const EVENTS = [
  { sample: 10, label: "1" },
  { sample: 25, label: "2" },
];
const essence = ({ sampleRate, channels, data, shape, events }) => ({
  sampleRate,
  channels,
  data: [...data],
  shape,
  events,
});
const expected = (sampleRate, channels, events = EVENTS, samples = SAMPLES) => ({
  sampleRate,
  channels,
  data: waves(channels.length, samples),
  shape: [channels.length, samples],
  events,
});

const header = ["time", "O1", "Oz", "marker"];
const body = range(SAMPLES, (sample) => [
  (1000.5 + sample / 250).toFixed(3),
  ...eeg(2, sample),
  marker(sample),
]);
const table = [header, ...body];
const clean = lines(table);
const CLEAN = expected(250, ["O1", "Oz"]);
const withTime = (time, name = "time") =>
  lines([header.with(0, name), ...body.map((row, sample) => row.with(0, time(sample)))]);
const withRow = (sample, row) => lines(table.with(sample + 1, row));

const savedOtherwise = {
  "as it is": clean,
  "with a byte-order mark": `\ufeff${clean}`,
  "in UTF-16": Buffer.from(`\ufeff${clean}`, "utf16le"),
  "in big-endian UTF-16 without a mark": Buffer.from(clean, "utf16le").swap16(),
  "in Windows-1252 with units": Buffer.from(clean.replace("O1,Oz", "O1 (µV),Oz [µV]"), "latin1"),
  "with Windows line ends": clean.replaceAll("\n", "\r\n"),
  "with old Mac line ends": clean.replaceAll("\n", "\r"),
  "without a last line end": clean.trimEnd(),
  "with zeros after the end": clean + "\0".repeat(5000),
  "with tabs": lines(table, "\t"),
  "with blanks": lines(table, "   "),
  "with semicolons and decimal commas": lines(table, ";").replaceAll(".", ","),
  "with quoted decimal commas": lines(table.map((row) => row.map((field) => `"${field}"`))).replaceAll(
    ".",
    ",",
  ),
  "with empty rows and a trailing separator": clean.replaceAll("\n", ",\n\n,,,\n"),
  "with a title and details": `Run 3, eyes open\nDate,2024-01-02\nAge,31\n\n${clean}`,
  "with a row of units": lines([header, ["s", "uV", "uV", ""], ...body]),
  "with NumPy's commented header": `# ${clean}`,
  "with pandas' index": lines(table.map((row, index) => [index ? index - 1 : "", ...row])),
  "with markers as 1.0": clean.replace(/,(\d)\n/g, ",$1.0\n"),
  "with markers only where there are some": clean.replaceAll(",0\n", "\n"),
  "with no markers in the first rows": lines(
    table.map((row, index) => (index > 0 && index < 4 ? row.slice(0, 3) : row)),
  ),
  "with markers beyond the header": clean.replace(",marker", "").replaceAll(",0\n", "\n"),
  "with a note beyond the header": withRow(5, [...body[5], "blink"]),
  "with a closing remark": `${clean}End of recording\n`,
  "with a row of totals": `${clean}Total,12.5,7.5,3\n`,
  "with milliseconds": withTime((sample) => 4 * sample),
  "with Unix seconds in bunches": withTime((sample) => 1.7e9 + (sample - (sample % 4)) / 250),
  "with Unix milliseconds": withTime((sample) => 1.7e12 + 4 * sample),
  "with dates across midnight": withTime((sample) => new Date(86_399_950 + 4 * sample).toISOString()),
  "compressed with gzip": gzipSync(clean),
};
for (const [how, file] of Object.entries(savedOtherwise)) {
  test(`a table reads the same ${how}`, () => assert.deepEqual(essence(read(file)), CLEAN));
}

test("a stated unit is converted, and volts without one are asked about", () => {
  const inVolts = body.map(([time, a, b, code]) => [time, a / 1e6, b / 1e6, code]);
  assertClose(read(lines([["time", "O1_V", "Oz (V)", "marker"], ...inVolts])).data, CLEAN.data, 1e-9);
  assertRefusal(() => read(lines([header, ...inVolts])), "missing-hint", /"unit"/);
  assertClose(read(lines([header, ...inVolts]), { unit: "V" }).data, CLEAN.data, 1e-9);
});

test("the rate comes from the hint, then the header, then the timestamps, or is asked for", () => {
  const stated = `# Sampling rate: 500 Hz\n${clean}`;
  assert.deepEqual([read(stated).sampleRate, read(stated, { sampleRate: 100 }).sampleRate], [500, 100]);
  assert.match(read(stated, { sampleRate: 100 }).warnings[0], /states 500 Hz, but 100 Hz/);
  assert.equal(read(clean, { sampleRate: 100 }).sampleRate, 100);
  assert.match(read(clean, { sampleRate: 100 }).warnings[0], /timestamps give 250 Hz/);
  assert.equal(read(withTime((sample) => sample, "time (ms)")).sampleRate, 1000);
  for (const file of [
    withTime((sample) => sample),
    withTime(() => "1.7E+12"),
    lines(table.map((row) => row.slice(1))),
  ]) {
    assertRefusal(() => read(file), "missing-hint", /"sampleRate"/);
  }
});

test("bunches, jitter and pauses in the timestamps leave the rate alone", () => {
  for (const rate of [125, 250, 256, 333, 1000]) {
    for (const bunch of [1, 12, 50, 125]) {
      for (const pause of [0, 3]) {
        const arrival = (sample) => Math.ceil((sample + 1) / bunch) * bunch;
        const time = (sample) =>
          1.7e9 + arrival(sample) / rate + wave(0, arrival(sample)) / 20_000 + (sample < 1500 ? 0 : pause);
        const file = lines([
          "time,Oz",
          ...range(2500, (sample) => [time(sample).toFixed(3), wave(0, sample)]),
        ]);
        const { sampleRate, gaps } = read(file);
        assert.deepEqual(
          [sampleRate, gaps],
          [rate, pause ? [1500] : []],
          `${rate} Hz in bunches of ${bunch}, pause ${pause}`,
        );
      }
    }
  }
});

test("a table without names is told by its values", () => {
  const found = read(lines(body), { channels: undefined });
  assert.deepEqual(essence(found), expected(250, ["Column 2", "Column 3"]));
  const bare = read(lines(range(SAMPLES, (sample) => eeg(2, sample))), {
    sampleRate: 9,
    channels: ["a", "b"],
  });
  assert.deepEqual(essence(bare), expected(9, ["a", "b"], []));
});

test("hints choose the channels and the column of events", () => {
  const file = clean.replace("marker", "Taste");
  const { channels, events, omitted } = read(file, { pick: ["oz"], eventChannel: "Taste" });
  assert.deepEqual(
    { channels, events, omitted },
    { channels: ["Oz"], events: EVENTS, omitted: ["O1", "Taste"] },
  );
  assertRefusal(() => read(clean, { pick: ["O2"] }), "invalid-option", /"O2".*"O1", "Oz"/);
  assertRefusal(() => read(clean, { samplerate: 1 }), "unknown-option", /"sampleRate"/);
});

test("a legacy encoding is guessed with a warning, or given", () => {
  const file = Buffer.from(clean.replace(",1\n", ",\xe4\xe0\n"), "latin1");
  assert.match(read(file).warnings[0], /line 12 is not UTF-8.*"encoding"/);
  const mixed = Buffer.concat([Buffer.from("# \xb5\n", "latin1"), Buffer.from(clean.replace("Oz", "Öz O2"))]);
  assert.deepEqual(read(mixed).channels, ["O1", "Öz O2"]);
  assert.equal(read(file, { encoding: "windows-1251" }).events[0].label, "да");
  assertRefusal(() => read(file, { encoding: "klingon" }), "invalid-option", /klingon/);
});

test("a file cut at any byte of its last row gives the rows before, with a warning", () => {
  const file = lines(table.map((row) => row.slice(0, 3)));
  for (let end = file.lastIndexOf("\n", file.length - 2) + 2; end < file.length - 1; end++) {
    const cut = read(file.slice(0, end));
    assert.deepEqual(essence(cut), expected(250, ["O1", "Oz"], [], SAMPLES - 1));
    assert.match(cut.warnings[0], /line 41.*cut off/);
  }
});

test("what is unclear is refused with its line", () => {
  const [time, a, b, code] = body[5];
  assertRefusal(
    () => read(withRow(5, [time, "about 3", b, code])),
    "damaged-file",
    /line 7, column "O1": "about 3"/,
  );
  assertRefusal(() => read(withRow(5, [time, b, code])), "damaged-file", /line 7 has 3 fields/);
  assertRefusal(() => read(withRow(5, [time, a.replace(".", ","), b, code])), "damaged-file", /line 7 has 5/);
  assertRefusal(() => read(withRow(5, [time, '"1,234"', b, code])), "missing-hint", /line 7.*"decimal"/);
  assertRefusal(() => read(clean.replaceAll(".", ",")), "damaged-file", /line 2.*decimal commas/);
  assertRefusal(() => read(lines([header, ...body.toReversed()])), "damaged-file", /backwards/);
  assertRefusal(() => read(lines([waves(1, 99), waves(1, 90)])), "damaged-file", /each row .* a channel/);
  assertRefusal(() => read(lines([header])), "unknown-format", /no rows of numbers/);
});

test("a damaged first row is not taken for a title", () => {
  const file = (value) =>
    lines([["date", "a", "b"], ...range(9, (sample) => [`12:00:0${sample}`, sample ? 1.5 : value, 2.5])]);
  assert.deepEqual(read(file("n/a"), { sampleRate: 1 }).shape, [2, 9]);
  assertRefusal(() => read(file("about 1")), "damaged-file", /line 2/);
});

test("a missing value is NaN, with a warning", () => {
  const { data, warnings } = read(withRow(5, body[5].with(1, "")));
  assert.deepEqual([...data], CLEAN.data.with(5, NaN));
  assert.match(warnings[0], /line 7: a value is missing/);
});

const exg = (count) => range(count, (channel) => `EXG Channel ${channel}`);
const zeros = (count) => Array(count).fill("0.0");
const unix = (sample, rate) => (1.7e9 + sample / rate).toFixed(6);

test("every version of the OpenBCI GUI", () => {
  const title = ["%OpenBCI Raw EEG Data", "%Sample Rate = 250.0 Hz"];
  const old = range(SAMPLES, (sample) => [sample, ...eeg(8, sample), "0.04", "0.42", "0.23"]);
  const timed = old.map((row, sample) => [...row, `12:00:53.${100 + 4 * sample}`]);
  assert.deepEqual(essence(read(lines([...title, ...old], ", "))), expected(250, exg(8), []));
  const unix13 = timed.map((row, sample) => [...row, 1.7e12 + 4 * sample]);
  assert.deepEqual(essence(read(lines(unix13, ", "))), expected(250, exg(8), []));
  assert.match(read(lines(unix13, ", ").slice(0, -4)).warnings[0], /line 40.*cut off/);
  const withCommas = lines([...title, ...timed], ", ").replaceAll(".", ",");
  assert.deepEqual(essence(read(withCommas)), expected(250, exg(8), []));

  const rows = old.map((row, sample) => [
    ...row,
    ...zeros(10),
    unix(sample, 250),
    marker(sample),
    "2023-11-14 22:13:20.000",
  ]);
  const names = [
    "Sample Index",
    ...exg(8),
    ...range(3, (axis) => `Accel Channel ${axis}`),
    ...Array(10).fill("Other"),
  ];
  for (const top of [
    zeros(24),
    [...names, "Timestamp", "Other", "Timestamp (Formatted)"],
    [...names, "Timestamp", "Marker Channel", "Timestamp (Formatted)"],
  ]) {
    const recording = read(lines([...title, "%Number of channels = 8", top, ...rows], ", "));
    assert.deepEqual(essence(recording), expected(250, exg(8)));
    assert.deepEqual([recording.format, recording.warnings], ["openbci-gui", []]);
  }
});

test("BrainFlow's boards are told by their columns", () => {
  const boards = [
    [250, exg(8), (sample) => [sample, ...eeg(8, sample), ...zeros(13)]],
    [125, exg(16), (sample) => [2 * sample, ...eeg(16, sample), ...zeros(13)]],
    [250, exg(16), (sample) => [sample, ...eeg(16, sample), ...zeros(13)]],
    [200, exg(4), (sample) => [sample, ...eeg(4, sample), ...zeros(8)]],
    [
      250,
      ["Fz", "C3", "Cz", "C4", "Pz", "PO7", "Oz", "PO8"],
      (sample) => [...eeg(8, sample), ...zeros(7), sample, 1],
    ],
  ];
  for (const [rate, channels, start] of boards) {
    const rows = range(SAMPLES, (sample) => [
      ...start(sample),
      unix(sample, rate),
      marker(sample).toFixed(6),
    ]);
    const fromPandas = [["", ...range(rows[0].length)], ...rows.map((row, index) => [index, ...row])];
    for (const file of [lines(rows, "\t"), lines(rows), lines(fromPandas)]) {
      assert.deepEqual(essence(read(file)), expected(rate, channels));
    }
  }
  const unknown = lines(range(SAMPLES, (sample) => [sample, ...eeg(5, sample), unix(sample, 250), 0]));
  assertRefusal(() => read(unknown), "missing-hint", /unknown board.*"pick"/);
});

test("muse-lsl's markers may start late, beyond the header", () => {
  const channels = ["TP9", "AF7", "AF8", "TP10", "Right AUX"];
  const row = (sample) => [
    (9 + sample / 256).toFixed(3),
    ...eeg(5, sample),
    ...(sample < 8 ? [] : [marker(sample)]),
  ];
  const recording = read(lines([["timestamps", ...channels], ...range(SAMPLES, row)]));
  assert.deepEqual(essence(recording), expected(256, channels));
  assert.equal(recording.format, "muse-lsl");
});
