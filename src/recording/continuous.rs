//! A continuous recording.

use super::events::Event;
use super::format::Format;
use super::warnings::Warning;

/// One channel of EEG.
#[derive(Debug, Clone, PartialEq)]
pub struct Channel {
    /// Its name in the file.
    pub name: String,
    /// Microvolts. A sample that the file marks as missing is NaN.
    pub samples: Vec<f64>,
}

/// Continuous EEG with its events.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Recording {
    /// What the file was recognised as.
    pub format: Format,
    /// Hz.
    pub sample_rate: f64,
    /// The EEG channels, all of one length.
    pub channels: Vec<Channel>,
    /// In order of time.
    pub events: Vec<Event>,
    /// The samples before which the recording was interrupted, in order.
    pub gaps: Vec<usize>,
    /// The file's other channels, which the hints `pick` and `event_channel` can name.
    pub omitted: Vec<String>,
    /// What was assumed, mended or left out.
    pub warnings: Vec<String>,
    /// The same warnings, each with its code and facts.
    pub warning_details: Vec<Warning>,
}
