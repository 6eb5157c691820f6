//! The mains notch.
//!
//! A recursive notch narrow enough to spare the targets would still be ringing up when a short
//! epoch ends. This one fits the hum by least squares and subtracts it, which has no transient and
//! shifts no phase. Its width is about one over the epoch's duration.

use super::sinusoids;
use crate::linalg::{Matrix, Subspace, beside, centred};

/// Higher harmonics of the mains lie far above any band.
const MOST_HARMONICS: usize = 5;

/// Removes one frequency and its harmonics from epochs of one length.
#[derive(Debug, Clone)]
pub struct Notch {
    hum: Subspace,
}

impl Notch {
    /// `cycles_per_sample` must be below one half.
    pub fn new(cycles_per_sample: f64, samples: usize) -> Self {
        let harmonics =
            (1..=MOST_HARMONICS).filter(|&h| h as f64 * cycles_per_sample < 0.5).count();
        let waves = sinusoids(cycles_per_sample, 0.0, harmonics, samples);
        // Drift goes too, or some of it would be mistaken for hum.
        let drift = Matrix::from_fn(samples, 1, |sample, _| sample as f64);
        Self { hum: Subspace::of(&centred(beside(&[waves, drift]))) }
    }

    pub fn apply(&self, x: Matrix) -> Matrix {
        let hum = self.hum.project(&x);
        x - hum
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn removes_strong_hum_and_keeps_the_response() {
        let wave = |hertz: f64, phase: f64| {
            Matrix::from_fn(160, 1, |j, _| {
                (std::f64::consts::TAU * hertz * j as f64 / 250.0 + phase).sin()
            })
        };
        let response = wave(23.0, 0.4);
        let cleaned = Notch::new(50.0 / 250.0, 160)
            .apply(&response + wave(50.0, 1.0) * 1e3 + wave(100.0, 2.0) * 1e2);
        assert!((centred(cleaned) - &response).norm() < 0.07 * response.norm());
    }
}
