//! What `auto` keeps of the epochs that it has seen. docs/auto.md defines each quantity.

use serde::{Deserialize, Serialize};

use super::array::Array;

/// What the sums mean. Only sums are stored, and the response is estimated from them on loading, so
/// `auto` may improve without a new version. One is needed when a sum comes to mean something else.
pub const SUMS_VERSION: u32 = 1;

#[derive(Serialize, Deserialize)]
pub struct Experience<'a> {
    /// Release 0.2.0 wrote version 1 without saying so.
    pub version: Option<u32>,
    /// The background, by cell of frequency.
    pub cross_spectra: Vec<Array<'a>>,
    pub bins: Array<'a>,
    /// The response's statistics, by line.
    pub trials: Array<'a>,
    pub seconds: Array<'a>,
    pub sums: Array<'a>,
    /// By family of lines.
    pub scatter: Vec<Array<'a>>,
    pub epochs: f64,
    pub guessed: f64,
    pub has_labels: bool,
    pub guesses: Vec<Guess<'a>>,
    /// The probability of each shift from -100 to 100 ms.
    pub onset_shifts: Array<'a>,
    pub remainder: Option<Remainder<'a>>,
    /// A channel, and the target that it has carried for so many epochs.
    pub photodiode: Option<[usize; 3]>,
}

/// An epoch without a label. The lists have one entry for each of its `targets`.
#[derive(Serialize, Deserialize)]
pub struct Guess<'a> {
    pub targets: Vec<usize>,
    pub seconds: f64,
    pub coefficients: Vec<Array<'a>>,
    pub line_weights: Vec<Array<'a>>,
    pub chances: Array<'a>,
    pub weight: f64,
}

#[derive(Serialize, Deserialize)]
pub struct Remainder<'a> {
    pub samples: usize,
    pub components: Array<'a>,
    pub templates: Vec<Array<'a>>,
    pub shares: Vec<f64>,
    pub weight: f64,
}
