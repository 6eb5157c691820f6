//! Making the background white, across channels and at every frequency.
//!
//! Each step takes the symmetric root. A whitened response then changes only a little when the
//! background does, so what was learned of it stays valid.

use super::analyser::{Analyser, Line, Lines, Spectrum};
use super::background::{Background, cell_width};
use super::density::{Cells, median, spectral_map};
use super::fourier::Complex;
use super::stimuli::Stimuli;
use crate::linalg::kernels::{add_mixture, zeros};
use crate::linalg::{Matrix, columns, columns_mut, eigen, gram, inverse_or_zero, product, rows};

/// Cells that share a spatial whitener.
const CELLS_PER_BAND: usize = 3;
/// White noise is assumed at this share of the power at the flicker's frequencies.
const FLOOR: f64 = 0.1;
/// The weight of an epoch's own covariance, beside the background's.
const OWN_COVARIANCE: f64 = 0.5;

/// An epoch in units of its background, whose coefficients have variance 1.
pub struct Whitened {
    pub seconds: f64,
    /// The coefficient of every line, with its phase referred to the flicker's.
    pub lines: Matrix,
    /// How much each line counts, from 0 to 1.
    pub weights: Vec<f64>,
    pub bins: Matrix,
    /// How much stronger this epoch was than the background.
    pub power: f64,
}

/// Whitens the spectra of one background.
#[derive(Debug, Clone)]
pub struct Whitener {
    /// The filters that whiten all frequencies together.
    pub broadband: Matrix,
    /// The spatial covariance that a response is expected to have once whitened. Its trace is 1.
    pub prior_covariance: Matrix,
    /// The filters of each band.
    bands: Vec<Matrix>,
    /// The power in each cell behind the broadband filters.
    levels: Vec<f64>,
    /// Power that is assumed everywhere, lest what a recording's own filters removed be blown up.
    floor: f64,
    cell_width: f64,
    rank: usize,
}

impl Whitener {
    pub fn new(stimuli: &Stimuli, background: &Background) -> Self {
        let cells = Cells::new(background);
        let width = cell_width(stimuli);
        let floor_of = |levels: &[f64]| {
            let at_flicker = stimuli.frequencies.iter().map(|f| interpolate(levels, f / width));
            FLOOR * at_flicker.sum::<f64>() / stimuli.targets() as f64
        };

        // A first pass finds each cell's power, so that in the second no frequency dominates.
        let rough = cells.levels(&cells.broadband(&vec![1.0; background.counts.len()]));
        let floor = floor_of(&rough);
        let weights: Vec<f64> = rough.iter().map(|level| inverse_or_zero(level + floor)).collect();
        let broadband = cells.broadband(&weights);
        let levels = cells.levels(&broadband);
        let floor = floor_of(&levels);

        let centres = (0..levels.len()).step_by(CELLS_PER_BAND);
        Self {
            bands: centres.map(|cell| cells.band(cell + 1, &broadband, floor)).collect(),
            broadband: broadband.filters,
            prior_covariance: broadband.prior_covariance,
            rank: broadband.rank,
            levels,
            floor,
            cell_width: width,
        }
    }

    /// At the lines of all targets.
    pub fn apply(&self, analyser: &Analyser, spectrum: &Spectrum) -> Whitened {
        self.apply_at(&analyser.lines, analyser, spectrum)
    }

    pub fn apply_at(&self, wanted: &Lines, analyser: &Analyser, spectrum: &Spectrum) -> Whitened {
        let bins = self.by_band(&spectrum.bins, &analyser.bin_frequencies);
        let count = analyser.bin_frequencies.iter().map(|&frequency| self.share(frequency)).sum();
        let (adaptation, power) = self.adaptation(&bins, count);

        let distinct = self.by_band(&wanted.transform.apply(&spectrum.window), &wanted.frequencies);
        let distinct = product(&distinct, &adaptation);
        let mut lines = zeros(2 * wanted.list.len(), distinct.ncols());
        for (found, out) in columns(&distinct).zip(columns_mut(&mut lines)) {
            let found = found.as_chunks::<2>().0;
            for (out, line) in out.as_chunks_mut::<2>().0.iter_mut().zip(&wanted.list) {
                let [re, im] = found[line.index];
                let value = Complex::new(re, im * line.sign) * line.rotation;
                *out = [value.re, value.im];
            }
        }
        let weight = |line: &Line| line.weight * self.share(wanted.frequencies[line.index]);
        Whitened {
            seconds: analyser.seconds,
            lines,
            weights: wanted.list.iter().map(weight).collect(),
            bins: product(&bins, &adaptation),
            power,
        }
    }

    /// The share of the power at a frequency that is EEG, and not the floor.
    fn share(&self, frequency: f64) -> f64 {
        let level = interpolate(&self.levels, frequency / self.cell_width);
        level * inverse_or_zero(level + self.floor)
    }

    /// Applies to the coefficients of ascending `frequencies` their bands' filters and their levels.
    fn by_band(&self, x: &Matrix, frequencies: &[f64]) -> Matrix {
        let band_of =
            |frequency: f64| (frequency / self.cell_width + 0.5) as usize / CELLS_PER_BAND;
        let scale = |frequency: &f64| {
            let level = interpolate(&self.levels, frequency / self.cell_width);
            inverse_or_zero((level + self.floor).sqrt())
        };
        let scales: Vec<f64> = frequencies.iter().map(scale).collect();
        let (mut out, mut start) = (zeros(x.nrows(), x.ncols()), 0);
        for run in frequencies.chunk_by(|&a, &b| band_of(a) == band_of(b)) {
            let filters = &self.bands[band_of(run[0]).min(self.bands.len() - 1)];
            let part = rows(x, start, 2 * run.len());
            for (channel, weights) in columns(filters).enumerate() {
                let target = &mut out.as_mut_slice()[channel * x.nrows() + start..][..part.nrows()];
                add_mixture(target, part.as_slice(), weights);
            }
            start += part.nrows();
        }
        for column in columns_mut(&mut out) {
            for (pair, scale) in column.as_chunks_mut::<2>().0.iter_mut().zip(&scales) {
                *pair = [pair[0] * scale, pair[1] * scale];
            }
        }
        out
    }

    /// Alpha, muscles and electrodes change from second to second, so each epoch is also whitened
    /// by its own covariance, shrunk towards its median power. Gives the filters, and its mean power.
    fn adaptation(&self, bins: &Matrix, count: f64) -> (Matrix, f64) {
        let (values, vectors) = eigen(gram(bins) * inverse_or_zero(count));
        let power = median(&values[..self.rank.min(bins.nrows()).max(1)]);
        let root = |value: f64| inverse_or_zero((power + OWN_COVARIANCE * (value - power)).sqrt());
        (spectral_map(&values, &vectors, root), values.iter().sum::<f64>() / self.rank as f64)
    }
}

fn interpolate(values: &[f64], position: f64) -> f64 {
    let below = (position as usize).min(values.len() - 2);
    values[below] + (values[below + 1] - values[below]) * (position - below as f64).min(1.0)
}
