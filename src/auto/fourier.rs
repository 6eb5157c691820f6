//! Fourier coefficients at chosen frequencies.
//!
//! A matrix of coefficients has one column per channel, and two rows per frequency: the real part
//! and then the imaginary. A real spatial filter is then an ordinary matrix product.

use std::f64::consts::{PI, TAU};

use wide::f64x2;

use crate::linalg::kernels::zeros;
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
const LANES: usize = 12;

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
        let rows = 2 * self.steps.len();
        let mut out = zeros(rows, x.ncols());
        for (channel, out) in columns(x).zip(columns_mut(&mut out)) {
            for (group, out) in out.as_chunks_mut::<2>().0.chunks_mut(LANES).enumerate() {
                let (steps, factors) =
                    (&self.steps[group * LANES..], &self.factors[group * LANES..]);
                let [last, previous] = recursion(channel, steps);
                for (lane, out) in out.iter_mut().enumerate() {
                    let state = |states: &[f64x2]| states[lane / 2].as_array()[lane % 2];
                    let value = (state(&last) - steps[lane] * state(&previous)) * factors[lane];
                    *out = [value.re, value.im];
                }
            }
        }
        out
    }
}

/// The last two states of `s[j] = x[j] + 2 cos(ω) s[j-1] - s[j-2]`, unrolled by hand.
#[inline(never)]
fn recursion(x: &[f64], steps: &[Complex]) -> [[f64x2; LANES / 2]; 2] {
    let gain = |lane: usize| steps.get(lane).map_or(0.0, |step| 2.0 * step.re);
    let mut gains = [f64x2::ZERO; LANES / 2];
    for (pair, gains) in gains.iter_mut().enumerate() {
        *gains = f64x2::from_array([gain(2 * pair), gain(2 * pair + 1)]);
    }
    macro_rules! advance {
        ($older:ident, $newer:ident, $sample:expr, $($i:literal)*) => {
            let sample = f64x2::splat($sample);
            $($older[$i] = (sample - $older[$i]) + gains[$i] * $newer[$i];)*
        };
    }
    // Two samples at a time, so that the states take turns and none is copied.
    let (odd, pairs) = x.as_rchunks::<2>();
    let mut last = [f64x2::splat(odd.first().copied().unwrap_or(0.0)); LANES / 2];
    let mut previous = [f64x2::ZERO; LANES / 2];
    for pair in pairs {
        advance!(previous, last, pair[0], 0 1 2 3 4 5);
        advance!(last, previous, pair[1], 0 1 2 3 4 5);
    }
    [last, previous]
}
