//! Removing an electrode's offset and drift, which can be a thousand times the EEG.

use std::f64::consts::PI;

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

/// Each sample less the mean of those within `radius` samples of it.
pub fn high_passed(samples: &[f64], radius: usize) -> Vec<f64> {
    // The mean is lopsided at the ends, where it would turn a steady drift into a ramp.
    let samples = detrended(samples);
    let mut sums = vec![0.0];
    samples.iter().for_each(|sample| sums.push(sums[sums.len() - 1] + sample));
    let residual = |(index, sample): (usize, &f64)| {
        let (start, end) = (index.saturating_sub(radius), samples.len().min(index + radius + 1));
        sample - (sums[end] - sums[start]) / (end - start) as f64
    };
    samples.iter().enumerate().map(residual).collect()
}

/// The periodic Hann taper.
pub fn hann(length: usize) -> Vec<f64> {
    (0..length).map(|index| (PI * index as f64 / length as f64).sin().powi(2)).collect()
}

/// Detrended, and multiplied by the taper.
pub fn tapered(samples: &[f64], taper: &[f64]) -> Vec<f64> {
    detrended(samples).iter().zip(taper).map(|(sample, weight)| sample * weight).collect()
}
