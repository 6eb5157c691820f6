//! The header of an EDF or BDF file, which is all text.

use super::records::{BLOCK, Header, Signal, SignalTable, cut_in_header, next_span, record_size};
use crate::error::{Result, refusal};
use crate::recording::bytes::{Kind, NumberType};
use crate::recording::encoding::decode_label;
use crate::recording::format::Format;
use crate::recording::warnings::quoted;

fn number(field: &[u8]) -> Option<f64> {
    decode_label(field).replace(',', ".").parse().ok().filter(|value: &f64| value.is_finite())
}

fn count(field: &[u8], what: &str) -> Result<usize> {
    let count = number(field).filter(|count| *count >= 0.0 && count.fract() == 0.0);
    count.map(|count| count as usize).ok_or_else(|| {
        let text = quoted(&decode_label(field));
        refusal!(DamagedFile, "the header gives {text} as the {what}; export the file again")
    })
}

/// The header, and the bytes after it.
pub fn parse(bytes: &[u8]) -> Result<(Header, &[u8])> {
    let general = bytes.get(..BLOCK).ok_or_else(cut_in_header)?;
    let signal_count = count(&general[252..], "number of signals")?;
    let table = SignalTable::of(bytes, signal_count)?;
    let data = &bytes[BLOCK * (1 + signal_count)..];
    let stated_records = number(&general[236..244]).filter(|&count| count >= 0.0);

    let per_record = |index| count(table.field(index, 216, 8), "samples in a record");
    let sizes: Vec<_> = (0..signal_count).map(per_record).collect::<Result<_>>()?;
    let samples =
        stated_records.map(|records| records * sizes.iter().map(|&size| size as f64).sum::<f64>());
    let is_bdf = is_bdf(general, samples.map(|samples| data.len() as f64 / samples));
    let (format, width) = if is_bdf { (Format::Bdf, 3) } else { (Format::Edf, 2) };

    let mut signals = Vec::new();
    for (index, per_record) in sizes.into_iter().enumerate() {
        signals.push(Signal {
            label: decode_label(table.field(index, 0, 16)),
            unit: decode_label(table.field(index, 96, 8)),
            per_record,
            ranges: [104, 112, 120, 128].map(|start| number(table.field(index, start, 8))),
            span: next_span(&signals, per_record, width)?,
            number_type: NumberType::little_endian(Kind::Signed, width),
        });
    }
    let header = Header {
        format,
        is_discontinuous: &general[193..197] == b"DF+D",
        record_seconds: number(&general[244..252]).unwrap_or(f64::NAN),
        record_size: record_size(&signals)?,
        signals,
        stated_records,
    };
    Ok((header, data))
}

/// Goes by the version if that is a proper one, and otherwise by any other sign of 24 bits.
fn is_bdf(general: &[u8], bytes_per_sample: Option<f64>) -> bool {
    let (version, reserved) = (&general[..8], &general[192..236]);
    let says_so = version.windows(7).any(|word| word == b"BIOSEMI")
        || reserved.starts_with(b"24BIT")
        || reserved.starts_with(b"BDF");
    version[0] == 0xff || version != b"0       " && (says_so || bytes_per_sample == Some(3.0))
}
