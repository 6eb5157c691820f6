//! The background EEG, as a cross-spectral density.

use super::analyser::Analyser;
use super::constants::*;
use super::fourier::leakage;
use super::stimuli::Stimuli;
use crate::linalg::kernels::add_scaled;
use crate::linalg::{Matrix, dot, gram, inverse_or_zero, mean, rows, whitener};

/// Sums of the bins' cross-products, in cells of frequency from 0 Hz up.
#[derive(Debug, Clone)]
pub struct Background {
    /// `Σ Re(x x*)` of each cell.
    pub products: Vec<Matrix>,
    /// The bins in each of those sums.
    pub counts: Vec<f64>,
}

/// The distance between cells, in Hz.
pub fn cell_width(stimuli: &Stimuli) -> f64 {
    CELL_WIDTH.max(stimuli.band.end / MOST_CELLS)
}

impl Background {
    pub fn cells(stimuli: &Stimuli) -> usize {
        (stimuli.band.end / cell_width(stimuli)) as usize + 2
    }

    pub fn empty(stimuli: &Stimuli, channels: usize) -> Self {
        let cells = Self::cells(stimuli);
        Self { products: vec![Matrix::zeros(channels, channels); cells], counts: vec![0.0; cells] }
    }

    /// From the bins of one or more epochs, each with the target that was looked at, if any.
    pub fn of(stimuli: &Stimuli, analyser: &Analyser, epochs: &[(&Matrix, Option<usize>)]) -> Self {
        let mut background = Self::empty(stimuli, epochs[0].0.ncols());
        // Every epoch is scaled to the same power, so that a noisy one does not outweigh the rest.
        let covariances: Vec<Matrix> = epochs.iter().map(|(bins, _)| gram(bins)).collect();
        let mut powers = vec![1.0; epochs.len()];
        for _ in 0..TYLER_STEPS {
            let scaled =
                covariances.iter().zip(&powers).map(|(x, &power)| x * inverse_or_zero(power));
            let precision = gram(&whitener(&mean(scaled)).transpose());
            powers = covariances.iter().map(|x| dot(x.as_slice(), precision.as_slice())).collect();
        }
        let usual = powers.iter().sum::<f64>() / powers.len() as f64;
        for (&(bins, target), power) in epochs.iter().zip(powers) {
            let attended = target.map(|target| (target, 1.0));
            let scale = usual * inverse_or_zero(power);
            background.add(stimuli, analyser, bins, scale, attended.as_slice());
        }
        background
    }

    /// Adds an epoch's bins with their power times `scale`. Bins that hold a response are left
    /// out: `attended` lists targets, each with the chance that it was looked at.
    pub fn add(
        &mut self,
        stimuli: &Stimuli,
        analyser: &Analyser,
        bins: &Matrix,
        scale: f64,
        attended: &[(usize, f64)],
    ) {
        let (width, harmonics) = (cell_width(stimuli), stimuli.families.len() / 2);
        for (bin, frequency) in analyser.bin_frequencies.iter().enumerate() {
            let response = |&(target, chance): &(usize, f64)| {
                let lines = &stimuli.lines[stimuli.lines_of(target)];
                let leaked = lines[..harmonics.min(MASKED_HARMONICS)]
                    .iter()
                    .map(|line| leakage((frequency - line) * analyser.seconds));
                chance * leaked.sum::<f64>()
            };
            let weight = (1.0 - attended.iter().map(response).sum::<f64>()).max(0.0);
            let products = gram(&rows(bins, 2 * bin, 2));
            let (below, beyond) = ((frequency / width) as usize, (frequency / width).fract());
            for (cell, share) in [(below, 1.0 - beyond), (below + 1, beyond)] {
                let sum = self.products[cell].as_mut_slice();
                add_scaled(sum, scale * weight * share, products.as_slice());
                self.counts[cell] += weight * share;
            }
        }
    }

    /// Forgets evenly, as far as it takes to hold no more than the last [`BACKGROUND_SECONDS`] seconds would.
    pub fn forget(&mut self, stimuli: &Stimuli) {
        let bins = BACKGROUND_SECONDS * cell_width(stimuli);
        let held = self.counts.iter().sum::<f64>() / self.counts.len() as f64;
        let kept = (bins / held).min(1.0);
        self.products.iter_mut().for_each(|sum| *sum *= kept);
        self.counts.iter_mut().for_each(|count| *count *= kept);
    }

    /// Only its shape matters, and a scale left to itself would wander out of range in the end.
    pub fn normalise(&mut self) {
        let scale = inverse_or_zero(self.products.iter().map(|sum| sum.trace()).sum());
        self.products.iter_mut().for_each(|sum| *sum *= scale);
    }

    pub fn channels(&self) -> usize {
        self.products[0].nrows()
    }
}
