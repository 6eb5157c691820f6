//! The header of an EDF or BDF file, and where it says that the samples are.

use crate::error::{Result, ensure, refusal};
use crate::recording::bytes::{Cursor, Kind, NumberType};
use crate::recording::decimal;
use crate::recording::format::Format;
use crate::recording::hints::is_rate;
use crate::recording::limits;
use crate::recording::text::decode_label;
use crate::recording::warnings::{Warnings, quoted, warning};

/// Bytes in the general header, and again in that of each signal.
const BLOCK: usize = 256;

pub struct Signal {
    pub label: String,
    pub unit: String,
    pub per_record: usize,
    /// Physical minimum and maximum, then digital minimum and maximum.
    ranges: [Option<f64>; 4],
    /// Its bytes within a record.
    pub span: std::ops::Range<usize>,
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
            DamagedFile,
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
    stated_records: Option<f64>,
    number_type: NumberType,
}

fn number(field: &[u8]) -> Option<f64> {
    decimal::parse(&decode_label(field).replace(',', ".")).filter(|value| value.is_finite())
}

fn count(field: &[u8], what: &str) -> Result<usize> {
    let count = number(field).filter(|count| *count >= 0.0 && count.fract() == 0.0);
    count.map(|count| count as usize).ok_or_else(|| {
        let text = quoted(&decode_label(field));
        refusal!(DamagedFile, "the header gives {text} as the {what}; export the file again")
    })
}

impl Header {
    pub fn parse(bytes: &[u8]) -> Result<Self> {
        let cut = || refusal!(DamagedFile, "the file ends within its header; copy it again");
        let mut cursor = Cursor(bytes);
        let general = cursor.take(BLOCK).ok_or_else(cut)?;
        let (format, width) = if general[0] == 0xff { (Format::Bdf, 3) } else { (Format::Edf, 2) };
        let signal_count = count(&general[252..], "number of signals")?;
        limits::at_most(limits::COLUMNS, signal_count, "signals")?;
        let table = cursor.take(BLOCK * signal_count).ok_or_else(cut)?;

        let (mut signals, mut record_size) = (Vec::new(), 0);
        for index in 0..signal_count {
            // Each field is given for all signals before the next field starts.
            let field =
                |start: usize, size: usize| &table[start * signal_count + index * size..][..size];
            let per_record = count(field(216, 8), "samples in a record")?;
            let end = per_record.saturating_mul(width).saturating_add(record_size);
            limits::at_most(limits::BYTES, end, "bytes in a record")?;
            signals.push(Signal {
                label: decode_label(field(0, 16)),
                unit: decode_label(field(96, 8)),
                per_record,
                ranges: [104, 112, 120, 128].map(|start| number(field(start, 8))),
                span: record_size..end,
            });
            record_size = end;
        }
        ensure!(record_size > 0, DamagedFile, "the header lists no samples; export the file again");
        Ok(Self {
            format,
            is_discontinuous: &general[193..197] == b"DF+D",
            record_seconds: number(&general[244..252]).unwrap_or(f64::NAN),
            record_size,
            signals,
            stated_records: number(&general[236..244]).filter(|&count| count >= 0.0),
            number_type: NumberType::little_endian(Kind::Signed, width),
        })
    }

    pub fn rate_of(&self, per_record: usize) -> Result<f64> {
        let (seconds, rate) = (self.record_seconds, per_record as f64 / self.record_seconds);
        ensure!(
            is_rate(rate),
            DamagedFile,
            "the header gives {per_record} samples in {seconds} s, which is no rate; export it again"
        );
        // 25 samples in 0.1 s are 250 Hz, whatever the division leaves in the last place.
        Ok(if (rate / rate.round() - 1.0).abs() < 1e-12 { rate.round() } else { rate })
    }

    /// The records that are really there. A crash leaves the header's count unset or stale.
    pub fn whole_records<'a>(&self, bytes: &'a [u8], warnings: &mut Warnings) -> &'a [u8] {
        let data = &bytes[BLOCK * (1 + self.signals.len())..];
        let (found, spare) = (data.len() / self.record_size, data.len() % self.record_size);
        match self.stated_records {
            Some(stated) if stated == found as f64 => {}
            Some(stated) => warning!(
                warnings,
                "the header states {stated} records, but the file has {found} whole ones, which \
                 were read; the recording may have been cut off"
            ),
            None if spare > 0 => {
                warning!(warnings, "the file is cut off; its {found} whole records were read");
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
            values.extend(self.number_type.all(&record[signal.span.clone()]));
        }
        Ok(values)
    }
}
