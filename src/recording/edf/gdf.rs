//! GDF 1 and 2: the layout of EDF with binary numbers in the header, and a table of events at the
//! end (Schlögl, arXiv cs/0608052).

use super::records::{BLOCK, Header, Signal, SignalTable, cut_in_header, next_span, record_size};
use crate::error::{Result, ensure, refusal};
use crate::recording::bytes::{Cursor, Kind, NumberType};
use crate::recording::draft::Draft;
use crate::recording::encoding::decode_field;
use crate::recording::events;
use crate::recording::format::Format;
use crate::recording::hints::is_rate;
use crate::recording::warnings::{Warnings, warning};

/// The event that follows a break in the recording.
const NEW_SEGMENT: usize = 0x7ffe;
/// Not an event, but one sample of a signal without a regular rate.
const SPARSE_SAMPLE: usize = 0x7fff;

pub struct Gdf<'a> {
    pub header: Header,
    pub data: &'a [u8],
    /// In hundredths: 125 for "GDF 1.25".
    version: u32,
    event_table: &'a [u8],
}

fn number(kind: Kind, field: &[u8]) -> f64 {
    NumberType::little_endian(kind, field.len()).get(field, 0)
}

fn count(field: &[u8]) -> usize {
    number(Kind::Unsigned, field) as usize
}

impl<'a> Gdf<'a> {
    pub fn parse(bytes: &'a [u8]) -> Result<Self> {
        let general = bytes.get(..BLOCK).ok_or_else(cut_in_header)?;
        let version =
            decode_field(&general[4..8]).parse().map_or(0, |v: f64| (100.0 * v).round() as u32);
        ensure!(
            (1..300).contains(&version),
            UnknownFormat,
            "only versions 1 and 2 of GDF are read; export the file as GDF 2 or EDF"
        );
        // Drafts of version 2 were numbered from 1.90.
        let is_second = version >= 190;
        let (header_size, signal_count) = match is_second {
            true => (BLOCK * count(&general[184..186]), count(&general[252..254])),
            false => (count(&general[184..192]), count(&general[252..256])),
        };
        let table = SignalTable::of(bytes, signal_count)?;
        let mut signals = Vec::new();
        for index in 0..signal_count {
            signals.push(signal(&table, index, &signals, is_second)?);
        }
        let header = Header {
            format: Format::Gdf,
            is_discontinuous: false,
            record_seconds: record_seconds(&general[244..252], version),
            record_size: record_size(&signals)?,
            signals,
            stated_records: Some(number(Kind::Signed, &general[236..244])).filter(|&n| n >= 0.0),
        };
        let body = Cursor::at(bytes, header_size.max(BLOCK * (1 + signal_count)));
        let mut body = body.ok_or_else(cut_in_header)?;
        let records = header.stated_records.map_or(usize::MAX, |records| records as usize);
        let data = body.take_up_to(records.saturating_mul(header.record_size));
        Ok(Self { header, data, version, event_table: body.0 })
    }

    /// Adds the table's events, and a gap for each new segment.
    pub fn add_events(&self, draft: &mut Draft, warnings: &mut Warnings) -> Result<()> {
        let mut table = Cursor(self.event_table);
        let Some(head) = table.take(8) else {
            if self.header.stated_records.is_none() || !self.event_table.is_empty() {
                warning!(
                    warnings,
                    EventsLeftOut,
                    "the file was not finished, so it has no table of events"
                );
            }
            return Ok(());
        };
        let (length, rate) = match self.version >= 194 {
            true => (count(&head[1..4]), number(Kind::Float, &head[4..])),
            false => (count(&head[4..]), number(Kind::Unsigned, &head[1..4])),
        };
        let positions = table.take(length.saturating_mul(4));
        let columns = positions.zip(table.take(length.saturating_mul(2)));
        let Some((positions, codes)) =
            columns.filter(|_| matches!(head[0], 1 | 3 | 5 | 7) || length == 0)
        else {
            warning!(
                warnings,
                EventsLeftOut,
                "the table of events is cut off or damaged, and was left out"
            );
            return Ok(());
        };
        // The table's rate is rounded, which must not move late events.
        let is_own_rate = is_rate(rate) && (rate - draft.sample_rate).abs() >= 1.0;
        let stretch = if is_own_rate { draft.sample_rate / rate } else { 1.0 };
        for (position, code) in positions.chunks_exact(4).zip(codes.chunks_exact(2).map(count)) {
            // Positions count from 1.
            let sample = ((number(Kind::Unsigned, position) - 1.0) * stretch).round() as usize;
            if code == NEW_SEGMENT {
                draft.gaps.push(sample);
            }
            if code != SPARSE_SAMPLE {
                events::add(&mut draft.events, sample, code.to_string())?;
            }
        }
        Ok(())
    }
}

/// A fraction, until version 2.21 made it a float. Not every writer followed.
fn record_seconds(field: &[u8], version: u32) -> f64 {
    let float = number(Kind::Float, field);
    if version >= 221 && (1e-9..1e9).contains(&float) {
        float
    } else {
        number(Kind::Unsigned, &field[..4]) / number(Kind::Unsigned, &field[4..])
    }
}

fn signal(table: &SignalTable, index: usize, before: &[Signal], is_second: bool) -> Result<Signal> {
    let field = |start, size| table.field(index, start, size);
    let digital = if is_second { Kind::Float } else { Kind::Signed };
    let ends = [(104, Kind::Float), (112, Kind::Float), (120, digital), (128, digital)];
    let (per_record, number_type) = (count(field(216, 4)), number_type(count(field(220, 4)))?);
    let coded_unit = unit_of(count(field(102, 2))).filter(|_| is_second);
    Ok(Signal {
        label: decode_field(field(0, 16)),
        unit: coded_unit
            .map_or_else(|| decode_field(field(96, if is_second { 6 } else { 8 })), String::from),
        per_record,
        ranges: ends.map(|(start, kind)| Some(number(kind, field(start, 8)))),
        span: next_span(before, per_record, number_type.width)?,
        number_type,
    })
}

/// The voltages among the unit codes of ISO/IEEE 11073-10101.
fn unit_of(code: usize) -> Option<&'static str> {
    match code {
        4256 => Some("V"),
        4274 => Some("mV"),
        4275 => Some("uV"),
        4276 => Some("nV"),
        _ => None,
    }
}

fn number_type(code: usize) -> Result<NumberType> {
    let (kind, width) = match code {
        1 | 3 | 5 | 7 => (Kind::Signed, 1 << (code / 2)),
        2 | 4 | 6 | 8 => (Kind::Unsigned, 1 << (code / 2 - 1)),
        0 => (Kind::Unsigned, 1),
        16 => (Kind::Float, 4),
        17 => (Kind::Float, 8),
        279 => (Kind::Signed, 3),
        535 => (Kind::Unsigned, 3),
        _ => {
            return Err(refusal!(
                UnknownFormat,
                "a signal has GDF's number type {code}, which is not read; export it as EDF"
            ));
        }
    };
    Ok(NumberType::little_endian(kind, width))
}
