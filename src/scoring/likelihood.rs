//! The score of the `auto` of release 0.1.0: the log of how much likelier the whitened epoch is with
//! a target's response than with none.

use super::{Observation, Score, Sizes};
use crate::linalg::kernels::sum;
use crate::linalg::{Matrix, centred, columns, cross, dot, energy, inverse_or_zero, product, unit};
use crate::saved::{self, Array};
use crate::tuning::Tuning;

#[derive(Debug)]
pub struct Likelihood {
    pub whitener: Whitener,
    /// The response that all targets share, such as that to the onset.
    pub common: Matrix,
    pub targets: Vec<Expectation>,
    pub patterns: Matrix,
    pub tuning: Tuning,
}

/// The response that is expected of one target.
#[derive(Debug)]
pub struct Expectation {
    /// `O`: its sinusoids, made orthonormal.
    pub basis: Matrix,
    /// `A`: the mean of each component's coordinates in that basis.
    pub harmonics: Matrix,
    /// `1 / V`, where `V` is their variance, noise included.
    pub precision: Matrix,
    /// `B`: the mean of what lies outside the basis.
    pub remainder: Matrix,
    /// `-(|B|² + Σ ln V) / 2`.
    pub offset: f64,
}

/// Which samples the whitener reads. All but `skipped` count samples after decimation.
#[derive(Debug, Clone, Copy)]
pub struct Timing {
    pub decimation: usize,
    /// Samples left out at the onset, so that a group of averaged samples starts with the window.
    pub skipped: usize,
    pub latency: usize,
    pub window: usize,
    pub delays: usize,
}

impl Timing {
    /// An epoch at the working rate, without its offset and drift.
    pub fn prepared(self, epoch: &Matrix) -> Matrix {
        let samples = self.latency + self.window;
        let groups = columns(epoch).flat_map(|channel| {
            channel[self.skipped..].chunks_exact(self.decimation).take(samples)
        });
        let averages = groups.map(|group| group.iter().sum::<f64>() / self.decimation as f64);
        let x = centred(Matrix::from_vec(samples, epoch.ncols(), averages.collect()));
        let ramp = unit(centred(Matrix::from_fn(samples, 1, |sample, _| sample as f64)));
        let drift = product(&ramp, &cross(&ramp, &x));
        x - drift
    }

    /// The window at each delay side by side, oldest first. The past comes from the latency
    /// period; where that is too short, the first samples are zeroed instead of guessed.
    pub fn with_past(self, epoch: &Matrix) -> Matrix {
        let (x, blind) = (self.prepared(epoch), self.delays.saturating_sub(self.latency));
        let start = self.latency + blind - self.delays;
        let mut values = Vec::with_capacity(self.window * x.ncols() * (self.delays + 1));
        for tap in 0..=self.delays {
            for channel in columns(&x).map(|channel| &channel[start + tap..][..self.window - blind])
            {
                let offset = sum(channel) / channel.len() as f64;
                values.resize(values.len() + blind, 0.0);
                values.extend(channel.iter().map(|value| value - offset));
            }
        }
        Matrix::from_vec(self.window, x.ncols() * (self.delays + 1), values)
    }
}

#[derive(Debug)]
pub struct Whitener {
    pub timing: Timing,
    pub filters: Matrix,
    /// The length to which every output is scaled, so that a noisy epoch does not outweigh others.
    pub level: f64,
}

impl Whitener {
    /// The whitened window of an epoch.
    pub fn apply(&self, epoch: &Matrix) -> Matrix {
        let output = product(&self.timing.with_past(epoch), &self.filters);
        let scale = self.level * inverse_or_zero(energy(&output).sqrt());
        output * scale
    }
}

impl Likelihood {
    pub fn load(saved: saved::Likelihood<'_>, sizes: Sizes) -> Option<Self> {
        let saved::Likelihood { decimation, delays, level, .. } = saved;
        let (latency, window) =
            (sizes.latency.checked_div(decimation)?, sizes.samples / decimation);
        let filters = sizes.filters_with_delays(saved.filters)?;
        if delays >= latency + window || filters.nrows() / sizes.channels != delays + 1 {
            return None;
        }
        let components = filters.ncols();
        let expectation = |target: saved::Expectation<'_>| {
            Some(Expectation {
                basis: target.basis.with_shape(window, sizes.waves)?,
                harmonics: target.harmonics.with_shape(sizes.waves, components)?,
                precision: target.precision.with_shape(sizes.waves, components)?,
                remainder: target.remainder.with_shape(window, components)?,
                offset: target.offset,
            })
        };
        let skipped = sizes.latency % decimation;
        let timing = Timing { decimation, skipped, latency, window, delays };
        Some(Self {
            whitener: Whitener { timing, filters, level },
            common: saved.common.with_shape(window, components)?,
            targets: sizes.per_target(saved.targets, expectation)?,
            patterns: saved.patterns.with_shape(sizes.channels, components)?,
            tuning: Tuning {
                decimation,
                delays,
                sharing: saved.sharing,
                reach: saved.length_scale,
                response_delay: saved.response_delay,
                remainder: saved.remainder_shares,
                trial_to_trial: 0.0,
                trials: 0.0,
                onset_shift: 0.0,
            },
        })
    }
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

    fn save(&self) -> saved::Term<'_> {
        let targets = self.targets.iter().map(|target| saved::Expectation {
            basis: Array::from(&target.basis),
            harmonics: Array::from(&target.harmonics),
            precision: Array::from(&target.precision),
            remainder: Array::from(&target.remainder),
            offset: target.offset,
        });
        saved::Term::Likelihood(Box::new(saved::Likelihood {
            decimation: self.whitener.timing.decimation,
            delays: self.whitener.timing.delays,
            filters: Array::from(&self.whitener.filters),
            level: self.whitener.level,
            common: Array::from(&self.common),
            targets: targets.collect(),
            patterns: Array::from(&self.patterns),
            sharing: self.tuning.sharing,
            length_scale: self.tuning.reach,
            response_delay: self.tuning.response_delay,
            remainder_shares: self.tuning.remainder.clone(),
        }))
    }

    fn filters(&self) -> Option<&Matrix> {
        Some(&self.whitener.filters)
    }

    fn patterns(&self) -> Option<&Matrix> {
        Some(&self.patterns)
    }
}
