//! `auto`, this project's own method: the likelihood of each target, under a model of the EEG whose
//! every variance is estimated from the calibration trials.
//!
//! 1. A [`Whitener`] predicts each sample from the recent past of all channels and keeps the
//!    surprise. The background is then white, so it needs no filter bank and no band weights.
//! 2. The whitened channels are turned into components, the strongest responders first.
//! 3. Each target's expected response has two parts. Its harmonics are [smoothed](smoothing) across
//!    targets. The remainder is kept as far as it repeats from trial to trial.
//! 4. A target scores the log of how much likelier the epoch is with its response than with none.
//!    Whatever varies between trials or is still unknown about a harmonic counts as its variance,
//!    so the score is a matched filter where phase is reliable and a power detector where it is not.

mod smoothing;
mod variances;
mod whitener;

use serde::{Deserialize, Serialize};

use crate::calibration::Calibration;
use crate::linalg::{Matrix, centred, cross, dot, eigen, energy, gram, mean, product, regression};
use crate::scoring::{Observation, Rule, Score, Sizes};
use crate::signal::sinusoids;
use variances::{Probes, Response, repeatable_share};
use whitener::{Timing, Whitener};

/// More components than this add time and no accuracy.
const MOST_COMPONENTS: usize = 8;

/// What `auto` chose, from the calibration trials alone.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Tuning {
    /// Samples that are averaged into one, to work at about 250 Hz.
    pub decimation: usize,
    /// Past samples, after that, from which the background is predicted.
    pub delays: usize,
    /// The share of the harmonics' variance that neighbouring frequencies have in common.
    pub sharing: f64,
    /// How far that reaches, in Hz.
    pub reach: f64,
    /// The delay from stimulus to response that lines the targets' phases up best, in seconds.
    pub response_delay: f64,
    /// For each component, the share of the template beyond the harmonics that is kept.
    pub remainder: Vec<f64>,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Likelihood {
    whitener: Whitener,
    /// The response that all targets share, such as that to the onset.
    common: Matrix,
    targets: Vec<Expectation>,
    patterns: Matrix,
    tuning: Tuning,
}

/// The response that is expected of one target.
#[derive(Debug, Clone, Serialize, Deserialize)]
struct Expectation {
    /// `O`: its sinusoids, made orthonormal.
    basis: Matrix,
    /// `A`: the mean of each component's coordinates in that basis.
    harmonics: Matrix,
    /// `1 / V`, where `V` is their variance, noise included.
    precision: Matrix,
    /// `B`: the mean of what lies outside the basis.
    remainder: Matrix,
    /// `-(|B|² + Σ ln V) / 2`.
    offset: f64,
}

pub fn fit(data: &Calibration<'_>) -> Rule {
    let timing = Timing::new(data);
    let (targets, rate) =
        (&data.plan.targets, data.plan.settings.sample_rate / timing.decimation as f64);
    let basis = |(frequency, &phase)| {
        nearest_orthonormal(sinusoids(frequency / rate, phase, data.plan.harmonics, timing.window))
    };
    let bases: Vec<Matrix> = targets.frequencies.iter().zip(&targets.phases).map(basis).collect();
    let probes = Probes::new(&targets.frequencies, &bases, rate);

    let mut whitener = Whitener::fit(data, timing, &probes);
    let whitened = |whitener: &Whitener| {
        data.each(|class| class.uncut.iter().map(|x| whitener.apply(x)).collect::<Vec<_>>())
    };
    let (_, rotation) = eigen(Response::new(&whitened(&whitener), &bases, &probes).scatter());
    whitener.rotate(&rotation.columns(0, rotation.ncols().min(components(data))).into_owned());

    let mut trials = whitened(&whitener);
    let patterns = patterns(data, &whitener, &trials);
    let common = variances::common_response(&trials, &bases);
    trials.iter_mut().flatten().for_each(|trial| *trial -= &common);

    let response = Response::new(&trials, &bases, &probes);
    // Single trials cannot show whether the phase will repeat, so half the response may not.
    let doubt = if trials.iter().all(|class| class.len() == 1) { 0.5 } else { 0.0 };
    let smoothed =
        smoothing::smooth(&targets.frequencies, &response.means, &response.uncertainty(), doubt);
    let (remainders, kept) = repeatable_share(&trials, &bases);

    // Noise has variance 1 after whitening, and the response's own variability adds to that.
    let variability = response.variability().add_scalar(1.0);
    let posteriors = smoothed.means.into_iter().zip(smoothed.variances);
    let expectations = bases.iter().zip(remainders).zip(posteriors).map(
        |((basis, remainder), (harmonics, unknown))| {
            let variance = unknown + &variability;
            let offset = -(energy(&remainder) + variance.iter().map(|v| v.ln()).sum::<f64>()) / 2.0;
            Expectation {
                basis: basis.clone(),
                harmonics,
                precision: variance.map(f64::recip),
                remainder,
                offset,
            }
        },
    );

    let tuning = Tuning {
        decimation: timing.decimation,
        delays: timing.delays,
        sharing: smoothed.prior.sharing,
        reach: smoothed.prior.reach,
        response_delay: smoothed.prior.delay
            + data.layout.latency as f64 / data.plan.settings.sample_rate,
        remainder: kept,
    };
    Rule::of(Likelihood { targets: expectations.collect(), whitener, common, patterns, tuning })
}

/// The fewer the trials, the sooner a component is only the strongest of the noise's directions.
fn components(data: &Calibration<'_>) -> usize {
    (((data.trial_count() as f64).sqrt() / 2.0).ceil() as usize).min(MOST_COMPONENTS)
}

/// `Y (Y'Y)^-1/2`, whose columns stay closest to the sines and cosines and so keep their phases.
fn nearest_orthonormal(waves: Matrix) -> Matrix {
    let waves = centred(waves);
    let (values, vectors) = eigen(gram(&waves));
    let scale =
        |j: usize| if values[j] > 1e-10 * values[0] { values[j].sqrt().recip() } else { 0.0 };
    let scaled = Matrix::from_fn(values.len(), values.len(), |i, j| vectors[(i, j)] * scale(j));
    product(&waves, &product(&scaled, &vectors.transpose()))
}

/// The regression of each channel's templates on each component's.
fn patterns(data: &Calibration<'_>, whitener: &Whitener, trials: &[Vec<Matrix>]) -> Matrix {
    let outputs: Vec<Matrix> = trials.iter().map(mean).collect();
    let inputs =
        data.each(|class| mean(class.uncut.iter().map(|x| whitener.timing().window_of(x))));
    regression(&inputs, &outputs)
}

impl Score for Likelihood {
    /// With `C = O'Z`: `r = <Z, B> + Σ (C² - (C - A)² / V) / 2 + offset`.
    fn score(&self, z: &Observation<'_>) -> Vec<f64> {
        let z = self.whitener.apply(z.uncut) - &self.common;
        let score = |target: &Expectation| {
            let coordinates = cross(&target.basis, &z);
            let expected = target.harmonics.iter().zip(&target.precision);
            let gain: f64 = coordinates
                .iter()
                .zip(expected)
                .map(|(c, (a, precision))| c * c - (c - a).powi(2) * precision)
                .sum();
            dot(z.as_slice(), target.remainder.as_slice()) + gain / 2.0 + target.offset
        };
        self.targets.iter().map(score).collect()
    }

    fn fits(&self, sizes: Sizes) -> bool {
        let (samples, components) =
            (self.whitener.timing().window, self.whitener.filters().ncols());
        self.whitener.fits(sizes)
            && Sizes::is(&self.common, samples, components)
            && Sizes::is(&self.patterns, sizes.channels, components)
            && sizes.per_target(&self.targets, |target| {
                Sizes::is(&target.basis, samples, sizes.waves)
                    && Sizes::is(&target.harmonics, sizes.waves, components)
                    && Sizes::is(&target.precision, sizes.waves, components)
                    && Sizes::is(&target.remainder, samples, components)
            })
    }

    fn filters(&self) -> Option<&Matrix> {
        Some(self.whitener.filters())
    }

    fn patterns(&self) -> Option<&Matrix> {
        Some(&self.patterns)
    }
}

impl Likelihood {
    pub fn tuning(&self) -> &Tuning {
        &self.tuning
    }
}
