//! Sine and cosine references.

use std::f64::consts::TAU;

use crate::linalg::{Matrix, Subspace, centred};

/// The columns `sin(h θ)` and `cos(h θ)` for each harmonic `h`, where `θ = 2π cycles j + phase`
/// at sample `j`.
pub fn sinusoids(cycles_per_sample: f64, phase: f64, harmonics: usize, samples: usize) -> Matrix {
    let mut waves = Matrix::zeros(samples, 2 * harmonics);
    for sample in 0..samples {
        let (sin, cos) = (TAU * cycles_per_sample * sample as f64 + phase).sin_cos();
        let (mut sine, mut cosine) = (sin, cos);
        for harmonic in 0..harmonics {
            waves[(sample, 2 * harmonic)] = sine;
            waves[(sample, 2 * harmonic + 1)] = cosine;
            (sine, cosine) = (sine * cos + cosine * sin, cosine * cos - sine * sin);
        }
    }
    waves
}

/// What an ideal response to one target is made of.
#[derive(Debug, Clone)]
pub struct Reference {
    /// `R`: the sinusoids as they are.
    pub raw: Matrix,
    /// `Y`: the sinusoids, centred.
    pub waves: Matrix,
    /// The span of `Y`.
    pub span: Subspace,
}

impl Reference {
    pub fn new(raw: Matrix) -> Self {
        let waves = centred(raw.clone());
        Self { span: Subspace::of(&waves), raw, waves }
    }
}
