//! The data file of a BrainVision recording: bare numbers, in binary or as text.

use std::borrow::Cow;

use super::settings::{Settings, unusable};
use crate::error::{Result, ensure, refusal};
use crate::recording::bytes::{Kind, NumberType};
use crate::recording::encoding::decode;
use crate::recording::limits;
use crate::recording::warnings::{Warnings, quoted, warning};

pub struct Samples<'a> {
    bytes: Cow<'a, [u8]>,
    number_type: NumberType,
    channels: usize,
    /// Whether all samples of one channel come before the next channel.
    is_vectorized: bool,
    pub length: usize,
}

impl<'a> Samples<'a> {
    pub fn new(
        bytes: &'a [u8],
        header: &Settings,
        channels: usize,
        warnings: &mut Warnings,
    ) -> Result<Self> {
        let is_vectorized = choice(header, "DataOrientation", ["MULTIPLEXED", "VECTORIZED"])?;
        let (bytes, number_type) = if choice(header, "DataFormat", ["BINARY", "ASCII"])? {
            let per_line = (!is_vectorized).then_some(channels);
            let numbers = from_text(&decode(bytes, warnings)?, header, per_line)?;
            (numbers.into(), NumberType::little_endian(Kind::Float, 8))
        } else {
            (Cow::from(bytes), number_type(header)?)
        };
        let frame = channels * number_type.width;
        let (length, is_whole) = (bytes.len() / frame, bytes.len() % frame == 0);
        let stated = header.number("Common Infos", "DataPoints")?.filter(|&stated| stated > 0);
        if !is_whole || stated.is_some_and(|stated: usize| stated != length) {
            ensure!(
                !is_vectorized,
                DamagedFile,
                "the data file is not as long as its header says; copy it again"
            );
            warning!(
                warnings,
                Damaged,
                "the data file is cut off or does not fit its header; its {length} whole samples \
                 were read"
            );
        }
        Ok(Self { bytes, number_type, channels, is_vectorized, length })
    }

    /// As stored, before its resolution is applied.
    pub fn channel(&self, index: usize) -> Result<Vec<f64>> {
        let (first, step) =
            if self.is_vectorized { (index * self.length, 1) } else { (index, self.channels) };
        let width = self.number_type.width;
        let bytes = self.bytes.get(first * width..).unwrap_or_default();
        self.number_type.strided(bytes, step * width, self.length)
    }
}

/// A V-Amp stores one channel more than its `.ahdr` lists, at the end. Under another name, the header
/// may have been renamed or converted, so there the size of the data decides.
pub fn has_spare_channel(
    bytes: &[u8],
    header: &Settings,
    channels: usize,
    is_ahdr: bool,
) -> Result<bool> {
    if choice(header, "DataFormat", ["BINARY", "ASCII"])? {
        return Ok(false);
    }
    let values = bytes.len() / number_type(header)?.width;
    let stated = header.number::<usize>("Common Infos", "DataPoints")?.filter(|&stated| stated > 0);
    let fits = |count: usize| {
        values.is_multiple_of(count) && stated.is_none_or(|stated| values / count == stated)
    };
    Ok(is_ahdr || fits(channels + 1) || !fits(channels))
}

/// Whether a setting has the second of its two values. The first is the default.
fn choice(header: &Settings, key: &str, values: [&str; 2]) -> Result<bool> {
    let value = header.common(key).unwrap_or(values[0]);
    let place = values.iter().position(|known| value.eq_ignore_ascii_case(known));
    place.map(|place| place == 1).ok_or_else(|| unusable(key, value))
}

fn number_type(header: &Settings) -> Result<NumberType> {
    let name = header.get("Binary Infos", "BinaryFormat").unwrap_or_default();
    let (kind, width) = match name.to_ascii_uppercase().as_str() {
        "INT_16" => (Kind::Signed, 2),
        "UINT_16" => (Kind::Unsigned, 2),
        "INT_32" => (Kind::Signed, 4),
        "IEEE_FLOAT_32" => (Kind::Float, 4),
        _ => return Err(unusable("BinaryFormat", name)),
    };
    let order = header.get("Binary Infos", "UseBigEndianOrder").unwrap_or_default();
    // The setting concerns only integers.
    let big_endian = order.eq_ignore_ascii_case("yes") && kind != Kind::Float;
    Ok(NumberType { kind, width, big_endian })
}

/// The numbers of a text file, as the bytes of doubles. All its lines are equally long.
fn from_text(text: &str, header: &Settings, mut per_line: Option<usize>) -> Result<Vec<u8>> {
    let skipped = |key| Ok(header.number("ASCII Infos", key)?.unwrap_or(0));
    let (lines, columns) = (skipped("SkipLines")?, skipped("SkipColumns")?);
    let has_decimal_comma = header.get("ASCII Infos", "DecimalSymbol") == Some(",");
    let separates = |letter: char| letter.is_whitespace() || letter == ',' && !has_decimal_comma;
    let mut bytes = Vec::new();
    for (line, row) in (1..).zip(text.lines()).skip(lines).filter(|(_, row)| !row.trim().is_empty())
    {
        let before = bytes.len();
        for field in row.split(separates).filter(|field| !field.is_empty()).skip(columns) {
            let value: f64 = field.replace(',', ".").parse().map_err(|_| {
                refusal!(
                    DamagedFile { line },
                    "line {line} of the data file: {} is not a number",
                    quoted(field)
                )
            })?;
            limits::at_most(limits::VALUES, bytes.len() / 8 + 1, "numbers")?;
            limits::reserve(&mut bytes, 8)?;
            bytes.extend(value.to_le_bytes());
        }
        let found = (bytes.len() - before) / 8;
        let expected = *per_line.get_or_insert(found);
        ensure!(
            found == expected,
            DamagedFile { line },
            "line {line} of the data file has {found} numbers where {expected} are expected"
        );
    }
    Ok(bytes)
}
