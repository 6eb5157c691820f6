//! People's files: continuous recordings, arrays of epochs, and the cutting of one into the other.
//!
//! A file's format is told from its content. Every reader checks what a header claims against the
//! bytes that are really there, and against [`limits`], before it allocates.

mod arrays;
mod bytes;
mod channels;
mod compression;
mod continuous;
mod cut;
mod decimal;
mod edf;
mod epochs;
mod events;
mod format;
mod hints;
pub mod limits;
mod text;
mod timeline;
mod warnings;
mod xdf;

pub use arrays::write_epochs;
pub use continuous::{Channel, Recording};
pub use cut::{Cut, CutOptions, Skipped, cut_epochs};
pub use epochs::Epochs;
pub use events::Event;
pub use format::Format;
pub use hints::{Axis, Hints};

use crate::error::{Result, refusal};
use format::Container;
use warnings::Warnings;

/// What a file holds.
#[derive(Debug, Clone, PartialEq)]
pub enum Contents {
    /// A continuous recording.
    Recording(Recording),
    /// Trials that are already cut.
    Epochs(Epochs),
    /// No EEG, but facts about another file, such as its labels and frequencies.
    Hints(Box<Hints>),
}

/// Reads a file of any supported kind.
pub fn open_file(bytes: &[u8], hints: &Hints) -> Result<Contents> {
    hints.check()?;
    limits::file(bytes.len())?;
    let mut warnings = Warnings::default();
    let bytes = compression::unwrap_gzip(bytes, &mut warnings)?;
    let draft = match Container::of(&bytes)? {
        Container::Edf => edf::read(&bytes, hints, &mut warnings)?,
        Container::Xdf => xdf::read(&bytes, hints, &mut warnings)?,
        Container::Arrays(format) => return arrays::read(&bytes, format, hints, warnings),
        Container::Text => {
            let text = text::decode(&bytes, &mut warnings)?;
            if is_json(&text) {
                // Hints have no place for the warning that the encoding was guessed.
                if let Some(doubt) = warnings.0.first() {
                    return Err(refusal!(MissingHint, "{doubt}, or save it as UTF-8"));
                }
                return arrays::read_json(&text).map(|hints| Contents::Hints(hints.into()));
            }
            text::read(&text, hints, &mut warnings)?
        }
    };
    draft.finish(hints, warnings).map(Contents::Recording)
}

/// Reads a continuous recording.
pub fn read_recording(bytes: &[u8], hints: &Hints) -> Result<Recording> {
    match open_file(bytes, hints)? {
        Contents::Recording(recording) => Ok(recording),
        Contents::Epochs(_) => Err(refusal!(
            UnknownFormat,
            "this file holds epochs, not a continuous recording; open it with readEpochs"
        )),
        Contents::Hints(_) => Err(holds_no_eeg()),
    }
}

/// Reads an array of epochs from a MAT or NumPy file.
pub fn read_epochs(bytes: &[u8], hints: &Hints) -> Result<Epochs> {
    match open_file(bytes, hints)? {
        Contents::Epochs(epochs) => Ok(epochs),
        Contents::Recording(_) => Err(refusal!(
            UnknownFormat,
            "this file holds a continuous recording; open it with readRecording, then cutEpochs"
        )),
        Contents::Hints(_) => Err(holds_no_eeg()),
    }
}

/// Comments and code fences are not JSON, but its parser is the one to say so.
fn is_json(text: &str) -> bool {
    let is_content = |line: &&str| !line.is_empty() && !line.starts_with(['/', '`']);
    text.lines().map(str::trim).find(is_content).is_some_and(|line| line.starts_with('{'))
}

fn holds_no_eeg() -> crate::Error {
    refusal!(UnknownFormat, "this file describes a recording but holds no EEG; open the recording")
}
