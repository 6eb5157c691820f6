//! Telling a format from the first bytes of a file.

use serde::Serialize;

use super::encoding::decode_label;
use crate::error::{Result, ensure, refusal};

/// The format that a file was recognised as.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Format {
    /// Text written by any version of the OpenBCI GUI.
    OpenbciGui,
    /// BrainFlow's table without a header.
    Brainflow,
    /// muse-lsl's CSV.
    MuseLsl,
    /// Any other table of text.
    Csv,
    /// EDF or EDF+.
    Edf,
    /// BDF or BDF+.
    Bdf,
    /// XDF, as Lab Streaming Layer records it.
    Xdf,
    /// MATLAB's format, versions 5 to 7.3.
    Mat,
    /// One NumPy array.
    Npy,
    /// An archive of NumPy arrays.
    Npz,
    /// GDF, versions 1 and 2.
    Gdf,
    /// An EEGLAB data set.
    Eeglab,
    /// BrainVision's header, markers and samples.
    Brainvision,
    /// A raw FIF file, as MNE saves it.
    Fif,
    /// BCI2000's `.dat`.
    Bci2000,
    /// The hexadecimal text that an OpenBCI Cyton writes to its SD card.
    OpenbciSd,
}

/// Which reader a file is for.
pub(super) enum Container {
    Edf,
    Gdf,
    Xdf,
    Fif,
    Bci2000,
    Brainvision,
    Arrays(Format),
    Text,
}

/// Files that people will try, by their first bytes, with what to do about them.
const UNREADABLE: &[(&[u8], &str)] = &[
    (b"\x89HDF", "an HDF5 file; save its array with numpy.save"),
    (b"\xd0\xcf\x11\xe0", "an Excel workbook; save its sheet as CSV"),
    (b"version https://git-lfs", "a Git LFS pointer; fetch the real file with git lfs pull"),
];

impl Container {
    pub fn of(bytes: &[u8]) -> Result<Self> {
        ensure!(!bytes.is_empty(), UnknownFormat, "the file is empty; record or export it again");
        if let Some((_, what)) = UNREADABLE.iter().find(|(start, _)| bytes.starts_with(start)) {
            return Err(refusal!(UnknownFormat, "this is {what}"));
        }
        let starts = |magic: &[u8]| bytes.starts_with(magic);
        Ok(if starts(b"\xffBIOSEMI") || is_edf(bytes) {
            Self::Edf
        } else if matches!(bytes, [b'G', b'D', b'F', b' ', b'0'..=b'9', b'.', ..]) {
            Self::Gdf
        } else if starts(b"\0\0\0\x64\0\0\0\x1f") {
            Self::Fif
        } else if starts(b"HeaderLen=") || starts(b"BCI2000V=") {
            Self::Bci2000
        } else if is_brainvision(bytes) {
            Self::Brainvision
        } else if starts(b"XDF:") {
            Self::Xdf
        } else if starts(b"\x93NUMPY") {
            Self::Arrays(Format::Npy)
        } else if starts(b"PK\x03\x04") {
            Self::Arrays(Format::Npz)
        } else if starts(b"MATLAB 5.0")
            || starts(b"MATLAB 7.3")
            || matches!(bytes.get(124..128), Some(b"\0\x01IM" | b"\x01\0MI" | b"\0\x02IM"))
        {
            Self::Arrays(Format::Mat)
        } else {
            Self::Text
        })
    }
}

/// A header or a marker file. What follows the maker's name varies with the program, and some
/// leave out the whole line.
pub(super) fn is_brainvision(bytes: &[u8]) -> bool {
    let line = first_line(bytes);
    line.replace(' ', "").starts_with("BrainVision")
        && (line.contains("Header File") || line.contains("Marker File"))
        || line.starts_with("[Common Infos]")
}

/// The start of a file of text in any encoding, if its letters are ASCII.
pub(super) fn first_line(bytes: &[u8]) -> String {
    let letters = bytes.iter().take(400).filter(|&&byte| byte.is_ascii() && byte != 0);
    let letters = letters.skip_while(|byte| byte.is_ascii_whitespace());
    letters.take_while(|byte| !b"\r\n".contains(byte)).map(|&byte| char::from(byte)).collect()
}

/// A table padded with spaces can start as EDF does, but would soon end a line.
fn is_edf(bytes: &[u8]) -> bool {
    let has_date = matches!(bytes.get(168..176), Some([_, _, b'.', _, _, b'.', _, _]));
    let ends_line = bytes.iter().take(256).any(|byte| b"\r\n".contains(byte));
    bytes.starts_with(b"0       ") && (has_date || !ends_line) || has_edf_sizes(bytes)
}

/// Some programs write their own version, but a header's size still fits its number of signals.
fn has_edf_sizes(bytes: &[u8]) -> bool {
    let number = |span| decode_label(bytes.get(span)?).parse::<u32>().ok();
    let sizes = number(184..192).zip(number(252..256));
    sizes.is_some_and(|(size, signals)| signals > 0 && size == 256 * (signals + 1))
}
