//! What the file readers give to JavaScript.

use serde::Serialize;
use tsify::Tsify;

use super::output::Floats;
use crate::recording::{self, Event, Format, Hints, Skipped, Warning};

/// Continuous EEG with its events.
#[derive(Serialize, Tsify)]
#[serde(rename_all = "camelCase")]
pub struct Recording {
    sample_rate: f64,
    /// The names of the EEG channels.
    channels: Vec<String>,
    /// Microvolts, in row-major order of `shape`. A sample that the file marks as missing is NaN.
    data: Floats,
    /// `[channels, samples]`.
    shape: [usize; 2],
    /// In order of time.
    events: Vec<Event>,
    /// The samples before which the recording was interrupted.
    gaps: Vec<usize>,
    format: Format,
    /// The file's other channels, which the hints `pick` and `eventChannel` can name.
    omitted: Vec<String>,
    /// What was assumed, mended or left out. Show these to the user.
    warnings: Vec<String>,
    /// The same warnings, each with its code and facts.
    warning_details: Vec<Warning>,
}

impl From<recording::Recording> for Recording {
    fn from(recording: recording::Recording) -> Self {
        let (channels, samples): (Vec<_>, Vec<_>) =
            recording.channels.into_iter().map(|channel| (channel.name, channel.samples)).unzip();
        let shape = [samples.len(), samples[0].len()];
        Self {
            sample_rate: recording.sample_rate,
            channels,
            data: Floats::joined(samples.into_iter(), shape[1]),
            shape,
            events: recording.events,
            gaps: recording.gaps,
            format: recording.format,
            omitted: recording.omitted,
            warnings: recording.warnings,
            warning_details: recording.warning_details,
        }
    }
}

/// Labelled trials from stimulus onset on, ready for `fit` and `evaluate`.
#[derive(Serialize, Tsify)]
#[serde(rename_all = "camelCase")]
pub struct Epochs {
    data: Floats,
    /// `[trials, channels, samples]`.
    shape: [usize; 3],
    labels: Vec<usize>,
    blocks: Vec<usize>,
    sample_rate: f64,
    frequencies: Vec<f64>,
    phases: Vec<f64>,
    channels: Vec<String>,
    /// Each target's name, if they have names.
    #[tsify(optional)]
    names: Option<Vec<String>>,
    /// The visual latency in seconds that is usual for these data, if that is known.
    #[tsify(optional)]
    latency: Option<f64>,
    /// Absent for epochs that were cut from a recording.
    #[tsify(optional)]
    format: Option<Format>,
    /// The public data set whose layout the array has.
    #[tsify(optional, type = "'benchmark' | 'beta' | 'ucsd' | 'trca-tutorial'")]
    layout: Option<&'static str>,
    /// The file's other channels, which the hint `pick` can name.
    omitted: Vec<String>,
    /// What was assumed, mended or left out. Show these to the user.
    warnings: Vec<String>,
    /// The same warnings, each with its code and facts.
    warning_details: Vec<Warning>,
}

impl From<recording::Epochs> for Epochs {
    fn from(epochs: recording::Epochs) -> Self {
        Self {
            data: Floats::new(&epochs.data),
            shape: epochs.shape,
            labels: epochs.labels,
            blocks: epochs.blocks,
            sample_rate: epochs.sample_rate,
            frequencies: epochs.frequencies,
            phases: epochs.phases,
            channels: epochs.channels,
            names: epochs.names,
            latency: epochs.latency,
            format: epochs.format,
            layout: epochs.layout,
            omitted: epochs.omitted,
            warnings: epochs.warnings,
            warning_details: epochs.warning_details,
        }
    }
}

/// What a file holds. One of kind `hints` has no EEG and describes another, as a `.json` with
/// labels does.
#[derive(Serialize, Tsify)]
#[serde(tag = "kind", rename_all = "lowercase")]
pub enum Contents {
    Recording { recording: Recording },
    Epochs { epochs: Epochs },
    Hints { hints: Box<Hints> },
}

impl From<recording::Contents> for Contents {
    fn from(contents: recording::Contents) -> Self {
        match contents {
            recording::Contents::Recording(found) => Self::Recording { recording: found.into() },
            recording::Contents::Epochs(found) => Self::Epochs { epochs: found.into() },
            recording::Contents::Hints(hints) => Self::Hints { hints },
        }
    }
}

#[derive(Serialize, Tsify)]
pub struct Cut {
    pub epochs: Epochs,
    pub starts: Vec<usize>,
    pub skipped: Skipped,
}
