//! The one error type: a stable code for programs, and a message for people.

use std::fmt;

use serde::Serialize;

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

/// A refusal. Its message names the offending value and the mend.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
pub struct Error {
    code: ErrorCode,
    message: String,
}

impl Error {
    /// Out of line, so that each of the many refusals adds little to the download.
    #[cold]
    #[inline(never)]
    pub(crate) fn new(code: ErrorCode, message: fmt::Arguments<'_>) -> Self {
        Self { code, message: fmt::format(message) }
    }

    /// The same refusal, saying which part of the input it concerns.
    pub(crate) fn within(self, part: fmt::Arguments<'_>) -> Self {
        Self::new(self.code, format_args!("{part}: {}", self.message))
    }

    /// For the `progress` of [`evaluate`](crate::evaluate) to return, which ends the evaluation.
    pub fn cancelled() -> Self {
        Self::new(ErrorCode::Cancelled, format_args!("the evaluation was cancelled"))
    }

    /// The kind of refusal.
    pub fn code(&self) -> ErrorCode {
        self.code
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.message)
    }
}

impl std::error::Error for Error {}

/// Makes an [`Error`] from the name of an [`ErrorCode`] and a format string.
macro_rules! refusal {
    ($code:ident, $($message:tt)+) => {
        $crate::Error::new($crate::ErrorCode::$code, format_args!($($message)+))
    };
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
