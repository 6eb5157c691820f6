//! Amplitude spectra, to see whether a response is there at all.

use std::f64::consts::PI;

use crate::epoch::Trial;
use crate::error::Result;
use crate::linalg::{columns_mut, cross, energy};
use crate::methods::Method;
use crate::model::Study;
use crate::options::Options;
use crate::signal::{Bands, sinusoids};

/// No band of the filter bank reaches higher.
const HIGHEST_FREQUENCY: f64 = 100.0;
const RESOLUTION: f64 = 0.2;

/// The result of [`spectra`].
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Spectra {
    /// In Hz, ascending.
    pub frequencies: Vec<f64>,
    /// For each target, the amplitude at each frequency in the EEG's unit: the root mean square
    /// over its trials and channels. Zeros for a target without trials.
    pub amplitudes: Vec<Vec<f64>>,
}

/// The spectrum of each target's windows, unfiltered but for the notch, under a Hann taper.
pub fn spectra(options: &Options, trials: &[Trial]) -> Result<Spectra> {
    let unfiltered =
        Options { method: Method::Cca, bands: Some(Bands::Count(0)), ..options.clone() };
    let Study { plan, layout, trials, .. } = Study::new(&unfiltered, trials, &[])?;
    let (rate, samples) = (options.sample_rate, layout.window);
    let steps = (HIGHEST_FREQUENCY.min(rate / 2.0) / RESOLUTION) as u32;
    let frequencies: Vec<f64> =
        (0..=steps).map(|step| f64::from(step) / RESOLUTION.recip()).collect();

    let mut counts = vec![0.0; plan.targets.count()];
    trials.iter().for_each(|trial| counts[trial.label] += trial.sub_bands[0].ncols() as f64);
    let windows: Vec<_> = trials.iter().map(|trial| layout.cut(&trial.sub_bands[0])).collect();
    // Scaled so that a sinusoid reads as its amplitude.
    let taper: Vec<f64> = (0..samples)
        .map(|j| (PI * j as f64 / samples as f64).sin().powi(2) * 4.0 / samples as f64)
        .collect();

    let mut amplitudes = vec![vec![0.0; frequencies.len()]; counts.len()];
    for (bin, frequency) in frequencies.iter().enumerate() {
        let mut probe = sinusoids(frequency / rate, 0.0, 1, samples);
        columns_mut(&mut probe)
            .for_each(|wave| wave.iter_mut().zip(&taper).for_each(|(x, weight)| *x *= weight));
        for (trial, window) in trials.iter().zip(&windows) {
            amplitudes[trial.label][bin] += energy(&cross(window, &probe)) / counts[trial.label];
        }
    }
    amplitudes.iter_mut().flatten().for_each(|power| *power = power.sqrt());
    Ok(Spectra { frequencies, amplitudes })
}
