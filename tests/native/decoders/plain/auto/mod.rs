//! The equations of docs/auto.md, by direct sums and dense matrices.

mod background;
mod learner;
mod response;
mod score;

use std::f64::consts::{PI, TAU};

use nalgebra::{Complex, DMatrix, DVector};
use ssvep_wasm::Epoch;

use super::super::Scene;
use background::Background;
pub use learner::Learner;

type Real = DMatrix<f64>;
type Coefficients = DVector<Complex<f64>>;

const RATE: f64 = 250.0;
const LATENCY: usize = 35;
const MAINS: [f64; 4] = [50.0, 60.0, 100.0, 120.0];
const ORDERS: [f64; 10] = [1.0, 2.0, 3.0, 4.0, 5.0, -1.0, -2.0, -3.0, -4.0, -5.0];

fn line(scene: &Scene, target: usize, family: usize) -> f64 {
    ORDERS[family] * scene.frequencies[target] + if family < 5 { 0.0 } else { 60.0 }
}

fn leakage(scene: &Scene, hertz: f64) -> f64 {
    let angle = PI * hertz * scene.window;
    if angle.abs() < 1e-6 { 1.0 } else { (angle.sin() / angle).powi(2) }
}

fn complex(x: &Real) -> DMatrix<Complex<f64>> {
    x.map(Complex::from)
}

/// `Re(x x*)`.
fn outer(x: &Coefficients) -> Real {
    (x * x.adjoint()).map(|z| z.re)
}

/// A function of a symmetric matrix.
fn apply(x: &Real, f: impl Fn(f64) -> f64) -> Real {
    let mut found = x.clone().symmetric_eigen();
    found.eigenvalues.apply(|value| *value = f(*value));
    found.recompose()
}

/// Eigenvalues in descending order, and their vectors.
fn descending(x: &Real) -> (Vec<f64>, Real) {
    let found = x.clone().svd(true, false);
    (found.singular_values.as_slice().to_vec(), found.u.unwrap())
}

/// The prewhitened window without drift and the mains, with channels in columns.
fn window(scene: &Scene, epoch: &Epoch) -> Real {
    let (samples, pole) = ((scene.window * RATE).round() as usize, (-TAU * 6.0 / RATE).exp());
    let x: Vec<_> = epoch.channels().collect();
    let y =
        Real::from_fn(samples, x.len(), |j, c| x[c][LATENCY + j] - pole * x[c][LATENCY + j - 1]);
    let power = |hertz| fourier(&y, hertz).norm();
    let grid = if power(60.0) > power(50.0) { 60.0 } else { 50.0 };
    let (mut last, mut last_rank) = without(&y, &[(0.0, 0)]);
    let cycles = scene.frequencies.iter().fold(f64::MAX, |a, b| a.min(*b)) * scene.window;
    for degree in 0..=(6.0 * scene.window).ceil() as i32 {
        let mut parts = vec![(0.0, (2 + degree).min((cycles / 2.0) as i32))];
        parts.extend(MAINS.map(|hertz| (hertz, 0)));
        parts.extend([1.0, 2.0, 3.0].map(|h| (h * grid, degree)).iter().filter(|_| degree > 0));
        let (left, rank) = without(&y, &parts);
        let goes_on = (0..y.ncols()).any(|c| {
            let taken = (last.column(c) - left.column(c)).norm_squared() / (rank - last_rank);
            taken > 4.0 * left.column(c).norm_squared() / (samples as f64 - rank)
        });
        (last, last_rank) = (left, rank);
        if !goes_on {
            break;
        }
    }
    last
}

/// What is left after fitting sinusoids with amplitudes of some degree, and the rank of that fit.
fn without(y: &Real, parts: &[(f64, i32)]) -> (Real, f64) {
    let mut waves = Vec::new();
    for &(hertz, degree) in parts {
        for (power, phase) in (0..=degree).flat_map(|power| [(power, 0.0), (power, PI / 2.0)]) {
            waves.push(DVector::from_fn(y.nrows(), |j, _| {
                let time = 2.0 * j as f64 / y.nrows() as f64 - 1.0;
                time.powi(power) * (TAU * hertz * j as f64 / RATE + phase).sin()
            }));
        }
    }
    let waves = Real::from_columns(&waves);
    let projection = &waves * waves.clone().pseudo_inverse(1e-8).unwrap();
    (y - &projection * y, projection.trace().round())
}

fn fourier(y: &Real, hertz: f64) -> Coefficients {
    let wave = DVector::from_fn(y.nrows(), |j, _| Complex::cis(-TAU * hertz * j as f64 / RATE));
    complex(y).transpose() * wave / Complex::from((y.nrows() as f64).sqrt())
}

/// The weights of one target's lines, by family.
fn weights(scene: &Scene, background: &Background, target: usize) -> Vec<f64> {
    let frequency = |family| line(scene, target, family).abs();
    let mut free: Vec<f64> = Vec::new();
    for f in (0..10).map(frequency) {
        let taken: f64 =
            free.iter().enumerate().map(|(l, w)| w * leakage(scene, f - frequency(l))).sum();
        let hum: f64 = MAINS.iter().map(|mains| leakage(scene, f - mains)).sum();
        free.push(f64::from(f >= 4.0) * (1.0 - taken).max(0.0) * (1.0 - hum).max(0.0).powi(2));
    }
    (0..10).map(|family| free[family] * background.share(frequency(family))).collect()
}

/// An epoch as a trial of one target.
fn observe(scene: &Scene, background: &Background, y: &Real, target: usize) -> response::Trial {
    let limiter = background.limiter(y).0;
    let adaptation = complex(&background.adaptation(y, &limiter).0);
    let at_line = |family: usize| {
        let hertz = line(scene, target, family);
        let phase = TAU * hertz * LATENCY as f64 / RATE + ORDERS[family] * scene.phases[target];
        let whitened = background.whiten(&fourier(y, hertz), hertz.abs(), &limiter);
        &adaptation * whitened * Complex::cis(-phase)
    };
    response::Trial {
        target,
        lines: (0..10).map(at_line).collect(),
        weights: weights(scene, background, target),
    }
}
