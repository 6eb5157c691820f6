//! Telling a format from the first bytes of a file.

use serde::Serialize;

use crate::error::{Result, ensure, refusal};

/// The format that a file was recognised as.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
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
    /// MATLAB's format, versions 5 to 7.
    Mat,
    /// One NumPy array.
    Npy,
    /// An archive of NumPy arrays.
    Npz,
}

/// Which reader a file is for.
pub(super) enum Container {
    Edf,
    Xdf,
    Arrays(Format),
    Text,
}

/// Files that people will try, by their first bytes, with what to do about them.
const UNREADABLE: &[(&[u8], &str)] = &[
    (
        b"MATLAB 7.3",
        "a MAT v7.3 (HDF5) file; convert it in MATLAB with \
         s = load('old.mat'); save('new.mat', '-struct', 's', '-v7')",
    ),
    (b"\x89HDF", "an HDF5 file; save its array with numpy.save"),
    (b"GDF ", "a GDF file; export it as EDF or BDF"),
    (b"\0\0\0\x64\0\0\0\x1f", "a FIF file; export it as EDF with MNE's raw.export"),
    (b"Brain Vision", "part of a BrainVision recording; export that as EDF"),
    (b"BrainVision", "part of a BrainVision recording; export that as EDF"),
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
        } else if starts(b"XDF:") {
            Self::Xdf
        } else if starts(b"\x93NUMPY") {
            Self::Arrays(Format::Npy)
        } else if starts(b"PK\x03\x04") {
            Self::Arrays(Format::Npz)
        } else if starts(b"MATLAB 5.0")
            || matches!(bytes.get(124..128), Some(b"\0\x01IM" | b"\x01\0MI"))
        {
            Self::Arrays(Format::Mat)
        } else {
            Self::Text
        })
    }
}

/// A table padded with spaces can start as EDF does, but would soon end a line.
fn is_edf(bytes: &[u8]) -> bool {
    let has_date = matches!(bytes.get(168..176), Some([_, _, b'.', _, _, b'.', _, _]));
    let ends_line = bytes.iter().take(256).any(|byte| b"\r\n".contains(byte));
    bytes.starts_with(b"0       ") && (has_date || !ends_line)
}
