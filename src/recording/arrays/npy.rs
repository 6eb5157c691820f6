//! NumPy's `.npy` (a line of Python that describes the array, then its bytes), and `.npz`.

use super::variable::{Array, Bytes, Value, Variable, cut_short, size_of};
use super::zip;
use crate::error::{Error, Result, ensure, refusal};
use crate::recording::bytes::{Kind, NumberType, unsigned};
use crate::recording::encoding::decode_label;
use crate::recording::limits;

pub const MAGIC: &[u8] = b"\x93NUMPY";

fn damaged() -> Error {
    refusal!(DamagedFile, "the NumPy header is cut short or damaged; copy or save the file again")
}

pub fn read_archive(bytes: &[u8]) -> Result<Vec<Variable<'_>>> {
    let members = zip::list(bytes)?;
    let is_workbook = members.iter().any(|member| member.name.starts_with("xl/"));
    ensure!(!is_workbook, UnknownFormat, "this is an Excel workbook; save its sheet as CSV");
    let (mut variables, mut texts) = (Vec::new(), limits::TextBudget::default());
    for member in &members {
        if let Some(name) = member.name.strip_suffix(".npy") {
            let value = read(Bytes::new(member.unpack()?))?;
            if let Value::Texts(list) = &value {
                texts.spend(list.iter().map(|text| size_of_val(text) + text.len()).sum())?;
            }
            variables.push(Variable { name: name.into(), value });
        }
    }
    ensure!(
        !variables.is_empty(),
        UnknownFormat,
        "this is a zip archive without NumPy arrays; unpack it and open the files inside"
    );
    Ok(variables)
}

pub fn read(mut bytes: Bytes<'_>) -> Result<Value<'_>> {
    let start = bytes.take(8).filter(|start| start.starts_with(MAGIC)).ok_or_else(damaged)?;
    let size = bytes.take(if start[6] == 1 { 2 } else { 4 }).ok_or_else(damaged)?;
    let header = bytes.take(unsigned(&size, false) as usize).ok_or_else(damaged)?;
    limits::at_most(limits::DESCRIPTION_BYTES, header.len(), "bytes in an array's header")?;
    let header = decode_label(&header).replace('"', "'");
    let entry = |key| Some(header.split_once(key)?.1.trim_start_matches([':', ' ']));

    let shape = entry("'shape'").and_then(shape_in).ok_or_else(damaged)?;
    limits::at_most(limits::DEPTH, shape.len(), "axes in an array")?;
    let is_column_major = entry("'fortran_order'").ok_or_else(damaged)?.starts_with("True");
    let Some(descriptor) = entry("'descr'").ok_or_else(damaged)?.strip_prefix('\'') else {
        return Ok(Value::Unreadable("records; save a plain array"));
    };
    let descriptor = descriptor.split('\'').next().unwrap_or_default();
    let big_endian = descriptor.starts_with('>');
    let mut letters = descriptor.trim_start_matches(['<', '>', '|', '=']).chars();
    let (letter, width) = (letters.next(), letters.as_str().parse().unwrap_or(0));
    let kind = match (letter, width) {
        (Some('f'), 2 | 4 | 8) => Kind::Float,
        (Some('i'), 1 | 2 | 4 | 8) => Kind::Signed,
        (Some('u' | 'b'), 1 | 2 | 4 | 8) => Kind::Unsigned,
        (Some('U'), 1..) => return texts(&bytes, &shape, width, 4, big_endian),
        (Some('S'), 1..) => return texts(&bytes, &shape, width, 1, big_endian),
        (Some('O'), _) => {
            return Ok(Value::Unreadable("pickled objects; save plain arrays with numpy.savez"));
        }
        (Some('c'), _) => return Ok(Value::Unreadable("complex numbers")),
        _ => return Ok(Value::Unreadable("an unusual type; convert it with astype(float)")),
    };
    Array::new(shape, NumberType { kind, width, big_endian }, is_column_major, bytes)
        .map(Value::Numbers)
}

/// Reads `(3, 4)`, `(3,)` or `()`. Python 2 wrote `3L`.
fn shape_in(entry: &str) -> Option<Vec<usize>> {
    let lengths = entry
        .strip_prefix('(')?
        .split_once(')')?
        .0
        .split(',')
        .map(|length| length.trim_matches([' ', 'L']));
    let length =
        |text: &str| text.parse::<u64>().ok().map(|length| length.try_into().unwrap_or(usize::MAX));
    lengths.filter(|length| !length.is_empty()).map(length).collect()
}

fn texts(
    bytes: &[u8],
    shape: &[usize],
    letters: usize,
    unit: usize,
    big_endian: bool,
) -> Result<Value<'static>> {
    let (count, width) = (size_of(shape), letters.saturating_mul(unit));
    limits::at_most(limits::ITEMS, count, "texts")?;
    let bytes =
        bytes.get(..count.saturating_mul(width)).ok_or_else(|| cut_short(shape, bytes.len()))?;
    limits::at_most(limits::TEXT_BYTES, bytes.len(), "bytes of labels and names")?;
    let letter = |code: &[u8]| {
        char::from_u32(unsigned(code, big_endian) as u32).filter(|&letter| letter != '\0')
    };
    let text = |item: &[u8]| match unit {
        1 => decode_label(item),
        _ => item.chunks_exact(unit).filter_map(letter).collect(),
    };
    Ok(Value::Texts(bytes.chunks_exact(width).map(text).collect()))
}

/// The start of a row-major `.npy` file, up to its first value.
pub fn header(descriptor: &str, shape: &[usize]) -> Vec<u8> {
    let shape: String = shape.iter().map(|length| format!("{length}, ")).collect();
    let line = format!("{{'descr': '{descriptor}', 'fortran_order': False, 'shape': ({shape}), }}");
    // The values start on a multiple of 64 bytes, after a line end.
    let width = (10 + line.len() + 1).next_multiple_of(64) - 10 - 1;
    let line = format!("{line:width$}\n");
    [MAGIC, &[1, 0], &(line.len() as u16).to_le_bytes(), line.as_bytes()].concat()
}
