//! The chance that a decision is right: a softmax of the scores, whose one parameter is fitted to
//! held-out trials (temperature scaling; Guo, Pleiss, Sun and Weinberger 2017, ICML).

use super::rest::Baseline;
use crate::epoch::Trial;
use crate::error::{ErrorCode, Result};
use crate::evaluation::Folds;
use crate::linalg::argmax;
use crate::model::Study;

/// How far an attended target's score is taken to stand above rest until trials show otherwise, in
/// standard deviations. For normal scores the log odds are that times the lead in those units.
const ASSUMED_SEPARATION: f64 = 1.5;
/// The standard deviation of the log of the true sharpness about the assumed one.
const PRIOR_SPREAD: f64 = 0.5;
/// More held-out blocks would cost time and barely move one parameter.
const MOST_FOLDS: usize = 5;

/// The odds that the best score is not that of the attended target.
fn odds_against(scores: &[f64], sharpness: f64) -> f64 {
    let best = argmax(scores);
    let rivals = scores.iter().enumerate().filter(|&(target, _)| target != best);
    rivals.map(|(_, score)| (sharpness * (score - scores[best])).exp()).sum()
}

pub fn assumed_sharpness(baseline: &Baseline) -> f64 {
    ASSUMED_SEPARATION / baseline.typical_deviation()
}

/// The likeliest sharpness given the held-out trials. The assumed one serves as a prior, which
/// decides where there is too little to hold out, and stops faultless trials from implying certainty.
pub fn fitted_sharpness(
    assumed: f64,
    unbiased: &dyn Fn(&[f64]) -> Vec<f64>,
    study: &Study,
    trials: &[Trial],
) -> Result<f64> {
    let folds = Folds::new(trials)?;
    let mut held_out = Vec::new();
    for fold in (0..folds.count()).step_by(folds.count().div_ceil(MOST_FOLDS)) {
        match folds.test(study, trials, fold, folds.count() - 1) {
            Ok(decoded) => held_out.extend(
                decoded
                    .iter()
                    .map(|(index, found)| (unbiased(&found.scores), trials[*index].label)),
            ),
            Err(error) if error.code() == ErrorCode::TooFewTrials => {}
            Err(error) => return Err(error),
        }
    }
    Ok(likeliest_sharpness(assumed, PRIOR_SPREAD, &held_out))
}

/// From held-out scores and their labels, under a log-normal prior about `assumed`.
pub fn likeliest_sharpness(assumed: f64, spread: f64, held_out: &[(Vec<f64>, usize)]) -> f64 {
    let log_factors: Vec<f64> = (-60..=40).map(|step| f64::from(step) / 20.0).collect();
    let log_posterior = |log_factor: &f64| {
        let sharpness = assumed * log_factor.exp();
        // Only whether the best guess was right counts. Asking for the true target's chance too
        // would let a few trials in which the person looked elsewhere lower every confidence.
        let log_chance = |(scores, label): &(Vec<f64>, usize)| {
            let odds = odds_against(scores, sharpness);
            (if argmax(scores) == *label { 1.0 } else { odds } / (1.0 + odds))
                .max(f64::MIN_POSITIVE)
                .ln()
        };
        let likelihood: f64 = held_out.iter().map(log_chance).sum();
        likelihood - (log_factor / spread).powi(2) / 2.0
    };
    assumed * log_factors[argmax(&log_factors.iter().map(log_posterior).collect::<Vec<_>>())].exp()
}
