//! Cross-correlation TRCA: Tanaka and Miyakoshi 2019, NeuroImage 197:177.
//!
//! **Experimental.** The paper realigns event-related potentials. Doing so for each target, within
//! half a cycle, and then fitting TRCA is ours. The epoch to be decoded is never shifted, because
//! that would discard the phase code.

use super::trca;
use crate::calibration::Calibration;
use crate::linalg::{Matrix, argmax, centred, dot, gev_pairs, gram, mean, product, rows};
use crate::scoring::Rule;

const MOST_SWEEPS: usize = 10;
/// A sweep that changes the eigenvalue by less than this share of it is the last.
const TOLERANCE: f64 = 1e-4;

pub fn fit(data: &Calibration<'_>) -> Rule {
    let classes =
        data.classes.iter().zip(&data.plan.targets.frequencies).map(|(class, frequency)| {
            let half_cycle = data.plan.sample_rate / (2.0 * frequency);
            let margin = data.plan.parameters.max_shift.min(half_cycle.ceil() as usize - 1);
            let (start, window) = (data.layout.latency - margin, data.layout.window);
            let extended: Vec<_> =
                class.uncut.iter().map(|x| centred(rows(x, start, window + 2 * margin))).collect();
            class.with_trials(realigned(&extended, margin))
        });
    trca::fit(&Calibration { classes: classes.collect(), others: Vec::new(), ..*data })
}

/// The windows of trials that have `margin` samples to spare at each end, shifted to agree.
fn realigned(extended: &[Matrix], margin: usize) -> Vec<Matrix> {
    let count = extended.len() as f64;
    let cut = |x: &Matrix, start| centred(rows(x, start, x.nrows() - 2 * margin));
    let b = mean(extended.iter().map(gram));

    // Running sums of X_i and X_i' X_i, so that moving one trial does not revisit the others.
    let mut starts = vec![margin; extended.len()];
    let mut sum = mean(extended.iter().map(|x| cut(x, margin))) * count;
    let mut scatter = mean(extended.iter().map(|x| gram(&cut(x, margin)))) * count;
    let mut lambda = 0.0;
    for _ in 0..MOST_SWEEPS {
        let before = lambda;
        for (x, start) in extended.iter().zip(&mut starts) {
            let (values, w) = gev_pairs(&(gram(&sum) - &scatter), &b, 1);
            lambda = values[0];

            let old = cut(x, *start);
            let (others, output) = (product(&(&sum - &old), &w), product(x, &w));
            let agreement =
                |start| dot(&output.as_slice()[start..][..others.len()], others.as_slice());
            *start = argmax(&(0..=2 * margin).map(agreement).collect::<Vec<_>>());

            let new = cut(x, *start);
            scatter += gram(&new) - gram(&old);
            sum += new - old;
        }
        if (lambda - before).abs() < TOLERANCE * lambda.abs() {
            break;
        }
    }

    // Only relative shifts are determined. Their mean goes back to the true onset.
    let drift = starts.iter().sum::<usize>() as f64 / count - margin as f64;
    let recentred = |start: usize| ((start as f64 - drift + 0.5) as usize).min(2 * margin);
    extended.iter().zip(starts).map(|(x, start)| cut(x, recentred(start))).collect()
}
