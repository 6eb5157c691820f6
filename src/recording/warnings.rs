//! What a reader had to assume, mend or leave out.

use std::fmt;

use serde::Serialize;

use crate::Facts;

/// The kind of a warning. JavaScript sees these in kebab case. Later releases may add more.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum WarningCode {
    /// The file is cut off or damaged, and the rest of it was read.
    Damaged,
    /// The encoding of the text was guessed.
    EncodingGuessed,
    /// What a row, a column, an axis or a file holds was guessed.
    LayoutGuessed,
    /// The sample rate was guessed, or its sources disagree.
    RateDoubtful,
    /// The unit was guessed, or the values are too small or too large for EEG.
    UnitDoubtful,
    /// Channels were read that may not be good EEG.
    ChannelsDoubtful,
    /// Channels were not read.
    ChannelsLeftOut,
    /// Events were merged, moved or mended, or their meaning was guessed.
    EventsDoubtful,
    /// Events, or what might hold some, were not read.
    EventsLeftOut,
    /// Events gave no trial.
    TrialsLeftOut,
    /// The recording is interrupted, or may be.
    Gaps,
    /// Values are missing, and are NaN in the data.
    MissingValues,
    /// A line, a variable, a file or a hint was not used.
    Unused,
}

/// Something that a reader assumed, mended or left out.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct Warning {
    /// Its kind.
    pub code: WarningCode,
    /// In English, as in `warnings`.
    pub message: String,
    /// What it is about.
    #[serde(flatten)]
    pub facts: Facts,
}

#[derive(Debug, Default)]
pub(super) struct Warnings(pub Vec<Warning>);

impl Warnings {
    /// Out of line, so that each of the many warnings adds little to the download.
    #[cold]
    #[inline(never)]
    pub fn add(&mut self, code: WarningCode, message: fmt::Arguments<'_>) -> &mut Facts {
        let place = self.0.len();
        self.0.push(Warning { code, message: fmt::format(message), facts: Facts::default() });
        &mut self.0[place].facts
    }

    /// The messages alone, and the whole warnings.
    pub fn into_lists(self) -> (Vec<String>, Vec<Warning>) {
        (self.0.iter().map(|warning| warning.message.clone()).collect(), self.0)
    }
}

/// Adds a warning, from the name of a [`WarningCode`], any facts in braces, and a format string.
macro_rules! warning {
    ($warnings:expr, $code:ident $({ $($facts:tt)+ })?, $message:literal $($values:tt)*) => {{
        let code = $crate::recording::WarningCode::$code;
        let _facts = $warnings.add(code, format_args!($message $($values)*));
        $($crate::facts::note!(_facts, { $($facts)+ });)?
    }};
}

pub(super) use warning;

/// Text from a file, in quotes and short enough for a message.
pub(super) fn quoted(text: &str) -> String {
    match text.char_indices().nth(48) {
        Some((end, _)) => format!("\"{}…\"", &text[..end]),
        None => format!("\"{text}\""),
    }
}

/// The first dozen of `names`, each in quotes.
pub(super) fn listed(names: &[impl AsRef<str>]) -> String {
    let first: Vec<_> = names.iter().take(12).map(|name| quoted(name.as_ref())).collect();
    first.join(", ") + if names.len() > first.len() { ", …" } else { "" }
}
