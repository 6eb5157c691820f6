//! Making the background white in space and time, with a vector autoregression.

use std::f64::consts::PI;

use super::variances::Probes;
use crate::calibration::Calibration;
use crate::linalg::{
    Matrix, beside, centred, columns_mut, cross, dot, energy, gram, mean, product, rows, whitener,
};
use crate::scoring::likelihood::{Timing, Whitener};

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

impl Timing {
    pub fn new(data: &Calibration<'_>) -> Self {
        let (plan, layout) = (data.plan, data.layout);
        let needed_rate =
            WORKING_RATE.max(2.5 * plan.harmonics as f64 * plan.targets.highest_frequency());
        let decimation = ((plan.sample_rate / needed_rate) as usize).min(layout.window / 4).max(1);
        let (latency, window) = (layout.latency / decimation, layout.window / decimation);

        let samples = data.trial_count() * window;
        let affordable =
            (samples / SAMPLES_PER_WEIGHT).min(MOST_WEIGHTS) / data.classes[0].template.ncols();
        let wanted = (MEMORY * plan.sample_rate / decimation as f64).round() as usize;
        let delays = wanted.min(affordable).min(latency + window / 8);
        Self { decimation, skipped: layout.latency % decimation, latency, window, delays }
    }

    /// The window of an epoch at the working rate.
    pub fn window_of(self, epoch: &Matrix) -> Matrix {
        centred(rows(&self.prepared(epoch), self.latency, self.window))
    }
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
}
