//! What `auto` reports of itself.

use serde::{Deserialize, Serialize};

/// What `auto` has found of the response.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Tuning {
    /// Samples that are averaged into one. It is 1, except in models of release 0.1.0.
    pub decimation: usize,
    /// Past samples that the prewhitening reads. It is 1, except in those models.
    pub delays: usize,
    /// The share of the response's variance that neighbouring frequencies have in common.
    pub sharing: f64,
    /// The length scale of that sharing, in Hz.
    pub reach: f64,
    /// The delay from stimulus to response that lines the targets' phases up best, in seconds.
    pub response_delay: f64,
    /// For each component, the share of the template beyond the harmonics that is kept.
    pub remainder: Vec<f64>,
    /// The share of the response's variance that is from trial to trial: 1 if phase is not locked.
    pub trial_to_trial: f64,
    /// The trials that it rests on. Guessed and older ones count for less.
    pub trials: f64,
    /// How much later the response now comes than it did at first, in seconds.
    pub onset_shift: f64,
}
