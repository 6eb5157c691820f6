//! What goes into a stream, and what comes out.

use serde::{Deserialize, Serialize};

use super::Trigger;
use crate::epoch::Epoch;

/// What a stream carries, and how much of it is kept.
#[derive(Debug, Clone, PartialEq, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
#[non_exhaustive]
pub struct StreamOptions {
    /// The amplifier's nominal rate in Hz, which is also the rate of every epoch.
    pub sample_rate: f64,
    /// The number of values in a sample.
    pub channels: usize,
    /// How long samples are kept; 60 by default.
    pub buffer_seconds: Option<f64>,
    /// A channel to find onsets in.
    pub trigger: Option<Trigger>,
    /// The 0-based indices of channels that are not EEG. NaN in them repeats the last value.
    pub auxiliary: Option<Vec<usize>>,
}

impl StreamOptions {
    /// The default buffer, and no trigger.
    pub fn new(sample_rate: f64, channels: usize) -> Self {
        Self { sample_rate, channels, buffer_seconds: None, trigger: None, auxiliary: None }
    }
}

/// An epoch cut from a stream.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct StreamEpoch {
    /// The signal.
    pub epoch: Epoch,
    /// How many of the samples that it spans never arrived, and were bridged by a straight line.
    pub lost: usize,
}

/// How a stream has fared.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct StreamStatistics {
    /// Samples that arrived.
    pub received: u64,
    /// Samples that were skipped.
    pub lost: u64,
    /// How often the sample numbers went back.
    pub restarts: u64,
    /// The amplifier's rate on the receiver's clock, once known.
    pub measured_rate: Option<f64>,
    /// The rate at which samples arrive, while it is too far from the stated one to be followed.
    pub wrong_rate: Option<f64>,
}
