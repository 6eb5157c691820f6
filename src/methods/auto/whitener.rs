//! Making the background white in space and time, with a vector autoregression.

use std::f64::consts::PI;

use serde::{Deserialize, Serialize};

use super::variances::Probes;
use crate::calibration::Calibration;
use crate::linalg::kernels::sum;
use crate::linalg::{
    Matrix, beside, centred, columns, columns_mut, cross, dot, energy, gram, inverse_or_zero, mean,
    product, rows, unit, whitener,
};
use crate::scoring::Sizes;

/// Faster recordings are averaged down to this rate, in Hz, unless their harmonics need more.
const WORKING_RATE: f64 = 250.0;
/// The past that is looked at, in seconds: half a cycle of alpha.
const MEMORY: f64 = 0.048;
/// Each weight of the prediction must rest on this many calibration samples.
const SAMPLES_PER_WEIGHT: usize = 50;
const MOST_WEIGHTS: usize = 256;
/// White noise is assumed at this share of the background at the flicker frequencies. Without it,
/// whitening would blow up whatever a recording's own filters have removed.
const FLOOR: f64 = 1e-2;
/// The same for each channel on its own, which does as much for combinations of channels that cancel.
const SENSOR_FLOOR: f64 = 1e-4;

/// Which samples the whitener reads. All but `skipped` count samples after decimation.
#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
pub struct Timing {
    pub decimation: usize,
    /// Samples left out at the onset, so that a group of averaged samples starts with the window.
    skipped: usize,
    latency: usize,
    pub window: usize,
    pub delays: usize,
}

impl Timing {
    pub fn new(data: &Calibration<'_>) -> Self {
        let (plan, layout) = (data.plan, data.layout);
        let needed_rate =
            WORKING_RATE.max(2.5 * plan.harmonics as f64 * plan.targets.highest_frequency());
        let decimation =
            ((plan.settings.sample_rate / needed_rate) as usize).min(layout.window / 4).max(1);
        let (latency, window) = (layout.latency / decimation, layout.window / decimation);

        let samples = data.trial_count() * window;
        let affordable =
            (samples / SAMPLES_PER_WEIGHT).min(MOST_WEIGHTS) / data.classes[0].template.ncols();
        let wanted = (MEMORY * plan.settings.sample_rate / decimation as f64).round() as usize;
        let delays = wanted.min(affordable).min(latency + window / 8);
        Self { decimation, skipped: layout.latency % decimation, latency, window, delays }
    }

    /// An epoch at the working rate, without its offset and drift.
    fn prepared(self, epoch: &Matrix) -> Matrix {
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

    /// The window of an epoch at the working rate.
    pub fn window_of(self, epoch: &Matrix) -> Matrix {
        centred(rows(&self.prepared(epoch), self.latency, self.window))
    }

    /// The window at each delay side by side, oldest first. The past comes from the latency
    /// period; where that is too short, the first samples are zeroed instead of guessed.
    fn with_past(self, epoch: &Matrix) -> Matrix {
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

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Whitener {
    timing: Timing,
    filters: Matrix,
    /// The length to which every output is scaled, so that a noisy epoch does not outweigh others.
    level: f64,
}

impl Whitener {
    pub fn fit(data: &Calibration<'_>, timing: Timing, probes: &Probes<'_>) -> Self {
        let epochs = || data.classes.iter().flat_map(|class| &class.uncut);
        let observed = mean(epochs().map(|x| gram(&timing.with_past(x)))) / timing.window as f64;

        let taper: Vec<f64> = (0..timing.window)
            .map(|j| (PI * (j as f64 + 0.5) / timing.window as f64).sin().powi(2))
            .collect();
        let mut fundamentals = beside(
            &probes.bases().map(|basis| basis.columns(0, 2).into_owned()).collect::<Vec<_>>(),
        );
        columns_mut(&mut fundamentals)
            .for_each(|wave| wave.iter_mut().zip(&taper).for_each(|(x, weight)| *x *= weight));
        let density = mean(epochs().map(|x| gram(&cross(&fundamentals, &timing.window_of(x)))))
            / energy(&fundamentals);

        let (channels, size) = (density.nrows(), observed.nrows());
        let covariance = Matrix::from_fn(size, size, |i, j| {
            let share = if i == j {
                FLOOR + SENSOR_FLOOR
            } else if i / channels == j / channels {
                FLOOR
            } else {
                0.0
            };
            observed[(i, j)] + share * density[(i % channels, j % channels)]
        });

        // Each channel's newest sample, less its least-squares prediction from the past.
        let past = size - channels;
        let mut errors = Matrix::from_fn(size, channels, |i, j| f64::from(i == past + j));
        if past > 0 {
            let f = whitener(&covariance.view((0, 0), (past, past)).into_owned());
            let weights =
                product(&f, &cross(&f, &covariance.view((0, past), (past, channels)).into_owned()));
            errors.rows_mut(0, past).copy_from(&-weights);
        }
        let filters = product(&errors, &whitener(&cross(&errors, &product(&covariance, &errors))));
        let level = (dot(filters.as_slice(), product(&observed, &filters).as_slice())
            * timing.window as f64)
            .sqrt();
        Self { timing, filters, level }
    }

    /// Turns the outputs by the orthonormal columns of `rotation`, which keeps them white.
    pub fn rotate(&mut self, rotation: &Matrix) {
        self.level *= (rotation.ncols() as f64 / rotation.nrows() as f64).sqrt();
        self.filters = product(&self.filters, rotation);
    }

    /// The whitened window of an epoch.
    pub fn apply(&self, epoch: &Matrix) -> Matrix {
        let output = product(&self.timing.with_past(epoch), &self.filters);
        let scale = self.level * inverse_or_zero(energy(&output).sqrt());
        output * scale
    }

    pub fn timing(&self) -> Timing {
        self.timing
    }

    pub fn filters(&self) -> &Matrix {
        &self.filters
    }

    pub fn fits(&self, sizes: Sizes) -> bool {
        let Timing { decimation, skipped, latency, window, delays } = self.timing;
        sizes.filters_with_delays(&self.filters)
            && decimation > 0
            && (skipped, latency, window)
                == (
                    sizes.latency % decimation,
                    sizes.latency / decimation,
                    sizes.samples / decimation,
                )
            && delays < latency + window
            && self.filters.nrows() / sizes.channels == delays + 1
    }
}
