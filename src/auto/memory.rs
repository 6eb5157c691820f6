//! All that is kept of the epochs so far.

use super::background::Background;
use super::constants::REACH;
use super::estimation::estimate;
use super::guesses::Guess;
use super::onset::Onset;
use super::photodiode::Photodiode;
use super::remainder::Remainder;
use super::response::Response;
use super::statistics::Statistics;
use super::stimuli::Stimuli;
use super::whitener::Whitener;
use crate::tuning::Tuning;

/// What is saved.
#[derive(Debug, Clone)]
pub struct Memory {
    pub background: Background,
    /// Of the epochs whose labels are known, or will not be revised.
    pub settled: Statistics,
    /// The latest epochs without a label, oldest first.
    pub guesses: Vec<Guess>,
    pub onset: Onset,
    pub remainder: Option<Remainder>,
    pub photodiode: Photodiode,
}

impl Memory {
    /// Of a background alone.
    pub fn new(stimuli: &Stimuli, background: Background) -> Self {
        Self {
            settled: Statistics::empty(stimuli, background.channels()),
            background,
            guesses: Vec::new(),
            onset: Onset::default(),
            remainder: None,
            photodiode: Photodiode::default(),
        }
    }

    /// Of the settled epochs and the guesses together.
    pub fn statistics(&self) -> Statistics {
        let mut statistics = self.settled.clone();
        self.guesses.iter().for_each(|guess| guess.add_to(&mut statistics));
        statistics
    }

    pub fn response(&self, stimuli: &Stimuli, whitener: &Whitener) -> Response {
        estimate(stimuli, &self.statistics(), &whitener.directions)
    }

    pub fn tuning(&self, response: &Response) -> Option<Tuning> {
        let (kernel, delay) = response.likeliest?;
        let shares = |kept: &Remainder| kept.shares.iter().map(|s| s * kept.weight).collect();
        Some(Tuning {
            decimation: 1,
            delays: 1,
            sharing: kernel.shared,
            reach: REACH,
            response_delay: delay,
            remainder: self.remainder.as_ref().map(shares).unwrap_or_default(),
            trial_to_trial: kernel.varying,
            trials: self.settled.epochs + self.guesses.iter().map(Guess::epochs).sum::<f64>(),
            onset_shift: self.onset.shift(),
        })
    }

    /// Makes it as if a channel had always been flat, and drops the guesses that it may have swayed.
    pub fn forget_channel(&mut self, channel: usize) {
        for products in self.background.products.iter_mut().chain(&mut self.settled.scatter) {
            products.fill_row(channel, 0.0);
            products.fill_column(channel, 0.0);
        }
        self.settled.sums.fill_column(channel, 0.0);
        self.guesses.clear();
    }
}
