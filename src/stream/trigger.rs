//! Onsets from a photodiode or trigger channel.

use std::collections::VecDeque;

use serde::Deserialize;

use crate::error::{Result, ensure};
use crate::signal::samples_in;

/// Onsets that nobody takes are forgotten beyond this many.
const KEPT: usize = 4096;

/// A channel that rises at each stimulus onset.
#[derive(Debug, Clone, Copy, PartialEq, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
#[non_exhaustive]
pub struct Trigger {
    /// The channel's 0-based index.
    pub channel: usize,
    /// An onset is the last sample at or under this level before the channel exceeds it.
    pub threshold: f64,
    /// Seconds for which the channel must have been low before, 0.1 by default. It keeps a bouncing
    /// contact or a pulsing backlight from counting as further onsets.
    pub quiet: Option<f64>,
}

impl Trigger {
    /// A trigger with the default quiet time.
    pub fn new(channel: usize, threshold: f64) -> Self {
        Self { channel, threshold, quiet: None }
    }
}

#[derive(Debug, Clone)]
pub(super) struct OnsetDetector {
    trigger: Trigger,
    quiet_samples: u64,
    low_since: Option<u64>,
    /// Until the channel has been high, there is nothing that a rise could be an echo of.
    has_been_high: bool,
    onsets: VecDeque<u64>,
}

impl OnsetDetector {
    pub fn new(trigger: Trigger, channels: usize, sample_rate: f64) -> Result<Self> {
        let Trigger { channel, threshold, quiet } = trigger;
        let quiet = quiet.unwrap_or(0.1);
        ensure!(
            channel < channels,
            InvalidOption { option: "trigger.channel", value: channel },
            "trigger.channel is {channel}, but the {channels} channels are numbered from 0"
        );
        ensure!(
            threshold.is_finite() && quiet >= 0.0,
            InvalidOption { option: "trigger" },
            "trigger.threshold ({threshold}) must be finite, and trigger.quiet ({quiet}) 0 or more"
        );
        let quiet_samples = samples_in(quiet, sample_rate) as u64;
        Ok(Self {
            trigger,
            quiet_samples,
            low_since: None,
            has_been_high: false,
            onsets: [].into(),
        })
    }

    pub fn observe(&mut self, number: u64, sample: &[f64]) {
        if sample[self.trigger.channel] <= self.trigger.threshold {
            self.low_since.get_or_insert(number);
            return;
        }
        let is_fresh = |since| !self.has_been_high || number - since >= self.quiet_samples;
        if self.low_since.take().is_some_and(is_fresh) {
            if self.onsets.len() == KEPT {
                self.onsets.pop_front();
            }
            self.onsets.push_back(number - 1);
        }
        self.has_been_high = true;
    }

    pub fn restart(&mut self) {
        (self.low_since, self.has_been_high) = (None, false);
        self.onsets.clear();
    }

    pub fn take(&mut self) -> Vec<u64> {
        self.onsets.drain(..).collect()
    }
}
