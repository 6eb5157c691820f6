//! Removing an electrode's offset, drift and hum, which can be a thousand times the EEG.

use std::f64::consts::{PI, TAU};
use std::iter::successors;

use nalgebra::Complex;

use crate::signal::samples_in;

/// The frequencies of the world's mains, in Hz.
pub const MAINS: [f64; 2] = [50.0, 60.0];
/// Drift and hum are estimated from this many seconds to either side of a sample.
const RADIUS: f64 = 0.5;

/// What is left after the least-squares line is subtracted.
pub fn detrended(samples: &[f64]) -> Vec<f64> {
    let count = samples.len() as f64;
    let mean = samples.iter().sum::<f64>() / count;
    let times = (0..samples.len()).map(|index| index as f64 - (count - 1.0) / 2.0);
    let points = samples.iter().map(|sample| sample - mean).zip(times);
    let spread = (count * (count * count - 1.0) / 12.0).max(f64::MIN_POSITIVE);
    let slope = points.clone().map(|(value, time)| value * time).sum::<f64>() / spread;
    points.map(|(value, time)| value - slope * time).collect()
}

/// Each sample less the mean of those around it.
pub fn without_drift(samples: &[f64], sample_rate: f64) -> Vec<f64> {
    // The mean is lopsided at the ends, where it would turn a steady drift into a ramp.
    let samples = detrended(samples);
    let drift = moving_mean(samples.iter().copied(), sample_rate);
    samples.iter().zip(drift).map(|(sample, drift)| sample - drift).collect()
}

/// Each sample less the mains' sinusoids in those around it, found by complex demodulation.
pub fn without_hum(mut samples: Vec<f64>, sample_rate: f64) -> Vec<f64> {
    // Too short a stretch cannot tell hum from EEG.
    if samples.len() < samples_in(RADIUS, sample_rate) {
        return samples;
    }
    for frequency in MAINS.into_iter().filter(|&frequency| frequency < sample_rate / 2.0) {
        let (sin, cos) = (TAU * frequency / sample_rate).sin_cos();
        let turn = Complex::new(cos, sin);
        let waves = successors(Some(Complex::new(1.0, 0.0)), |wave| Some(wave * turn));
        let pairs = samples.iter().zip(waves.clone());
        let cosines = moving_mean(pairs.clone().map(|(x, wave)| x * wave.re), sample_rate);
        let sines = moving_mean(pairs.map(|(x, wave)| x * wave.im), sample_rate);
        for ((sample, wave), (a, b)) in samples.iter_mut().zip(waves).zip(cosines.iter().zip(sines))
        {
            *sample -= 2.0 * (a * wave.re + b * wave.im);
        }
    }
    samples
}

/// Over exactly a second, which holds whole cycles of either mains.
pub fn moving_mean(values: impl Iterator<Item = f64>, sample_rate: f64) -> Vec<f64> {
    let mut sums = vec![0.0];
    values.for_each(|value| sums.push(sums[sums.len() - 1] + value));
    let (count, radius) = (sums.len() - 1, samples_in(RADIUS, sample_rate));
    let mean = |index: usize| {
        let (start, end) = (index.saturating_sub(radius), count.min(index + radius));
        (sums[end] - sums[start]) / (end - start) as f64
    };
    (0..count).map(mean).collect()
}

/// The periodic Hann taper.
pub fn hann(length: usize) -> Vec<f64> {
    (0..length).map(|index| (PI * index as f64 / length as f64).sin().powi(2)).collect()
}

/// Detrended, and multiplied by the taper.
pub fn tapered(samples: &[f64], taper: &[f64]) -> Vec<f64> {
    detrended(samples).iter().zip(taper).map(|(sample, weight)| sample * weight).collect()
}
