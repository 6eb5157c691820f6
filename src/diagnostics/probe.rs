//! The Fourier transform at one frequency.

use std::f64::consts::TAU;

use nalgebra::Complex;

use crate::linalg::dot;

pub struct Probe {
    sine: Vec<f64>,
    cosine: Vec<f64>,
}

impl Probe {
    /// For so many cycles a sample, under a taper.
    pub fn new(cycles: f64, taper: &[f64]) -> Self {
        let wave = |(sample, weight): (usize, &f64)| {
            let (sine, cosine) = (TAU * cycles * sample as f64).sin_cos();
            (weight * sine, weight * cosine)
        };
        let (sine, cosine) = taper.iter().enumerate().map(wave).unzip();
        Self { sine, cosine }
    }

    /// Of as many of the first samples as the taper has.
    pub fn coefficient(&self, samples: &[f64]) -> Complex<f64> {
        let samples = &samples[..self.sine.len()];
        Complex::new(dot(samples, &self.cosine), -dot(samples, &self.sine))
    }

    /// The power of single trials, or of their mean if `is_locked`. Noise has the same in both.
    pub fn power(&self, trials: &[&[f64]], is_locked: bool) -> f64 {
        let coefficients = trials.iter().map(|trial| self.coefficient(trial));
        let sum = match is_locked {
            true => coefficients.sum::<Complex<f64>>().norm_sqr(),
            false => coefficients.map(|coefficient| coefficient.norm_sqr()).sum(),
        };
        sum / trials.len() as f64
    }
}
