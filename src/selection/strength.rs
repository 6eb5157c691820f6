//! What a selector can tell of the response that it has learned.

use serde::Serialize;

use crate::auto::Auto;
use crate::auto::constants::*;

/// How strong a person's response is, how well it is known, and how long a look it needs.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct LearnedResponse {
    /// The evidence against rest, as a natural logarithm of odds, that a look of one second is
    /// expected to give. A selection takes about 4. It is 0 until a response has been seen.
    pub strength: f64,
    /// How well the response is known, from 0 to 1. Under 0.5, more or longer cues will help.
    pub certainty: f64,
    /// The seconds after which three looks in four have been selected. It is at most 30.
    pub window: f64,
}

/// The lower quartile of a normal distribution, in standard deviations below its mean.
const QUARTILE: f64 = 0.674;
const LONGEST_LOOK: f64 = 30.0;

impl LearnedResponse {
    /// `least_evidence` is what a selection takes.
    pub(super) fn of(auto: &Auto, least_evidence: f64) -> Self {
        let strength = auto.tuning().map_or(0.0, |_| auto.expected_evidence(1.0).max(0.0));
        let seen = strength * auto.seconds_seen();
        let certainty = seen / (seen + HALF_CERTAIN);
        // A response that is little known has been flattered by its own noise.
        let trusted = (LEAST_TRUSTED + certainty).min(1.0);
        // The variance of a log likelihood ratio is twice its mean.
        let suffices = |seconds: &f64| {
            let expected = trusted * auto.expected_evidence(*seconds);
            expected - QUARTILE * (2.0 * expected).sqrt() >= least_evidence
        };
        let looks = std::iter::successors(Some(0.4), |seconds| Some(seconds * 1.15));
        let window = looks.take_while(|&seconds| seconds < LONGEST_LOOK).find(suffices);
        Self { strength, certainty, window: window.unwrap_or(LONGEST_LOOK) }
    }
}
