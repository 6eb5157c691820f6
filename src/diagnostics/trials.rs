//! Trials that stand out from the rest.

use super::cleaning::{without_drift, without_hum};
use super::{FLAT_RATIO, check_rate, shape_of, typical};
use crate::epoch::Trial;
use crate::error::Result;

const ARTEFACT_RATIO: f64 = 3.0;

/// The indices of the trials in which some channel has over three times its median amplitude, as
/// in a blink or a movement, or under a hundredth of it. Drift, hum and labels play no part.
pub fn outlying_trials(trials: &[Trial], sample_rate: f64) -> Result<Vec<usize>> {
    check_rate(sample_rate)?;
    let [channels, _] = shape_of(trials)?;
    let norm = |samples| {
        let clean = without_hum(without_drift(samples, sample_rate), sample_rate);
        clean.iter().map(|x| x * x).sum::<f64>().sqrt()
    };
    let norms: Vec<Vec<f64>> =
        trials.iter().map(|trial| trial.epoch.channels().map(norm).collect()).collect();
    let medians: Vec<f64> =
        (0..channels).map(|channel| typical(norms.iter().map(|of| of[channel]))).collect();

    let flat = FLAT_RATIO * typical(medians.iter().copied());
    let stands_out = |(own, &usual): (&f64, &f64)| {
        usual > flat && !(FLAT_RATIO..=ARTEFACT_RATIO).contains(&(own / usual))
    };
    Ok((0..trials.len())
        .filter(|&trial| norms[trial].iter().zip(&medians).any(stands_out))
        .collect())
}
