//! The one error type: a stable code and facts for programs, and a message for people.

use std::fmt;

use serde::Serialize;

use crate::facts::{Facts, note};

/// The result of any call that can refuse its input.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// The kind of a refusal. JavaScript sees these in kebab case, as `SsvepError.code`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum ErrorCode {
    /// An option's name is not known.
    UnknownOption,
    /// An option is missing, of the wrong type, or has a value that cannot work.
    InvalidOption,
    /// An argument is of the wrong type or out of range.
    InvalidArgument,
    /// A shape disagrees with its data, or with the model.
    ShapeMismatch,
    /// A sample is NaN or infinite.
    NonFinite,
    /// No channel of an epoch varies.
    FlatEpoch,
    /// Labels or blocks do not describe the trials.
    InvalidLabels,
    /// The method needs more calibration than it was given.
    TooFewTrials,
    /// The window holds too few samples for the method's mathematics.
    WindowTooShort,
    /// The input is beyond a stated limit.
    LimitExceeded,
    /// The method does not offer this call.
    Unsupported,
    /// Saved bytes are not a model, or are cut or damaged.
    DamagedModel,
    /// Saved bytes come from a later release.
    NewerFormat,

    /// The display refreshes too slowly for a flicker.
    DisplayTooSlow,

    /// The samples asked for have left the stream's buffer, or predate the stream.
    SamplesGone,
    /// A device keeps sending something other than what its options describe.
    UnreadableDevice,
    /// A stream's samples arrive at a rate far from the stated one.
    WrongRate,

    /// A file is in no format that can be read.
    UnknownFormat,
    /// A file breaks the rules of its format.
    DamagedFile,
    /// A file leaves something open that a hint must settle.
    MissingHint,
    /// A recording is kept in several files, and one of them was not given.
    MissingFile,

    /// The caller ended the work, with [`Error::cancelled`].
    Cancelled,
}

/// A refusal. Its message names the offending value and the mend, and its facts say the same to
/// programs.
// Boxed, so that every `Result` of the crate stays small.
#[derive(Debug, Clone, Serialize)]
#[serde(transparent)]
pub struct Error(Box<Refusal>);

#[derive(Debug, Clone, Serialize)]
struct Refusal {
    code: ErrorCode,
    message: String,
    #[serde(flatten)]
    facts: Facts,
}

impl Error {
    /// Out of line, so that each of the many refusals adds little to the download.
    #[cold]
    #[inline(never)]
    pub(crate) fn new(code: ErrorCode, message: fmt::Arguments<'_>) -> Self {
        Self(Box::new(Refusal { code, message: fmt::format(message), facts: Facts::default() }))
    }

    /// The same refusal, saying which part of the input it concerns.
    pub(crate) fn within(mut self, part: fmt::Arguments<'_>) -> Self {
        self.0.message = format!("{part}: {self}");
        self
    }

    pub(crate) fn in_trial(mut self, trial: usize) -> Self {
        note!(self.facts_mut(), { trial });
        self.within(format_args!("trial {trial}"))
    }

    pub(crate) fn of_person(mut self, person: usize) -> Self {
        note!(self.facts_mut(), { person });
        self.within(format_args!("others[{person}]"))
    }

    pub(crate) fn without_block(mut self, block: usize) -> Self {
        note!(self.facts_mut(), { block });
        self.within(format_args!("with block {block} left out"))
    }

    /// For the `progress` of [`evaluate`](crate::evaluate) to return, which ends the evaluation.
    pub fn cancelled() -> Self {
        Self::new(ErrorCode::Cancelled, format_args!("the evaluation was cancelled"))
    }

    /// The kind of refusal.
    pub fn code(&self) -> ErrorCode {
        self.0.code
    }

    /// What the refusal is about.
    pub fn facts(&self) -> &Facts {
        &self.0.facts
    }

    pub(crate) fn facts_mut(&mut self) -> &mut Facts {
        &mut self.0.facts
    }
}

/// The facts repeat the message, and may hold a NaN, so they are not compared.
impl PartialEq for Error {
    fn eq(&self, other: &Self) -> bool {
        self.0.code == other.0.code && self.0.message == other.0.message
    }
}

impl Eq for Error {}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.0.message)
    }
}

impl std::error::Error for Error {}

/// Makes an [`Error`] from the name of an [`ErrorCode`], any [`Facts`] in braces, and a format
/// string: `refusal!(InvalidOption { option: "notch", value }, "notch is {value}")`.
macro_rules! refusal {
    ($code:ident, $($message:tt)+) => {
        $crate::Error::new($crate::ErrorCode::$code, format_args!($($message)+))
    };
    ($code:ident $facts:tt, $($message:tt)+) => {{
        let mut error = $crate::error::refusal!($code, $($message)+);
        $crate::facts::note!(error.facts_mut(), $facts);
        error
    }};
}

/// Returns a [`refusal!`] unless the condition holds. A comparison with NaN does not hold.
macro_rules! ensure {
    ($condition:expr, $($refusal:tt)+) => {
        let holds: bool = $condition;
        if !holds {
            return Err($crate::error::refusal!($($refusal)+));
        }
    };
}

pub(crate) use {ensure, refusal};

/// Advice for a name that is not among `known`: the nearest one, or else the whole list.
pub(crate) fn suggest(name: &str, known: &[&str]) -> String {
    let name = name.to_ascii_lowercase();
    let likeness = |other: &&str| strsim::jaro(&name, &other.to_ascii_lowercase());
    match known.iter().max_by(|a, b| likeness(a).total_cmp(&likeness(b))) {
        Some(nearest) if likeness(nearest) > 0.7 => format!("did you mean \"{nearest}\"?"),
        _ => format!("choose from {}", known.join(", ")),
    }
}
