//! A selector as it is stored.

use serde::{Deserialize, Serialize};

use super::model::Model;

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Selector<'a> {
    /// A model for each window, in ascending order.
    Stages(Vec<Stage<'a>>),
    Sequential(Box<Sequential<'a>>),
}

/// One model for all windows, which are in seconds.
#[derive(Serialize, Deserialize)]
pub struct Sequential<'a> {
    pub model: Model<'a>,
    pub windows: Vec<f64>,
    pub sharpness: f64,
    pub least_confidence: f64,
    /// The false selections that are tolerated in a minute. Release 0.2.0 did not write it.
    pub tolerated: Option<f64>,
    /// The same as release 0.2.0 has it: `ln(targets / chance per trial) - 2.7`. It is `f64::MIN`
    /// if every trial is to end in a selection.
    pub least_score: f64,
    pub least_above_rest: f64,
}

/// One window's model, and how its scores are judged.
#[derive(Serialize, Deserialize)]
pub struct Stage<'a> {
    pub model: Model<'a>,
    pub rest: Baseline,
    pub is_biased: bool,
    pub sharpness: f64,
    pub least_confidence: f64,
    pub least_evidence: f64,
}

/// The distribution of each target's score at rest.
#[derive(Serialize, Deserialize)]
pub struct Baseline {
    pub means: Vec<f64>,
    pub deviations: Vec<f64>,
    pub skewness: f64,
    pub support: f64,
}
