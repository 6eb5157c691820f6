//! A live session, written as an XDF file while it goes on.
//!
//! The file has three streams: the EEG, its markers, and a log of free text. All are stamped on the
//! amplifier's own count of samples, so a marker keeps its place in the EEG whatever a reader does
//! to the times, and however unevenly the samples arrived.

mod xdf;

use std::{iter, mem};

use serde::Deserialize;

use self::xdf::{Content, Stream};
use super::hints::is_rate;
use crate::error::{Result, ensure};
use crate::limits;

/// The type of the log's stream.
pub(super) const LOG: &str = "Log";
/// The `source_id` of every stream.
pub(super) const WRITER: &str = "ssvep-wasm";

/// Seconds between the boundaries at which a reader can resume after damage.
const BOUNDARY_INTERVAL: f64 = 5.0;
/// A gap is filled with NaN and never left as a jump in time, which some readers ignore. One of more
/// seconds or values than these is shortened, so that a night's sleep does not fill the disk.
const LONGEST_FILL: f64 = 300.0;
const MOST_FILLED: usize = 1 << 22;
/// Seconds by which a gap in the numbers may exceed the time that passed, and still be filled.
const SLACK: f64 = 6.0;

/// What is being recorded.
#[derive(Debug, Clone, PartialEq, Deserialize)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
#[non_exhaustive]
pub struct SessionHeader {
    /// The source's name for itself.
    pub name: String,
    /// The nominal rate in Hz.
    pub sample_rate: f64,
    /// The name of every value in a sample.
    pub channels: Vec<String>,
    /// Those of the channels that are not EEG in microvolts.
    pub auxiliary: Vec<String>,
    /// When the recording began, in ISO 8601.
    pub started: Option<String>,
}

impl SessionHeader {
    /// A source whose channels are all EEG.
    pub fn new(name: &str, sample_rate: f64, channels: Vec<String>) -> Self {
        Self { name: name.into(), sample_rate, channels, auxiliary: Vec::new(), started: None }
    }
}

/// Samples that have a row each in the file, one after another.
#[derive(Clone, Copy)]
struct Run {
    /// The source's numbers for the first sample, and for the one that is expected next.
    first: u64,
    next: u64,
}

/// Turns a live stream into the bytes of a file. It keeps only what has not been taken yet, and the
/// file is readable wherever it is cut off.
pub struct SessionWriter {
    sample_rate: f64,
    channels: usize,
    bytes: Vec<u8>,
    eeg: Stream,
    markers: Stream,
    log: Stream,
    /// `None` until the first samples after a start or a restart.
    run: Option<Run>,
    /// Markers that wait for those samples.
    unplaced: Vec<(Option<f64>, String)>,
    /// The receiver's time of the next row, in milliseconds, from which a gap is measured.
    due: Option<f64>,
    next_boundary: f64,
}

impl SessionWriter {
    /// A writer whose first bytes are the file's headers.
    pub fn new(header: &SessionHeader) -> Result<Self> {
        let (sample_rate, channels) = (header.sample_rate, header.channels.len());
        ensure!(is_rate(sample_rate), InvalidOption, "sampleRate is {sample_rate}; give it in Hz");
        ensure!(channels > 0, InvalidOption, "there are no channels to record");
        limits::at_most(limits::CHANNELS, channels, "channels")?;
        let mut bytes = xdf::begin(header.started.as_deref());
        Ok(Self {
            sample_rate,
            channels,
            eeg: Stream::begin(&mut bytes, 1, Content::Eeg(header)),
            markers: Stream::begin(&mut bytes, 2, Content::Text("Markers")),
            log: Stream::begin(&mut bytes, 3, Content::Text(LOG)),
            bytes,
            run: None,
            unplaced: Vec::new(),
            due: None,
            next_boundary: 0.0,
        })
    }

    /// Adds interleaved samples. A jump ahead in `first_sample` is a loss, and a jump back a
    /// restart. `time` is when the first was taken, in milliseconds on the receiver's clock.
    pub fn push(&mut self, data: &[f64], first_sample: u64, time: Option<f64>) -> Result<()> {
        let channels = self.channels;
        ensure!(
            data.len().is_multiple_of(channels),
            ShapeMismatch,
            "data has {} numbers, which is not a whole number of samples of {channels} channels",
            data.len()
        );
        let (count, time) = ((data.len() / channels) as u64, time.filter(|time| time.is_finite()));
        if count == 0 {
            return Ok(());
        }
        let first = self.go_to(first_sample, time);
        self.run = Some(Run { first, next: first_sample });
        for (sample, label) in mem::take(&mut self.unplaced) {
            self.mark(sample, &label);
        }
        self.due = time.map(|time| time + 1000.0 * count as f64 / self.sample_rate);
        for sample in data.chunks_exact(channels) {
            self.add_row(sample.iter().copied());
        }
        self.run = Some(Run { first, next: first_sample.saturating_add(count) });
        Ok(())
    }

    /// Says that the next samples are numbered afresh.
    pub fn restart(&mut self) {
        self.run = None;
    }

    /// Adds a marker at a fractional sample number of the source, or else at the next sample.
    pub fn mark(&mut self, sample: Option<f64>, label: &str) {
        let sample = sample.filter(|sample| sample.is_finite());
        let Some(run) = self.run else { return self.unplaced.push((sample, label.into())) };
        let ahead = sample.map_or(0.0, |sample| sample - run.next as f64);
        // One that is made during a gap must stay within it, even if it is shortened.
        let ahead = ahead.min(self.longest_fill() as f64 - 1.0);
        self.markers.add_text(self.seconds() + ahead / self.sample_rate, label);
    }

    /// Adds an entry to the log, which [`read_session_log`](super::read_session_log) gives back.
    pub fn log(&mut self, entry: &str) {
        self.log.add_text(self.seconds(), entry);
    }

    /// Where a fractional sample number of the source lies among the file's samples; `None` if it
    /// predates the recording, the last restart or a gap that was shortened.
    pub fn position(&self, sample: f64) -> Option<f64> {
        let run = self.run.filter(|run| sample >= run.first as f64)?;
        Some(sample - run.next as f64 + self.eeg.count() as f64)
    }

    /// The bytes to append to the file since the last call.
    pub fn take(&mut self) -> Vec<u8> {
        for stream in [&mut self.eeg, &mut self.markers, &mut self.log] {
            stream.flush(&mut self.bytes);
        }
        if self.seconds() >= self.next_boundary {
            self.next_boundary = self.seconds() + BOUNDARY_INTERVAL;
            xdf::boundary(&mut self.bytes);
        }
        mem::take(&mut self.bytes)
    }

    /// The last bytes of the file. Nothing should be added after them.
    pub fn finish(&mut self) -> Vec<u8> {
        for (_, label) in mem::take(&mut self.unplaced) {
            self.markers.add_text(self.seconds(), &label);
        }
        let mut bytes = self.take();
        for stream in [&self.eeg, &self.markers, &self.log] {
            stream.end(&mut bytes);
        }
        bytes
    }

    fn seconds(&self) -> f64 {
        self.eeg.count() as f64 / self.sample_rate
    }

    fn longest_fill(&self) -> u64 {
        ((LONGEST_FILL * self.sample_rate).ceil() as u64).min((MOST_FILLED / self.channels) as u64)
    }

    /// Records whatever is missing before `sample`, and gives the first sample of its run.
    fn go_to(&mut self, sample: u64, time: Option<f64>) -> u64 {
        let pause = time.zip(self.due).map_or(0.0, |(now, due)| (now - due).max(0.0) / 1000.0);
        let rows_in = |seconds: f64| (seconds * self.sample_rate).round() as u64;
        match self.run {
            Some(run) if sample == run.next => run.first,
            Some(run) if sample > run.next => {
                let lost = sample - run.next;
                let rows = self.fill(&format!("lost {lost}"), lost.min(rows_in(pause + SLACK)));
                if rows == lost { run.first } else { sample }
            }
            _ if self.eeg.count() == 0 => sample,
            _ => {
                self.fill("restart", rows_in(pause));
                sample
            }
        }
    }

    /// Marks a gap of about `rows` samples, and gives the number of rows of NaN that it got.
    fn fill(&mut self, label: &str, rows: u64) -> u64 {
        self.markers.add_text(self.seconds(), label);
        let rows = rows.clamp(1, self.longest_fill());
        for _ in 0..rows {
            self.add_row(iter::repeat_n(f64::NAN, self.channels));
        }
        rows
    }

    fn add_row(&mut self, values: impl Iterator<Item = f64>) {
        self.eeg.add_numbers(self.seconds(), values);
    }
}
