//! Bytes to text, in the encodings that editors and spreadsheets save.

use std::borrow::Cow;

use super::bytes::unsigned;
use super::limits;
use super::warnings::{Warnings, warning};
use crate::error::{Result, ensure};

/// Decodes a whole file, and refuses one that is not text.
pub fn decode<'a>(bytes: &'a [u8], warnings: &mut Warnings) -> Result<Cow<'a, str>> {
    let mut guessed_at = None;
    let text: Cow<str> = match wide_encoding(bytes) {
        Some((width, big_endian)) => decode_wide(bytes, width, big_endian)?.into(),
        None => {
            let bytes = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes);
            match str::from_utf8(bytes) {
                Ok(text) => text.into(),
                Err(error) => {
                    let valid = &bytes[..error.valid_up_to()];
                    guessed_at = Some(1 + valid.iter().filter(|&&byte| byte == b'\n').count());
                    collect(bytes.len(), utf8_or_windows_1252(bytes))?.into()
                }
            }
        }
    };
    let start = text.trim_end_matches(is_padding).bytes().take(4096);
    let controls = start.clone().filter(|byte| matches!(byte, 0..=8 | 14..=31)).count();
    ensure!(
        controls * 50 <= start.len(),
        UnknownFormat,
        "the file is in no known format; if it is EEGLAB's .fdt or BrainVision's .eeg, open it \
         together with its .set or .vhdr, and otherwise export it as EDF or CSV"
    );
    if let Some(line) = guessed_at {
        warning!(
            warnings,
            EncodingGuessed { hint: "encoding", line },
            "line {line} is not UTF-8, and was read as Windows-1252; if names or labels \
             look wrong, give the hint \"encoding\""
        );
    }
    Ok(text)
}

/// What a crash, or an old editor, leaves at the end of a file.
pub fn is_padding(letter: char) -> bool {
    matches!(letter, '\0' | '\x1a')
}

/// Decodes a name or a label from a binary file: UTF-8 if it can be, else Windows-1252.
pub fn decode_label(bytes: &[u8]) -> String {
    let text: String = utf8_or_windows_1252(bytes).collect();
    text.trim_matches(|letter: char| letter == '\0' || letter.is_whitespace()).into()
}

/// Decodes a name in a field of fixed size, in which anything may follow a zero.
pub fn decode_field(bytes: &[u8]) -> String {
    decode_label(bytes.split(|&byte| byte == 0).next().unwrap_or_default())
}

/// The width of a code unit and its byte order, by the mark or else by the zeros of ASCII text.
fn wide_encoding(bytes: &[u8]) -> Option<(usize, bool)> {
    let is_zero_from = |first| {
        let high_bytes = bytes.iter().skip(first).step_by(2).take(512);
        high_bytes.clone().filter(|&&byte| byte == 0).count() * 2 > high_bytes.len()
    };
    match bytes {
        [0xff, 0xfe, 0, 0, ..] => Some((4, false)),
        [0, 0, 0xfe, 0xff, ..] => Some((4, true)),
        [0xff, 0xfe, ..] => Some((2, false)),
        [0xfe, 0xff, ..] => Some((2, true)),
        _ if is_zero_from(0) != is_zero_from(1) => Some((2, is_zero_from(0))),
        _ => None,
    }
}

fn decode_wide(bytes: &[u8], width: usize, big_endian: bool) -> Result<String> {
    let units = bytes.chunks_exact(width).map(|unit| unsigned(unit, big_endian) as u32);
    let letters: &mut dyn Iterator<Item = Option<char>> = if width == 2 {
        &mut char::decode_utf16(units.map(|unit| unit as u16)).map(|letter| letter.ok())
    } else {
        &mut units.map(char::from_u32)
    };
    let letters = letters.map(|letter| letter.unwrap_or(char::REPLACEMENT_CHARACTER));
    collect(bytes.len() / width, letters.filter(|&letter| letter != '\u{feff}'))
}

fn collect(expected: usize, letters: impl Iterator<Item = char>) -> Result<String> {
    let mut text = String::new();
    text.try_reserve(expected + 1024).map_err(|_| limits::out_of_memory())?;
    for letter in letters {
        text.try_reserve(4).map_err(|_| limits::out_of_memory())?;
        text.push(letter);
    }
    Ok(text)
}

/// A file that was edited on two systems can hold both.
fn utf8_or_windows_1252(bytes: &[u8]) -> impl Iterator<Item = char> {
    bytes
        .utf8_chunks()
        .flat_map(|chunk| chunk.valid().chars().chain(chunk.invalid().iter().map(windows_1252)))
}

fn windows_1252(&byte: &u8) -> char {
    const FROM_0X80: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8d}Ž\u{8f}\u{90}‘’“”•–—˜™š›œ\u{9d}žŸ";
    let special = byte.checked_sub(0x80).filter(|&index| index < 32);
    special.and_then(|index| FROM_0X80.chars().nth(index.into())).unwrap_or(byte.into())
}
