//! Smoothing the background's cross-spectral density, by as much as its amount calls for.

use super::background::Background;
use crate::linalg::kernels::add_scaled;
use crate::linalg::{Matrix, RANK_CUT, cross, dot, eigen, gram, inverse_or_zero, product};

/// Times the median variance and the channels per bin, so that it matters only while bins are few.
const RIDGE: f64 = 0.25;
/// The electrodes' own noise, as a share of the median direction's variance.
const SENSOR_NOISE: f64 = 0.04;
/// The standard deviations, in cells, of the windows for a level, its trend and a band's covariance.
const LEVEL_WIDTH: f64 = 0.8;
const TREND_WIDTH: f64 = 3.0;
const BAND_WIDTH: f64 = 4.0;
/// The bins that the trend counts for in a level.
const TREND_BINS: f64 = 40.0;
/// The bins that the broadband covariance counts for in a band's, for each channel.
const BINS_PER_CHANNEL: f64 = 1.5;

/// The whitening of all frequencies together.
pub struct Broadband {
    pub filters: Matrix,
    /// The spatial covariance that a response is expected to have behind them. Its trace is 1.
    pub prior_covariance: Matrix,
    /// The channels that are neither flat nor mixtures of others.
    pub rank: usize,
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
        let typical = median(&values[..rank]);
        let bins: f64 = self.background.counts.iter().sum();
        let ridge = typical * RIDGE * rank as f64 / (bins + 1.0);
        let root = |value: f64| if value > cut { (value + ridge).sqrt().recip() } else { 0.0 };
        let root = spectral_map(&values, &vectors, root);

        // The weakest directions are mostly the electrodes' own noise, which holds no response.
        let knee = SENSOR_NOISE * typical;
        let brain = |value: f64| if value > cut { value / (value + knee) } else { 0.0 };
        let total = inverse_or_zero(values.iter().copied().map(brain).sum());
        Broadband {
            filters: Matrix::from_fn(size, size, |i, j| scales[i] * root[(i, j)]),
            prior_covariance: spectral_map(&values, &vectors, |value| brain(value) * total),
            rank,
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
        let shrunk =
            |value: f64| 1.0 - share + share * (value + floor * bins) * inverse_or_zero(mean);
        spectral_map(&values, &vectors, |value| shrunk(value).sqrt().recip())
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

/// `V f(Λ) V'`.
pub fn spectral_map(values: &[f64], vectors: &Matrix, f: impl Fn(f64) -> f64) -> Matrix {
    let mapped: Vec<f64> = values.iter().map(|&value| f(value.max(0.0))).collect();
    product(
        vectors,
        &Matrix::from_fn(values.len(), values.len(), |i, j| mapped[i] * vectors[(j, i)]),
    )
}

/// That of variances, which rounding may have taken below 0.
pub fn median(sorted: &[f64]) -> f64 {
    f64::midpoint(sorted[(sorted.len() - 1) / 2], sorted[sorted.len() / 2]).max(0.0)
}
