//! Smoothing the background's cross-spectral density, by as much as its amount calls for.

use super::background::Background;
use super::constants::*;
use crate::linalg::kernels::add_scaled;
use crate::linalg::{
    Matrix, RANK_CUT, cross, dot, eigen, gram, inverse_or_zero, product, spectral_map,
};

/// The whitening of all frequencies together.
pub struct Broadband {
    pub filters: Matrix,
    /// The channels that are neither flat nor mixtures of others.
    pub rank: usize,
    /// Orthonormal, and without the weakest, which hold little but the electrodes' own noise.
    pub directions: Matrix,
}

/// Estimates from the cells of a background.
pub struct Cells<'a> {
    background: &'a Background,
    /// One over each channel's amplitude, which makes the rest independent of its unit.
    scales: Vec<f64>,
}

impl<'a> Cells<'a> {
    pub fn new(background: &'a Background) -> Self {
        let power = |i: usize| background.products.iter().map(|sum| sum[(i, i)]).sum::<f64>();
        let scales = (0..background.channels()).map(|i| inverse_or_zero(power(i).sqrt())).collect();
        Self { background, scales }
    }

    fn weighted_sum(&self, weights: &[f64]) -> Matrix {
        let mut sum = Matrix::zeros(self.scales.len(), self.scales.len());
        for (products, &weight) in self.background.products.iter().zip(weights) {
            if weight > 0.0 {
                add_scaled(sum.as_mut_slice(), weight, products.as_slice());
            }
        }
        sum
    }

    /// From the cells' sum with these weights.
    pub fn broadband(&self, weights: &[f64]) -> Broadband {
        let (sum, scales) = (self.weighted_sum(weights), &self.scales);
        let size = scales.len();
        let (values, vectors) =
            eigen(Matrix::from_fn(size, size, |i, j| scales[i] * sum[(i, j)] * scales[j]));
        let cut = RANK_CUT * values[0];
        let rank = values.iter().filter(|&&value| value > cut).count().max(1);
        // The median, unlike the mean, does not follow noise that all channels share.
        let typical = middle(&values[..rank]);
        let bins: f64 = self.background.counts.iter().sum();
        let ridge = typical * RIDGE * rank as f64 / (bins + 1.0);
        let root = |value: f64| if value > cut { (value + ridge).sqrt().recip() } else { 0.0 };
        let root = spectral_map(&values, &vectors, &root);
        let with_eeg = values.iter().filter(|&&value| value > SENSOR_NOISE * typical).count();
        Broadband {
            filters: Matrix::from_fn(size, size, |i, j| scales[i] * root[(i, j)]),
            rank,
            directions: vectors.columns(0, with_eeg.max(1)).into_owned(),
        }
    }

    /// The mean power near each cell, which leans on a wider mean where there are few bins.
    pub fn levels(&self, broadband: &Broadband) -> Vec<f64> {
        let Background { products, counts } = self.background;
        let precision = gram(&broadband.filters.transpose()) / broadband.rank as f64;
        let powers: Vec<f64> =
            products.iter().map(|sum| dot(sum.as_slice(), precision.as_slice())).collect();
        let (narrow, wide) = (Window::new(LEVEL_WIDTH), Window::new(TREND_WIDTH));
        let level = |cell: usize| {
            let prior = wide.sum(&powers, cell) * inverse_or_zero(wide.sum(counts, cell));
            (narrow.sum(&powers, cell) + TREND_BINS * prior)
                / (narrow.sum(counts, cell) + TREND_BINS)
        };
        (0..counts.len()).map(level).collect()
    }

    /// What whitens the covariance that the broadband filters leave around one cell.
    pub fn band(&self, cell: usize, broadband: &Broadband, floor: f64) -> Matrix {
        let (counts, filters) = (&self.background.counts, &broadband.filters);
        let window = Window::new(BAND_WIDTH);
        let weights: Vec<f64> = (0..counts.len()).map(|i| window.at(i.abs_diff(cell))).collect();
        let bins = dot(&weights, counts);
        let covariance = cross(filters, &product(&self.weighted_sum(&weights), filters));
        let (values, vectors) = eigen(covariance);
        let mean = values.iter().sum::<f64>() / broadband.rank as f64 + floor * bins;
        let share = bins / (bins + BINS_PER_CHANNEL * broadband.rank as f64);
        let shrunk = |value: f64| {
            1.0 - share + share * (value.max(0.0) + floor * bins) * inverse_or_zero(mean)
        };
        spectral_map(&values, &vectors, &|value| shrunk(value).sqrt().recip())
    }
}

/// A Gaussian window over cells.
struct Window(Vec<f64>);

impl Window {
    /// `width` is its standard deviation, in cells.
    fn new(width: f64) -> Self {
        let cells = 0..=(4.0 * width) as u32;
        Self(cells.map(|cell| (-0.5 * (f64::from(cell) / width).powi(2)).exp()).collect())
    }

    fn at(&self, distance: usize) -> f64 {
        self.0.get(distance).copied().unwrap_or(0.0)
    }

    fn sum(&self, values: &[f64], centre: usize) -> f64 {
        let near = centre.saturating_sub(self.0.len())..values.len().min(centre + self.0.len());
        near.map(|cell| self.at(cell.abs_diff(centre)) * values[cell]).sum()
    }
}

/// The median of sorted variances, which rounding may have taken below 0.
pub fn middle(sorted: &[f64]) -> f64 {
    f64::midpoint(sorted[(sorted.len() - 1) / 2], sorted[sorted.len() / 2]).max(0.0)
}
