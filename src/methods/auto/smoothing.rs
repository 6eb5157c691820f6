//! Letting targets of similar frequency teach one another.
//!
//! Once the visual delay is taken out, a harmonic's amplitude and phase change slowly with the
//! flicker's frequency. That is a Gaussian process across targets. Its reach, its strength and the
//! delay are those under which the measured means are likeliest, and strength 0 is among the
//! choices, so nothing is forced on a person whose targets have nothing in common.

use std::f64::consts::TAU;

use super::variances::power;
use crate::linalg::{Matrix, cross, dot, eigen, mean, product};

/// In Hz.
const REACHES: [f64; 4] = [2.0, 4.0, 8.0, 16.0];
const SHARINGS: [f64; 4] = [0.0, 0.5, 0.8, 0.95];
/// Delays beyond the latency, in steps of 5 ms. Screens and links add to that of the brain.
const DELAY_STEPS: std::ops::RangeInclusive<i32> = -30..=50;
const DELAY_STEP: f64 = 0.005;
/// A coordinate that shows no response is still allowed this much, relative to its uncertainty.
const LEAST_SIGNAL: f64 = 1e-3;

#[derive(Debug, Clone, Copy, Default)]
pub struct Prior {
    pub reach: f64,
    pub sharing: f64,
    pub delay: f64,
}

/// The posterior of each target's coordinates.
pub struct Smoothed {
    pub prior: Prior,
    pub means: Vec<Matrix>,
    pub variances: Vec<Matrix>,
}

/// `measured` has each target's mean coordinates, and `uncertainty` the variance of their errors.
/// `doubt` is the share of what a target does not have in common with others that may not repeat.
pub fn smooth(
    frequencies: &[f64],
    measured: &[Matrix],
    uncertainty: &Matrix,
    doubt: f64,
) -> Smoothed {
    let (targets, (waves, components)) = (frequencies.len(), uncertainty.shape());
    let signal = mean(measured.iter().map(power))
        .zip_map(uncertainty, |total, error| (total - error).max(LEAST_SIGNAL * error));
    // From here on, a row is a target or an eigenvector over targets, and a column is a coordinate.
    let table =
        Matrix::from_fn(targets, signal.len(), |target, coordinate| measured[target][coordinate]);
    let prior_variance = |values: &[f64], sharing: f64| {
        Matrix::from_fn(targets, signal.len(), |i, j| {
            (sharing * values[i].max(0.0) + 1.0 - sharing) * signal[j]
        })
    };
    let with_error = |prior: &Matrix| {
        Matrix::from_fn(targets, signal.len(), |i, j| prior[(i, j)] + uncertainty[j])
    };
    let kernel = |reach: f64| {
        eigen(Matrix::from_fn(targets, targets, |i, j| {
            (-0.5 * ((frequencies[i] - frequencies[j]) / reach).powi(2)).exp()
        }))
    };

    let (mut prior, mut least_cost) =
        (Prior { reach: REACHES[0], ..Prior::default() }, f64::INFINITY);
    for reach in REACHES {
        let (values, vectors) = kernel(reach);
        let candidates = SHARINGS.map(|sharing| {
            let variance = with_error(&prior_variance(&values, sharing));
            // Sharing gets to pick its best reach and delay, and must gain more than chance would.
            let handicap = if sharing > 0.0 {
                2.0 * ((REACHES.len() * DELAY_STEPS.count()) as f64).ln()
            } else {
                0.0
            };
            (
                sharing,
                handicap + variance.iter().map(|v| v.ln()).sum::<f64>(),
                variance.map(f64::recip),
            )
        });
        for delay in DELAY_STEPS.map(|step| f64::from(step) * DELAY_STEP) {
            let squares =
                cross(&vectors, &advanced(&table, frequencies, waves, delay)).map(|z| z * z);
            for (sharing, fixed_cost, precision) in &candidates {
                let cost = fixed_cost + dot(squares.as_slice(), precision.as_slice());
                if cost < least_cost {
                    (prior, least_cost) = (Prior { reach, sharing: *sharing, delay }, cost);
                }
            }
        }
    }

    let (values, vectors) = kernel(prior.reach);
    let fleeting =
        Matrix::from_fn(targets, signal.len(), |_, j| doubt * (1.0 - prior.sharing) * signal[j]);
    let total = with_error(&prior_variance(&values, prior.sharing));
    let variance = prior_variance(&values, prior.sharing) - &fleeting;
    let gain = variance.component_div(&total);
    let shrunk =
        cross(&vectors, &advanced(&table, frequencies, waves, prior.delay)).component_mul(&gain);
    let means = advanced(&product(&vectors, &shrunk), frequencies, waves, -prior.delay);
    let variances = product(
        &vectors.map(|u| u * u),
        &variance.zip_map(&gain, |variance, gain| variance * (1.0 - gain)),
    ) + fleeting;

    let by_target = |table: &Matrix| {
        (0..targets)
            .map(|k| Matrix::from_fn(waves, components, |i, j| table[(k, j * waves + i)]))
            .collect()
    };
    Smoothed { prior, means: by_target(&means), variances: by_target(&variances) }
}

/// The coordinates that the responses would have if they came `delay` seconds sooner.
fn advanced(table: &Matrix, frequencies: &[f64], waves: usize, delay: f64) -> Matrix {
    let mut turned = table.clone();
    for (target, frequency) in frequencies.iter().enumerate() {
        for harmonic in 0..waves / 2 {
            let (sin, cos) = (TAU * (harmonic + 1) as f64 * frequency * delay).sin_cos();
            for column in (2 * harmonic..table.ncols()).step_by(waves) {
                let (sine, cosine) = (table[(target, column)], table[(target, column + 1)]);
                turned[(target, column)] = sine * cos - cosine * sin;
                turned[(target, column + 1)] = cosine * cos + sine * sin;
            }
        }
    }
    turned
}
