//! Removing drift and mains hum from a window, by least squares.
//!
//! Either can be a thousand times the EEG, and whatever is left of them leaks into every line. Real
//! hum is never quite steady or on its frequency, so its amplitude is fitted as a polynomial. That
//! widens the notch and takes some response too, so the degree is only as high as the epoch needs.

use std::sync::OnceLock;

use super::constants::*;
use super::stimuli::Stimuli;
use crate::linalg::{Matrix, Subspace, beside, centred, columns, cross, dot, energy};
use crate::signal::sinusoids;

const GRIDS: [f64; 2] = [50.0, 60.0];

/// The frequencies at which steady hum is removed.
pub fn mains(stimuli: &Stimuli) -> Vec<f64> {
    let all = [1.0, 2.0].into_iter().flat_map(|harmonic| GRIDS.map(|grid| harmonic * grid));
    all.filter(|&hertz| hertz < stimuli.sample_rate / 2.0 && !is_flicker(stimuli, hertz)).collect()
}

fn is_flicker(stimuli: &Stimuli, hertz: f64) -> bool {
    stimuli.frequencies.iter().any(|frequency| (frequency - hertz).abs() < 1.0)
}

/// For windows of one length.
#[derive(Debug)]
pub struct Interference {
    samples: usize,
    /// In cycles per sample: the steady hum, and each grid's harmonics that may waver.
    steady: Vec<f64>,
    wavering: [Vec<f64>; 2],
    /// A sine and a cosine of either grid.
    waves: [Matrix; 2],
    /// Drift of a higher degree would pass for the slowest flicker.
    most_drift: usize,
    /// What is removed at each degree, from 0 up, for either grid. Few epochs need more than the first.
    spans: Vec<[OnceLock<Subspace>; 2]>,
}

impl Interference {
    pub fn new(stimuli: &Stimuli, samples: usize) -> Self {
        let (rate, seconds) = (stimuli.sample_rate, samples as f64 / stimuli.sample_rate);
        // Not every amplifier filters before it samples, but the EEG below the mains is spared.
        let harmonics = |grid: f64| {
            let is_hum =
                |&hertz: &f64| hertz < rate - grid && !is_flicker(stimuli, hertz.min(rate - hertz));
            [grid, 2.0 * grid, 3.0 * grid].into_iter().filter(is_hum).map(|f| f / rate).collect()
        };
        let degrees = ((DEGREES_PER_SECOND * seconds).ceil() as usize).min(MOST_DEGREES);
        Self {
            samples,
            steady: mains(stimuli).iter().map(|hertz| hertz / rate).collect(),
            wavering: GRIDS.map(harmonics),
            waves: GRIDS.map(|grid| sinusoids(grid / rate, 0.0, 1, samples)),
            most_drift: (stimuli.frequencies[stimuli.order[0]] * seconds / 2.0) as usize,
            spans: (0..=degrees).map(|_| Default::default()).collect(),
        }
    }

    pub fn remove(&self, window: Matrix) -> Matrix {
        // An offset says nothing of what more there is, so it goes first.
        let (mut left, mut removed) = (centred(window), 1);
        let mut grid = 0;
        for (degree, spans) in self.spans.iter().enumerate() {
            let span = spans[grid].get_or_init(|| self.span(grid, degree));
            let (taken, rank) = (span.project(&left), span.basis.ncols());
            left -= &taken;
            let (added, free) = (rank.saturating_sub(removed), self.samples.saturating_sub(rank));
            let is_significant = |(taken, left): (&[f64], &[f64])| {
                dot(taken, taken) * free as f64 > SIGNIFICANT * added as f64 * dot(left, left)
            };
            if free < self.samples / 2 || !columns(&taken).zip(columns(&left)).any(is_significant) {
                break;
            }
            if degree == 0 {
                let hum = |grid: usize| energy(&cross(&self.waves[grid], &taken));
                grid = usize::from(hum(1) > hum(0));
            }
            removed = rank;
        }
        left
    }

    /// Each degree's span holds those of the lower ones.
    fn span(&self, grid: usize, degree: usize) -> Subspace {
        // Chebyshev's polynomials stay far from collinear at any degree.
        let chebyshev = |degree: usize, j: usize| {
            let time = (2 * j + 1) as f64 / self.samples as f64 - 1.0;
            (degree as f64 * time.acos()).cos()
        };
        let hum = |cycles: f64, degree: usize| {
            let waves = sinusoids(cycles, 0.0, 1, self.samples);
            let modulated = |j, column| waves[(j, column % 2)] * chebyshev(column / 2, j);
            Matrix::from_fn(self.samples, 2 * (degree + 1), modulated)
        };
        let drift = (DRIFT_DEGREE + degree).min(self.most_drift);
        let mut parts = vec![Matrix::from_fn(self.samples, drift + 1, |j, k| chebyshev(k, j))];
        parts.extend(self.steady.iter().map(|&cycles| sinusoids(cycles, 0.0, 1, self.samples)));
        if degree > 0 {
            parts.extend(self.wavering[grid].iter().map(|&cycles| hum(cycles, degree)));
        }
        Subspace::of(&beside(&parts))
    }
}
