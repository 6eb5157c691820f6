//! What EDF, BDF and GDF share: records that each hold some samples of every signal.

use std::ops::Range;

use crate::error::{Error, Result, ensure, refusal};
use crate::recording::bytes::NumberType;
use crate::recording::format::Format;
use crate::recording::hints::{is_rate, whole_if_near};
use crate::recording::limits;
use crate::recording::warnings::{Warnings, quoted, warning};

/// Bytes in the general header, and again in that of each signal.
pub const BLOCK: usize = 256;

pub struct Signal {
    pub label: String,
    pub unit: String,
    pub per_record: usize,
    /// Physical minimum and maximum, then digital minimum and maximum.
    pub ranges: [Option<f64>; 4],
    /// Its bytes within a record.
    pub span: Range<usize>,
    pub number_type: NumberType,
}

impl Signal {
    pub fn is_annotations(&self) -> bool {
        ["EDF Annotations", "BDF Annotations"]
            .iter()
            .any(|label| self.label.eq_ignore_ascii_case(label))
    }

    /// The gain and the offset that turn a digital value into a physical one.
    pub fn calibration(&self) -> Result<(f64, f64)> {
        let [low, high, digital_low, digital_high] = self.ranges.map(|end| end.unwrap_or(f64::NAN));
        let gain = (high - low) / (digital_high - digital_low);
        ensure!(
            gain.is_finite(),
            DamagedFile { hint: "pick", channels: [self.label.as_str()] },
            "signal {} has no usable range in the header; leave it out with the hint \"pick\"",
            quoted(&self.label)
        );
        Ok((gain, low - digital_low * gain))
    }
}

pub struct Header {
    pub format: Format,
    /// Whether records may have gaps between them (`EDF+D`).
    pub is_discontinuous: bool,
    pub record_seconds: f64,
    /// Bytes; never zero.
    pub record_size: usize,
    pub signals: Vec<Signal>,
    pub stated_records: Option<f64>,
}

pub fn cut_in_header() -> Error {
    refusal!(DamagedFile, "the file ends within its header; copy it again")
}

/// The headers of the signals, in which each field is given for all before the next one starts.
pub struct SignalTable<'a>(&'a [u8]);

impl<'a> SignalTable<'a> {
    pub fn of(bytes: &'a [u8], count: usize) -> Result<Self> {
        limits::at_most(limits::COLUMNS, count, "signals")?;
        bytes.get(BLOCK..BLOCK * (1 + count)).map(Self).ok_or_else(cut_in_header)
    }

    /// `start` is where the field would be if there were only one signal.
    pub fn field(&self, signal: usize, start: usize, size: usize) -> &'a [u8] {
        &self.0[start * (self.0.len() / BLOCK) + signal * size..][..size]
    }
}

/// Where the samples of the signal after these lie within a record.
pub fn next_span(signals: &[Signal], per_record: usize, width: usize) -> Result<Range<usize>> {
    let start = signals.last().map_or(0, |signal| signal.span.end);
    let end = per_record.saturating_mul(width).saturating_add(start);
    limits::at_most(limits::BYTES, end, "bytes in a record")?;
    Ok(start..end)
}

pub fn record_size(signals: &[Signal]) -> Result<usize> {
    let size = signals.last().map_or(0, |signal| signal.span.end);
    ensure!(size > 0, DamagedFile, "the header lists no samples; export the file again");
    Ok(size)
}

impl Header {
    pub fn rate_of(&self, per_record: usize) -> Result<f64> {
        let (seconds, rate) = (self.record_seconds, per_record as f64 / self.record_seconds);
        ensure!(
            is_rate(rate),
            DamagedFile,
            "the header gives {per_record} samples in {seconds} s, which is no rate; export it again"
        );
        Ok(whole_if_near(rate))
    }

    /// The records that are really there. A crash leaves the header's count unset or stale.
    pub fn whole_records<'a>(&self, data: &'a [u8], warnings: &mut Warnings) -> &'a [u8] {
        let (found, spare) = (data.len() / self.record_size, data.len() % self.record_size);
        match self.stated_records {
            Some(stated) if stated == found as f64 => {}
            Some(stated) => warning!(
                warnings,
                Damaged,
                "the header states {stated} records, but the file has {found} whole ones, which \
                 were read; the recording may have been cut off"
            ),
            None if spare > 0 => {
                warning!(
                    warnings,
                    Damaged,
                    "the file is cut off; its {found} whole records were read"
                );
            }
            None => {}
        }
        &data[..data.len() - spare]
    }

    pub fn digital_values(&self, signal: &Signal, records: &[u8]) -> Result<Vec<f64>> {
        let length = records.len() / self.record_size * signal.per_record;
        limits::recording(1, length)?;
        let mut values = limits::with_capacity(length)?;
        for record in records.chunks_exact(self.record_size) {
            values.extend(signal.number_type.all(&record[signal.span.clone()]));
        }
        Ok(values)
    }
}
