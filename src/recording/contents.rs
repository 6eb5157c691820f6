//! The kinds of thing that a file can hold.

use super::continuous::Recording;
use super::epochs::Epochs;
use super::hints::Hints;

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

/// What the caller asked for, which matters where a file can give either.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Wanted {
    Recording,
    Epochs,
    Either,
}

impl Wanted {
    /// Whether to give a file of typed epochs as such, rather than laid end to end.
    pub fn is_epochs(self, hints: &Hints) -> bool {
        self == Self::Epochs || self == Self::Either && hints.frequencies.is_some()
    }
}
