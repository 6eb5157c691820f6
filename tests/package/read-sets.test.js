import assert from "node:assert/strict";
import { test } from "node:test";
import { groupFiles, init, openBlob, openFiles, readRecording, splitAtHints } from "ssvep-wasm";
import { assertClose, fixture } from "../support/files.js";

await init();

const { recordings } = JSON.parse(fixture("expected-lab-formats.json"));
const filesNamed = (names) => names.split(" ").map((name) => new File([fixture(name)], name));
const grouped = (names) =>
  groupFiles(names.split(" ").map((name) => new File([], name))).map((set) =>
    set.map(({ name }) => name).join(" "),
  );

for (const [names, expected] of Object.entries(recordings)) {
  test(`${names} reads as in MNE`, async () => {
    const [set, ...others] = groupFiles(filesNamed(names));
    const { sampleRate, channels, events, gaps, data } = (await openFiles(set)).recording;
    assert.deepEqual([{ sampleRate, channels, events, gaps, data: expected.data }, others], [expected, []]);
    assertClose(data, expected.data, 1e-5);
  });
}

test("files dropped together become one set for each recording, led by its header", () => {
  assert.deepEqual(grouped("b.eeg a.fdt x.csv B.VHDR a.set b.vmrk c.set b.json"), [
    "x.csv",
    "B.VHDR b.eeg b.vmrk",
    "a.set a.fdt",
    "c.set",
    "b.json",
  ]);
  assert.deepEqual(grouped("old.eeg new.vhdr new.vmrk bci2000.dat lone.fdt"), [
    "new.vhdr new.vmrk old.eeg",
    "bci2000.dat",
    "lone.fdt",
  ]);
});

test("a missing file is named", async () => {
  const [header, samples] = filesNamed("beside.set beside.fdt");
  await assert.rejects(openFiles([header]), { code: "missing-file", message: /"beside.fdt"/ });
  await assert.rejects(openBlob(samples), { code: "missing-file", message: /"beside.set"/ });
  for (const files of [[], header, undefined, [fixture("beside.set")]])
    await assert.rejects(openFiles(files), { code: "invalid-argument" });
});

test("the encoding of a set applies to its text alone", async () => {
  const files = filesNamed("vectorized.dat floats.vmrk vectorized.vhdr");
  assert.deepEqual(await openFiles(files, { encoding: "windows-1252" }), await openFiles(files));
});

test("a message is split at the hints that it names", () => {
  const [warning] = readRecording(fixture("annotated.edf"), { sampleRate: 25 }).warnings;
  assert.deepEqual(splitAtHints(warning), [
    "the file states 50 Hz, but 25 Hz from ",
    { hint: "sampleRate" },
    " was used",
  ]);
});
