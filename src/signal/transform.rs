//! Fourier coefficients at any frequencies, from one fast transform (Jackson et al. 1991, IEEE Trans
//! Med Imaging 10:473).
//!
//! A window that is padded to twice its length has a smooth spectrum, which a Kaiser-Bessel kernel
//! interpolates to nine digits. That tapers the window, so the taper is divided out beforehand.
//! Coefficients have one column per channel, and two rows per frequency: real, and then imaginary.

use std::f64::consts::{PI, TAU};

use nalgebra::Complex;
use wide::f64x2;

use crate::linalg::Matrix;
use crate::linalg::kernels::{column, load, unrolled, zeros};

/// The points of the grid that each coefficient is interpolated from.
const TAPS: usize = 10;
const SHAPE: f64 = 0.75 * PI * TAPS as f64;

/// Takes windows of one length to their spectrum on a fine grid.
#[derive(Debug)]
pub struct Transform {
    /// Points of the grid to one hertz.
    resolution: f64,
    /// How many of them are kept, from half the taps below 0 Hz up.
    points: usize,
    /// What each sample is multiplied by.
    gains: Vec<f64>,
    /// `e^(-2πi k / size)` for half of the transform's size.
    twiddles: Vec<Complex<f64>>,
}

/// Takes a grid to `Σ x[j] e^(-2πi f j / rate) / √n` at some frequencies.
#[derive(Debug)]
pub struct Interpolation(Vec<Taps>);

#[derive(Debug)]
struct Taps {
    first: usize,
    weights: [f64; TAPS],
    /// The grid counts time from the window's middle, and the coefficient from its start.
    rotation: Complex<f64>,
}

impl Transform {
    /// For frequencies from 0 to `highest`.
    pub fn new(samples: usize, rate: f64, highest: f64) -> Self {
        let size = (2 * samples).next_power_of_two();
        let gain = |j: usize| {
            let time = (j as f64 - (samples / 2) as f64) / size as f64;
            let root = (SHAPE.powi(2) - (PI * TAPS as f64 * time).powi(2)).sqrt();
            2.0 * root * (-root).exp() / (TAPS as f64 * (samples as f64).sqrt())
        };
        let resolution = size as f64 / rate;
        Self {
            resolution,
            points: (highest * resolution) as usize + TAPS,
            gains: (0..samples).map(gain).collect(),
            twiddles: (0..size / 2).map(|k| Complex::cis(-TAU * k as f64 / size as f64)).collect(),
        }
    }

    pub fn at(&self, frequencies: &[f64]) -> Interpolation {
        let middle = (self.gains.len() / 2) as f64 / (2 * self.twiddles.len()) as f64;
        let taps = |frequency: &f64| {
            let place = frequency * self.resolution;
            let weight = |tap: usize| {
                let distance = 2.0 * (tap as f64 + 1.0 - place.fract()) / TAPS as f64 - 1.0;
                bessel(SHAPE * (1.0 - distance * distance).sqrt())
            };
            let rotation = Complex::cis(-TAU * place * middle);
            Taps { first: place as usize, weights: std::array::from_fn(weight), rotation }
        };
        Interpolation(frequencies.iter().map(taps).collect())
    }

    pub fn grid(&self, window: &Matrix) -> Matrix {
        let (size, rows, last) = (2 * self.twiddles.len(), 2 * self.points, window.ncols() - 1);
        let wrapped = |index: usize, origin: usize| index.wrapping_sub(origin) & (size - 1);
        let (mut grid, mut values) = (zeros(rows, last + 1), vec![[f64x2::ZERO; 2]; size]);
        // Two channels at a time, one in each SIMD lane.
        for channel in (0..=last).step_by(2) {
            let channels = [channel, last.min(channel + 1)];
            let [one, other] = channels.map(|channel| column(window, channel));
            values.fill([f64x2::ZERO; 2]);
            for (j, &gain) in self.gains.iter().enumerate() {
                values[wrapped(j, one.len() / 2)][0] = load(&[one[j], other[j]]) * gain;
            }
            self.butterflies(&mut values);
            for point in 0..self.points {
                let reversed = wrapped(point, TAPS / 2 - 1).reverse_bits();
                let [re, im] = values[reversed >> (size - 1).leading_zeros()];
                unrolled!(for lane in 0..2 {
                    let out = &mut grid.as_mut_slice()[channels[lane] * rows + 2 * point..][..2];
                    (out[0], out[1]) = (re.as_array()[lane], im.as_array()[lane]);
                });
            }
        }
        grid
    }

    /// Cooley and Tukey's transform, which leaves each point at the reverse of its index's bits.
    fn butterflies(&self, values: &mut [[f64x2; 2]]) {
        for stage in 0..values.len().ilog2() {
            let half = self.twiddles.len() >> stage;
            for k in 0..half {
                let Complex { re: cos, im: sin } = self.twiddles[k << stage];
                let mut at = k;
                while at + half < values.len() {
                    let ([a_re, a_im], [b_re, b_im]) = (values[at], values[at + half]);
                    let (re, im) = (a_re - b_re, a_im - b_im);
                    values[at] = [a_re + b_re, a_im + b_im];
                    values[at + half] = [re * cos - im * sin, re * sin + im * cos];
                    at += 2 * half;
                }
            }
        }
    }
}

impl Interpolation {
    pub fn apply(&self, grid: &Matrix) -> Matrix {
        let mut out = zeros(2 * self.0.len(), grid.ncols());
        let (points, pairs) = (grid.as_slice().as_chunks().0, out.as_mut_slice().as_chunks_mut().0);
        for (index, &Taps { first, weights, rotation }) in self.0.iter().enumerate() {
            for channel in 0..grid.ncols() {
                let near = &points[channel * (grid.nrows() / 2) + first..][..TAPS];
                let mut sums = [f64x2::ZERO; 2];
                unrolled!(for i in 0..5 {
                    sums[0] += load(&near[i]) * weights[i];
                    sums[1] += load(&near[i + 5]) * weights[i + 5];
                });
                let [re, im] = (sums[0] + sums[1]).to_array();
                let value = Complex::new(re, im) * rotation;
                pairs[channel * self.0.len() + index] = [value.re, value.im];
            }
        }
        out
    }
}

/// The modified Bessel function `I₀`, up to [`SHAPE`].
fn bessel(x: f64) -> f64 {
    (1..40).rev().fold(1.0, |sum, k| 1.0 + sum * (x / f64::from(2 * k)).powi(2))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::linalg::random;

    #[test]
    fn coefficients_are_the_direct_sums_at_any_length() {
        let (rate, frequencies) = (250.0, [0.0, 0.3, 8.2, 31.25, 77.7, 124.9, 125.0]);
        for samples in (1..20).chain([125, 128, 129, 1000]) {
            let (window, transform) = (random(samples, 3, 1), Transform::new(samples, rate, 125.0));
            let waves = Matrix::from_fn(2 * frequencies.len(), samples, |row, j| {
                let wave = Complex::cis(-TAU * frequencies[row / 2] * j as f64 / rate);
                [wave.re, wave.im][row % 2] / (samples as f64).sqrt()
            });
            let found = transform.at(&frequencies).apply(&transform.grid(&window));
            assert!((found - waves * window).amax() < 1e-8, "{samples} samples");
        }
    }
}
