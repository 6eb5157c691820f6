//! Fourier coefficients at chosen frequencies.
//!
//! A matrix of coefficients has one column per channel, and two rows per frequency: the real part
//! and then the imaginary. A real spatial filter is then an ordinary matrix product.

use std::f64::consts::{PI, TAU};

use wide::f64x2;

use crate::linalg::{Matrix, columns, columns_mut};

pub type Complex = nalgebra::Complex<f64>;

/// The coefficient of the frequency `index` in one column.
#[inline(always)]
pub fn coefficient(x: &Matrix, index: usize, column: usize) -> Complex {
    let start = column * x.nrows() + 2 * index;
    Complex::new(x.as_slice()[start], x.as_slice()[start + 1])
}

#[inline(always)]
pub fn set_coefficient(x: &mut Matrix, index: usize, column: usize, value: Complex) {
    let start = column * x.nrows() + 2 * index;
    x.as_mut_slice()[start..start + 2].copy_from_slice(&[value.re, value.im]);
}

/// Multiplies the coefficients of each frequency by its own factor.
pub fn multiply(x: &mut Matrix, factors: &[Complex]) {
    for column in columns_mut(x) {
        for (pair, factor) in column.as_chunks_mut().0.iter_mut().zip(factors) {
            let value = Complex::new(pair[0], pair[1]) * factor;
            *pair = [value.re, value.im];
        }
    }
}

/// Rounds what is noisy and bulky, so that it is saved in half the space and loads unchanged.
pub fn single_precision(x: Matrix) -> Matrix {
    x.map(|value| f64::from(value as f32))
}

/// `e^(2πi cycles)`.
pub fn phasor(cycles: f64) -> Complex {
    Complex::cis(TAU * cycles)
}

/// The share of a sinusoid's power that shows `cycles` per window away from its frequency.
pub fn leakage(cycles: f64) -> f64 {
    let angle = PI * cycles;
    if angle.abs() < 1e-6 { 1.0 } else { (angle.sin() / angle).powi(2) }
}

/// Frequencies that Goertzel's recursion runs side by side, so that none waits for its last sum.
const LANES: usize = 8;

/// `Σ x[j] e^(-2πi f j / rate) / √n` for each of some frequencies, by Goertzel's recursion.
#[derive(Debug)]
pub struct Transform {
    /// `e^(-2πi f / rate)`.
    steps: Vec<Complex>,
    /// What turns the recursion's last state into the coefficient.
    factors: Vec<Complex>,
}

impl Transform {
    pub fn new(frequencies: &[f64], rate: f64, samples: usize) -> Self {
        let scale = (samples as f64).sqrt().recip();
        let factor = |frequency: &f64| phasor(-frequency * (samples - 1) as f64 / rate) * scale;
        Self {
            steps: frequencies.iter().map(|frequency| phasor(-frequency / rate)).collect(),
            factors: frequencies.iter().map(factor).collect(),
        }
    }

    pub fn apply(&self, x: &Matrix) -> Matrix {
        let mut values = Vec::with_capacity(2 * self.steps.len() * x.ncols());
        for channel in columns(x) {
            for (steps, factors) in self.steps.chunks(LANES).zip(self.factors.chunks(LANES)) {
                let [last, previous] = recursion(channel, steps);
                for (lane, (step, factor)) in steps.iter().zip(factors).enumerate() {
                    let value = (last[lane] - step * previous[lane]) * factor;
                    values.extend([value.re, value.im]);
                }
            }
        }
        Matrix::from_vec(2 * self.steps.len(), x.ncols(), values)
    }
}

/// The last two states of `s[j] = x[j] + 2 cos(ω) s[j-1] - s[j-2]`, unrolled by hand.
fn recursion(x: &[f64], steps: &[Complex]) -> [[f64; LANES]; 2] {
    let gain = |lane: usize| steps.get(lane).map_or(0.0, |step| 2.0 * step.re);
    let gains = [0, 2, 4, 6].map(|lane| f64x2::from_array([gain(lane), gain(lane + 1)]));
    let (mut last, mut previous) = ([f64x2::ZERO; 4], [f64x2::ZERO; 4]);
    for &sample in x {
        let sample = f64x2::splat(sample);
        let next = |i: usize| (sample - previous[i]) + gains[i] * last[i];
        (last, previous) = ([next(0), next(1), next(2), next(3)], last);
    }
    [last, previous].map(|states| {
        let [[a, b], [c, d], [e, f], [g, h]] = states.map(f64x2::to_array);
        [a, b, c, d, e, f, g, h]
    })
}
