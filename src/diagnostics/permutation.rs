//! A permutation test of whether each frequency scores higher while it is the one that flickers.
//!
//! Each frequency is compared with itself in other trials, so alpha or hum at it counts for nothing.

use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_pcg::Pcg64Mcg;
use serde::Serialize;

use super::{mean, standard_deviation};
use crate::error::{Result, ensure};
use crate::linalg::inverse_or_zero;

const SHUFFLES: u32 = 9_999;

/// The mean score of one target.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct TargetResponse {
    /// In the trials in which it was looked at.
    pub attended: f64,
    /// In all other trials.
    pub unattended: f64,
}

/// Whether the EEG follows the flicker.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct ResponseTest {
    /// The chance of scores that fit the labels this well if there is no response.
    pub p: f64,
    /// One for each target.
    pub targets: Vec<TargetResponse>,
}

/// `scores` has a row for each trial, from a decoder that was not fitted on them. The trials must
/// have been shown in random order.
pub fn test_response(scores: &[Vec<f64>], labels: &[usize]) -> Result<ResponseTest> {
    let targets = scores.first().map_or(0, Vec::len);
    ensure!(
        scores.len() == labels.len() && scores.iter().all(|row| row.len() == targets),
        ShapeMismatch,
        "scores must have a row for each of the {} labels, with a score for each target",
        labels.len()
    );
    ensure!(scores.iter().flatten().all(|x| x.is_finite()), NonFinite, "a score is not finite");
    ensure!(
        targets > 1
            && labels.iter().all(|&label| label < targets)
            && (0..targets).all(|target| labels.contains(&target)),
        InvalidArgument { option: "labels" },
        "labels must name each of two or more targets, counting from 0; scores has {targets}"
    );

    let columns: Vec<Vec<f64>> =
        (0..targets).map(|target| scores.iter().map(|row| row[target]).collect()).collect();
    let weights: Vec<f64> =
        columns.iter().map(|column| inverse_or_zero(standard_deviation(column))).collect();
    let fit = |labels: &[usize]| -> f64 {
        scores.iter().zip(labels).map(|(row, &label)| row[label] * weights[label]).sum()
    };
    // Sums that differ only by rounding are ties.
    let observed = fit(labels) - 1e-9;
    let (mut shuffled, mut random) = (labels.to_vec(), Pcg64Mcg::seed_from_u64(0));
    let as_good = (0..SHUFFLES).filter(|_| {
        shuffled.shuffle(&mut random);
        fit(&shuffled) >= observed
    });
    let p = (as_good.count() + 1) as f64 / f64::from(SHUFFLES + 1);

    let targets = columns.iter().enumerate().map(|(target, column)| {
        let mean_if = |attended: bool| {
            let trials = column.iter().zip(labels);
            mean(trials.filter(|&(_, &label)| (label == target) == attended).map(|(&x, _)| x))
        };
        TargetResponse { attended: mean_if(true), unattended: mean_if(false) }
    });
    Ok(ResponseTest { p, targets: targets.collect() })
}
