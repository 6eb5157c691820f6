//! Small files, and short ways to check what is read from them.

use std::fmt::Display;

use ssvep_wasm::recording::{Contents, Hints, NamedFile, Recording, open_files, read_recording};
use ssvep_wasm::{ErrorCode, Result};

pub fn fixture(name: &str) -> Vec<u8> {
    let path = format!("{}/tests/fixtures/recordings/{name}", env!("CARGO_MANIFEST_DIR"));
    std::fs::read(&path).expect(&path)
}

/// Hints as JavaScript would write them, without the braces.
pub fn hints(fields: &str) -> Hints {
    json5::from_str(&format!("{{{fields}}}")).unwrap()
}

pub fn read(file: impl AsRef<[u8]>, given: &str) -> Result<Recording> {
    read_recording(file.as_ref(), &hints(given))
}

pub fn read_set(files: &[(&str, Vec<u8>)], given: &str) -> Result<Recording> {
    let files: Vec<_> = files.iter().map(|(name, bytes)| NamedFile { name, bytes }).collect();
    match open_files(&files, &hints(given))? {
        Contents::Recording(recording) => Ok(recording),
        other => panic!("not a recording: {other:?}"),
    }
}

/// Starts at 100 µV in channel 0, 200 µV in channel 1 and so on.
pub fn wave(channel: usize, sample: usize) -> f64 {
    100.0 * (channel + 1) as f64 + (1000.0 * (0.3 * sample as f64).sin()).round() / 100.0
}

pub fn joined<T: Display>(fields: impl IntoIterator<Item = T>, separator: &str) -> String {
    fields.into_iter().map(|field| field.to_string()).collect::<Vec<_>>().join(separator)
}

/// One sample of so many channels of [`wave`].
pub fn eeg(channels: usize, sample: usize) -> String {
    joined((0..channels).map(|channel| format!("{:.2}", wave(channel, sample))), ",")
}

pub fn table(header: &str, samples: usize, row: impl Fn(usize) -> String) -> String {
    format!("{header}\n{}\n", joined((0..samples).map(row), "\n"))
}

/// Such as `250 Hz; O1, O2; 300 samples from 100; events 10:1 50:2; gaps 150`.
pub fn summary(recording: &Recording) -> String {
    let names = joined(recording.channels.iter().map(|channel| &channel.name), ", ");
    let samples = &recording.channels[0].samples;
    let (rate, length, timing) = (recording.sample_rate, samples.len(), timing(recording));
    format!("{rate} Hz; {names}; {length} samples from {:.0}{timing}", samples[0])
}

/// The end of a [`summary`].
pub fn timing(recording: &Recording) -> String {
    let events = recording.events.iter().map(|event| format!("{}:{}", event.sample, event.label));
    let lists = [("events", joined(events, " ")), ("gaps", joined(&recording.gaps, " "))];
    let lists = lists.iter().filter(|(_, list)| !list.is_empty());
    joined(lists.map(|(what, list)| format!("; {what} {list}")), "")
}

pub fn numbered(noun: &str, numbers: std::ops::RangeInclusive<usize>) -> String {
    joined(numbers.map(|number| format!("{noun} {number}")), ", ")
}

#[track_caller]
pub fn assert_warns(warnings: &[String], words: &str) {
    assert!(warnings.iter().any(|warning| warning.contains(words)), "{words}: {warnings:?}");
}

#[track_caller]
pub fn assert_refused<T>(result: Result<T>, code: ErrorCode, words: &str) {
    let error = result.err().expect("a refusal");
    assert!(error.code() == code && error.to_string().contains(words), "{error:?}");
}

/// A copy in which the first `old` is `new`.
pub fn replaced(bytes: &[u8], old: &[u8], new: &[u8]) -> Vec<u8> {
    let at = bytes.windows(old.len()).position(|window| window == old).expect("the old bytes");
    [&bytes[..at], new, &bytes[at + old.len()..]].concat()
}
