//! The information transfer rate, confidence intervals, and what guessing achieves.

use std::f64::consts::FRAC_PI_2;

use serde::Serialize;

use crate::error::{Result, ensure};

/// The information transfer rate in bits per minute (Wolpaw et al. 2002, Clin. Neurophysiol.
/// 113:767). `accuracy` is a fraction, and `seconds` per selection include the shift of gaze.
/// It is 0 at or below chance, where the formula would rise again.
pub fn itr(targets: usize, accuracy: f64, seconds: f64) -> Result<f64> {
    ensure!(
        targets >= 2,
        InvalidArgument { option: "targets", value: targets, least: 2.0 },
        "targets is {targets}, but a choice needs at least 2"
    );
    ensure!(
        (0.0..=1.0).contains(&accuracy),
        InvalidArgument { option: "accuracy", value: accuracy, least: 0.0, most: 1.0 },
        "accuracy is {accuracy}, but must be a fraction from 0 to 1, not a percentage"
    );
    ensure!(
        seconds > 0.0 && seconds.is_finite(),
        InvalidArgument { option: "secondsPerSelection", value: seconds, least: 0.0 },
        "secondsPerSelection is {seconds}, but must be above 0 and finite"
    );
    let (n, p) = (targets as f64, accuracy);
    if p <= n.recip() {
        return Ok(0.0);
    }
    let errors = if p < 1.0 { (1.0 - p) * ((1.0 - p) / (n - 1.0)).log2() } else { 0.0 };
    Ok((n.log2() + p * p.log2() + errors).max(0.0) * 60.0 / seconds)
}

/// A mean, and how well it is known.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct Estimate {
    /// The mean of the values.
    pub mean: f64,
    /// The 95% confidence interval of that mean. Student's needs two values or more, and is not clipped.
    pub interval: Option<[f64; 2]>,
}

/// The mean of independent measurements, such as one for each block or each person.
pub fn mean_interval(values: &[f64]) -> Result<Estimate> {
    ensure!(
        !values.is_empty() && values.iter().all(|value| value.is_finite()),
        InvalidArgument { option: "values" },
        "values must be one or more finite numbers"
    );
    let count = values.len() as f64;
    let mean = values.iter().sum::<f64>() / count;
    let interval = (values.len() > 1).then(|| {
        let variance =
            values.iter().map(|value| (value - mean).powi(2)).sum::<f64>() / (count - 1.0);
        let margin = student_95(values.len() - 1) * (variance / count).sqrt();
        [mean - margin, mean + margin]
    });
    Ok(Estimate { mean, interval })
}

/// Wilson's 95% interval of a share of so many trials, which has a width even at 0 and at 1.
pub(super) fn wilson_interval(share: f64, trials: f64) -> [f64; 2] {
    const Z: f64 = 1.959_963_984_540_054;
    let weight = Z * Z / trials;
    let margin = (weight * (share * (1.0 - share) + weight / 4.0)).sqrt();
    let end = |margin: f64| (share + weight / 2.0 + margin) / (1.0 + weight);
    // Rounding must not move an end past the share itself.
    [end(-margin).clamp(0.0, share), end(margin).clamp(share, 1.0)]
}

/// The mean accuracy of people who each count once, from their `[correct, trials]`. Its interval is
/// Student's over the people, within 0 and 1, and is never narrower than Wilson's over their trials.
pub fn mean_accuracy(people: &[[usize; 2]]) -> Result<Estimate> {
    ensure!(
        !people.is_empty() && people.iter().all(|&[correct, trials]| trials >= correct.max(1)),
        InvalidArgument,
        "each of one or more people needs some trials, and no more correct ones than those"
    );
    let shares = people.iter().map(|&[correct, trials]| correct as f64 / trials as f64);
    let Estimate { mean, interval } = mean_interval(&shares.collect::<Vec<_>>())?;
    let least = wilson_interval(mean, effective_trials(people.iter().map(|&[_, trials]| trials)));
    let [low, high] = interval.unwrap_or(least);
    Ok(Estimate { mean, interval: Some([low.clamp(0.0, least[0]), high.clamp(least[1], 1.0)]) })
}

/// A mean in which each person counts once varies as much as an accuracy over this many trials.
fn effective_trials(counts: impl ExactSizeIterator<Item = usize>) -> f64 {
    (counts.len() as f64).powi(2) / counts.map(|trials| (trials as f64).recip()).sum::<f64>()
}

/// The `t` within which 95% of Student's distribution lies, by bisection on `atan(t / √degrees)`.
fn student_95(degrees: usize) -> f64 {
    let (mut low, mut high) = (0.0, FRAC_PI_2);
    for _ in 0..52 {
        let middle = f64::midpoint(low, high);
        *(if central_mass(middle, degrees) < 0.95 { &mut low } else { &mut high }) = middle;
    }
    (degrees as f64).sqrt() * low.tan()
}

/// In terms of that angle the density is `cos^(degrees - 1)`, whose integral has a recurrence.
fn central_mass(angle: f64, degrees: usize) -> f64 {
    let (sin, cos) = angle.sin_cos();
    let is_even = degrees.is_multiple_of(2);
    let (mut mass, mut term) =
        if is_even { (0.0, sin) } else { (angle / FRAC_PI_2, sin * cos / FRAC_PI_2) };
    for power in (degrees % 2..degrees).step_by(2).take(degrees / 2) {
        mass += term;
        term *= cos * cos * (power + 1) as f64 / (power + 2) as f64;
    }
    mass
}

/// What guessing achieves, as fractions of the trials.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct Chance {
    /// The accuracy of always naming the commonest target.
    pub level: f64,
    /// Guessing exceeds this accuracy at most once in 20 experiments, by the binomial distribution.
    pub bound: f64,
}

/// The chance level of one person's accuracy, or of the mean of several people's, given the labels
/// of each person's trials.
pub fn chance_level(people: &[Vec<usize>]) -> Result<Chance> {
    ensure!(
        !people.is_empty() && people.iter().all(|labels| !labels.is_empty()),
        InvalidArgument { option: "labels" },
        "labels must hold the labels of one or more trials for each person"
    );
    let count = people.len() as f64;
    let level = people.iter().map(|labels| commonest_share(labels)).sum::<f64>() / count;
    let trials = effective_trials(people.iter().map(Vec::len)).round() as usize;
    Ok(Chance { level, bound: binomial_95(trials, level) as f64 / trials as f64 })
}

fn commonest_share(labels: &[usize]) -> f64 {
    let mut sorted = labels.to_vec();
    sorted.sort_unstable();
    sorted.chunk_by(usize::eq).map(<[_]>::len).max().unwrap_or(0) as f64 / labels.len() as f64
}

/// The 95th percentile of the binomial distribution. Its terms are kept as logarithms, because the
/// first ones underflow.
fn binomial_95(trials: usize, probability: f64) -> usize {
    let log_odds = (probability / (1.0 - probability)).ln();
    let (mut log_term, mut mass) = (trials as f64 * (1.0 - probability).ln(), 0.0);
    for successes in 0..trials {
        mass += log_term.exp();
        if mass >= 0.95 {
            return successes;
        }
        log_term += log_odds + ((trials - successes) as f64 / (successes + 1) as f64).ln();
    }
    trials
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn itr_has_the_published_values() {
        for (accuracy, expected) in [
            (1.0, 319.3157),
            (0.975, 301.2679),
            (0.95, 286.2757),
            (0.925, 272.4727),
            (0.025, 0.0),
            (0.0, 0.0),
        ] {
            assert!((itr(40, accuracy, 1.0).unwrap() - expected).abs() < 1e-4);
        }
        for (targets, accuracy, seconds) in
            [(1, 1.0, 1.0), (4, 95.0, 1.0), (4, f64::NAN, 1.0), (4, 1.0, 0.0)]
        {
            assert!(itr(targets, accuracy, seconds).is_err());
        }
    }

    #[test]
    fn student_quantiles_match_the_tables() {
        for (degrees, expected) in
            [(1, 12.706205), (2, 4.302653), (5, 2.570582), (30, 2.042272), (999, 1.962341)]
        {
            assert!((student_95(degrees) - expected).abs() < 1e-6, "{degrees}");
        }
    }

    #[test]
    fn binomial_percentiles_match_direct_sums() {
        for (trials, probability, expected) in [
            (1, 0.5, 1),
            (20, 0.5, 14),
            (24, 1.0 / 3.0, 12),
            (240, 0.025, 10),
            (100_000, 0.5, 50_260),
            (9, 1.0, 9),
        ] {
            assert_eq!(binomial_95(trials, probability), expected, "{trials}");
        }
    }

    #[test]
    fn chance_follows_the_commonest_target_and_the_smallest_person() {
        let even = |trials: usize| (0..trials).map(|trial| trial % 2).collect::<Vec<_>>();
        assert_eq!(chance_level(&[even(10), even(10)]).unwrap(), Chance { level: 0.5, bound: 0.7 });
        assert_eq!(chance_level(&[vec![0, 1, 1, 1]]).unwrap().level, 0.75);
        assert!(chance_level(&[even(4), even(1000)]).unwrap().bound > 0.65);
        assert!(chance_level(&[]).is_err() && chance_level(&[vec![]]).is_err());
    }

    #[test]
    fn an_accuracy_has_an_interval_at_the_ends_too() {
        for (people, expected) in [
            (&[[24, 24]][..], [0.862_024, 1.0]),
            (&[[0, 24]], [0.0, 0.137_976]),
            (&[[7, 20]], [0.181_192, 0.567_146]),
            (&[[12, 12], [12, 12]], [0.862_024, 1.0]),
            (&[[100, 100], [10, 100]], [0.0, 1.0]),
        ] {
            let [low, high] = mean_accuracy(people).unwrap().interval.unwrap();
            assert!((low - expected[0]).abs() + (high - expected[1]).abs() < 1e-5, "{people:?}");
        }
        assert!(mean_accuracy(&[[3, 2]]).is_err() && mean_accuracy(&[[0, 0]]).is_err());
    }

    #[test]
    fn the_interval_is_that_of_the_mean() {
        let [low, high] =
            mean_interval(&[100.0, 97.5, 97.5, 95.0, 95.0, 92.5]).unwrap().interval.unwrap();
        assert!((low - 93.4984).abs() < 1e-4 && (high - 99.0016).abs() < 1e-4);
        assert_eq!(mean_interval(&[3.0]).unwrap().interval, None);
    }
}
