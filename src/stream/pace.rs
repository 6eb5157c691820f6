//! How fast samples really come, and how long they keep a receiver waiting.

use std::collections::VecDeque;

use super::clock::RATE_TOLERANCE;
use super::median;

/// The least length of a stretch, in milliseconds.
const STRETCH: f64 = 1_500.0;
const STRETCHES_KEPT: usize = 5;
/// Fewer stretches than this may all be part of one stall.
const ENOUGH: usize = 3;
/// A sender that rests for longer than this many milliseconds is not streaming at any rate.
const LONGEST_LUMP: f64 = 1_100.0;

#[derive(Debug, Clone, Copy)]
struct Stretch {
    /// In Hz.
    rate: f64,
    longest_wait: f64,
}

#[derive(Debug, Clone, Default)]
pub(super) struct Pace {
    stretches: VecDeque<Stretch>,
    /// The sample and the time at which the stretch under way began.
    start: Option<(u64, f64)>,
    last_arrival: Option<f64>,
    longest_wait: f64,
}

impl Pace {
    pub fn observe(&mut self, sample: u64, time: f64) {
        let wait = time - self.last_arrival.replace(time).unwrap_or(time);
        self.longest_wait = self.longest_wait.max(wait);
        let (first_sample, start) = *self.start.get_or_insert((sample, time));
        if time - start < STRETCH {
            return;
        }
        if self.stretches.len() == STRETCHES_KEPT {
            self.stretches.pop_front();
        }
        let rate = 1000.0 * (sample - first_sample) as f64 / (time - start);
        self.stretches.push_back(Stretch { rate, longest_wait: self.longest_wait });
        (self.start, self.longest_wait) = (Some((sample, time)), 0.0);
    }

    /// The longest wait for samples in a usual stretch; 0 until that is known.
    pub fn lump(&self) -> f64 {
        let is_known = self.stretches.len() >= ENOUGH;
        median(&mut self.stretches.iter().filter(|_| is_known).map(|each| each.longest_wait))
    }

    /// The rate, if it is steady and too far from the `stated` one for the clock to follow.
    pub fn wrong_rate(&self, stated: f64) -> Option<f64> {
        let mut latest = self.stretches.range(self.stretches.len().checked_sub(ENOUGH)?..);
        let rate = latest.clone().map(|stretch| stretch.rate).sum::<f64>() / ENOUGH as f64;
        // The tolerance is one of periods.
        let is_near = |rate: f64, other: f64| (other / rate - 1.0).abs() < RATE_TOLERANCE;
        let agrees = |stretch: &Stretch| {
            stretch.longest_wait < LONGEST_LUMP
                && is_near(stretch.rate, rate)
                && !is_near(stretch.rate, stated)
        };
        latest.all(agrees).then_some(rate)
    }
}
