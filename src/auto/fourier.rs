//! Matrices of Fourier coefficients.
//!
//! Such a matrix has one column per channel, and two rows per frequency: the real part
//! and then the imaginary. A real spatial filter is then an ordinary matrix product.

use std::f64::consts::{PI, TAU};

use crate::linalg::{Matrix, columns_mut};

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
