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

test("a file of events joins the one recording that it is named after", () => {
  for (const sets of [
    ["data.bdf evt.bdf", "data.1.bdf"],
    ["a/data.bdf a/evt.bdf", "b/data.bdf b/evt.bdf", "c/data.bdf"],
    ["s1_data.bdf s1_evt.bdf", "s10.bdf s10-evt.bdf", "prevt.bdf"],
    ["sub-01_eeg.bdf evt.bdf"],
    ["run1_raw.fif run1-eve.fif run1_raw-annot.fif", "run10_raw.fif.gz run10.eve", "run1-epo.fif"],
    ["run_filtered_raw.fif run-eve.fif.gz"],
    ["vamp.ahdr vamp.amrk vamp.eeg"],
    // In doubt, they stay apart.
    ["a_raw.fif", "b-eve.fif"],
    ["a.bdf", "b.bdf", "evt.bdf"],
    ["data.bdf", "evt.bdf", "data.bdf", "evt.bdf"],
  ])
    assert.deepEqual(grouped(sets.join(" ")), sets);
});

test("a recording is read with its file of events", async () => {
  const [set] = groupFiles(filesNamed("plain-eve.fif plain_raw.fif"));
  assert.deepEqual((await openFiles(set)).recording.events, [
    { sample: 20, label: "5" },
    { sample: 45, label: "12" },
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
