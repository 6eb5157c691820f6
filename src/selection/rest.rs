//! How the scores behave when nobody is looking, and so how high is high.

use crate::epoch::{Epoch, Trial};
use crate::error::{Result, ensure};
use crate::linalg::ascending;
use crate::model::Model;
use crate::saved;
use crate::signal::samples_in;

/// In seconds.
const SHORTEST_REST: f64 = 8.0;
const MOST_REST_WINDOWS: usize = 200;
/// Targets within about this many Hz share their statistics, since alpha is no narrower.
const SMOOTHING: f64 = 0.4;
/// A target's own variance counts as much as the pooled one once it rests on so many windows.
const POOLING: f64 = 20.0;

/// Enough targets for their scores to have quartiles.
const LEAST_TARGETS_FOR_QUARTILES: usize = 8;
/// A standard normal's quartiles are 1.35 apart. This allows for chance, and for a true response
/// moving its neighbours' scores.
const USUAL_QUARTILE_RANGE: f64 = 2.0;

/// The distribution of each target's score at rest.
#[derive(Debug, Clone)]
pub struct Baseline {
    means: Vec<f64>,
    deviations: Vec<f64>,
    /// Of all standardised scores together.
    skewness: f64,
    /// Roughly how many independent scores all this rests on.
    support: f64,
}

impl Baseline {
    /// From overlapping windows of a recording at rest.
    pub fn from_rest(model: &Model, rest: &Epoch) -> Result<Self> {
        let (samples, needed) = (rest.shape()[1], model.samples_needed());
        check_length(rest, needed, model.settings().sample_rate)?;

        let mut scores = vec![Vec::new(); model.settings().frequencies.len()];
        for start in
            (0..=samples - needed).step_by((needed / 5).max(samples / MOST_REST_WINDOWS).max(1))
        {
            let prediction = model.predict(&stretch(rest, start, needed)?)?;
            scores.iter_mut().zip(prediction.scores).for_each(|(scores, score)| scores.push(score));
        }
        let independence = (samples as f64 / needed as f64 / scores[0].len() as f64).min(1.0);
        Ok(Self::new(model, &scores, independence))
    }

    /// From what the trials score for targets that were not looked at. Each trial is played
    /// backwards, which keeps its spectrum but hides it from a model that was fitted on it.
    pub fn from_trials(model: &Model, trials: &[Trial]) -> Result<Self> {
        ensure!(
            !trials.is_empty(),
            TooFewTrials,
            "a selector needs calibration trials, or else 10 s or more of EEG at rest"
        );
        let (frequencies, needed) = (&model.settings().frequencies, model.samples_needed());
        let resolution = model.settings().window.unwrap_or(1.0).recip();
        let mut scores = vec![Vec::new(); frequencies.len()];
        for Trial { epoch, label, .. } in trials {
            let backwards = epoch
                .channels()
                .flat_map(|channel| channel[..needed].iter().rev())
                .copied()
                .collect();
            let prediction = model.predict(&Epoch::new(backwards, [epoch.shape()[0], needed])?)?;
            let distance = |target: usize| (frequencies[target] - frequencies[*label]).abs();
            let farthest = (0..frequencies.len()).map(distance).fold(0.0, f64::max);
            for (target, score) in prediction.scores.into_iter().enumerate() {
                if distance(target) >= resolution.min(farthest / 2.0) {
                    scores[target].push(score);
                }
            }
        }
        Ok(Self::new(model, &scores, 1.0))
    }

    /// `independence` is the share of a target's `scores` that can count as independent.
    fn new(model: &Model, scores: &[Vec<f64>], independence: f64) -> Self {
        let frequencies = &model.settings().frequencies;
        let all = || {
            scores
                .iter()
                .enumerate()
                .flat_map(|(target, scores)| scores.iter().map(move |&score| (target, score)))
        };
        let count = all().count() as f64;
        let overall = |value: &dyn Fn(usize, f64) -> f64| {
            all().map(|(target, score)| value(target, score)).sum::<f64>() / count
        };
        // A mean over each target's neighbours in frequency, as if `prior` more windows had the overall mean.
        let smoothed = |value: &dyn Fn(usize, f64) -> f64, prior: f64| -> Vec<f64> {
            let sums: Vec<f64> = scores
                .iter()
                .enumerate()
                .map(|(target, scores)| scores.iter().map(|&score| value(target, score)).sum())
                .collect();
            let fallback = overall(value) * prior;
            let around = |centre: &f64| {
                let weights = frequencies.iter().map(|frequency| {
                    independence * (-0.5 * ((frequency - centre) / SMOOTHING).powi(2)).exp()
                });
                let add = |(sum, count), (weight, (own, scores)): (f64, (&f64, &Vec<f64>))| {
                    (sum + weight * own, count + weight * scores.len() as f64)
                };
                let (sum, count) =
                    weights.zip(sums.iter().zip(scores)).fold((fallback, prior), add);
                sum / count
            };
            frequencies.iter().map(around).collect()
        };

        let means = smoothed(&|_, score| score, 1.0);
        let variances = smoothed(&|target, score| (score - means[target]).powi(2), POOLING);
        let deviations: Vec<f64> =
            variances.iter().map(|variance| variance.sqrt().max(1e-12)).collect();
        let skewness =
            overall(&|target, score| ((score - means[target]) / deviations[target]).powi(3));

        let span = frequencies
            .iter()
            .fold(0.0, |span: f64, a| frequencies.iter().fold(span, |span, b| span.max(a - b)));
        let distinct =
            (1.0 + span * model.settings().window.unwrap_or(1.0)).min(frequencies.len() as f64);
        Self {
            means,
            deviations,
            skewness,
            support: independence * count / frequencies.len() as f64 * distinct,
        }
    }

    pub fn above_rest(&self, scores: &[f64]) -> Vec<f64> {
        scores.iter().zip(&self.means).map(|(score, mean)| score - mean).collect()
    }

    /// How many standard deviations above rest each target's score is. An artefact raises or scatters
    /// all scores at once, so where there are enough targets it must also stand out among them.
    pub fn evidence(&self, scores: &[f64]) -> Vec<f64> {
        let z: Vec<f64> = self
            .above_rest(scores)
            .iter()
            .zip(&self.deviations)
            .map(|(x, deviation)| x / deviation)
            .collect();
        if z.len() < LEAST_TARGETS_FOR_QUARTILES {
            return z;
        }
        let order = ascending(&z);
        let [lower, median, upper] = [1, 2, 3].map(|quartile| z[order[quartile * z.len() / 4]]);
        let spread = ((upper - lower) / USUAL_QUARTILE_RANGE).max(1.0);
        z.iter().map(|z| (z - median.max(0.0)) / spread).collect()
    }

    pub fn typical_deviation(&self) -> f64 {
        self.deviations.iter().sum::<f64>() / self.deviations.len() as f64
    }

    /// The [`evidence`](Self::evidence) that any target reaches at rest with no more than this chance.
    /// No recording is long enough to count such rare events, so the normal quantile is widened for
    /// the skewness (Cornish and Fisher) and for the little that the variances rest on (Student).
    pub fn threshold(&self, chance: f64) -> f64 {
        let z = normal_quantile(chance / self.means.len() as f64);
        let skewed = z + (z * z - 1.0) * self.skewness.max(0.0) / 6.0;
        skewed * (1.0 + (z * z + 1.0) / (4.0 * self.support))
    }

    pub fn save(&self) -> saved::Baseline {
        let Self { means, deviations, skewness, support } = self.clone();
        saved::Baseline { means, deviations, skewness, support }
    }

    pub fn load(saved: saved::Baseline, targets: usize) -> Option<Self> {
        let saved::Baseline { means, deviations, skewness, support } = saved;
        (means.len() == targets && deviations.len() == targets).then_some(Self {
            means,
            deviations,
            skewness,
            support,
        })
    }
}

/// Refuses a rest that is too short for trials of `needed` samples.
pub fn check_length(rest: &Epoch, needed: usize, rate: f64) -> Result<()> {
    let samples = rest.shape()[1];
    let least = (2 * needed).max(samples_in(SHORTEST_REST, rate));
    ensure!(
        samples >= least,
        WindowTooShort,
        "it has {samples} samples, but needs at least {least} ({} s); 30 s is better",
        least as f64 / rate
    );
    Ok(())
}

/// `samples` of every channel from `start` on.
pub fn stretch(epoch: &Epoch, start: usize, samples: usize) -> Result<Epoch> {
    let parts: Vec<_> = epoch.channels().map(|channel| &channel[start..start + samples]).collect();
    Epoch::new(parts.concat(), [parts.len(), samples])
}

/// The `z` that a standard normal exceeds with this chance, to 0.003 (Abramowitz and Stegun, 26.2.22).
fn normal_quantile(chance: f64) -> f64 {
    let t = (-2.0 * chance.min(0.5).ln()).sqrt();
    t - (2.30753 + 0.27061 * t) / (1.0 + 0.99229 * t + 0.04481 * t * t)
}

#[cfg(test)]
mod tests {
    #[test]
    fn normal_quantiles_match_the_tables() {
        for (chance, expected) in [(0.025, 1.96), (1e-3, 3.0902), (1e-5, 4.2649)] {
            assert!((super::normal_quantile(chance) - expected).abs() < 0.003);
        }
    }
}
