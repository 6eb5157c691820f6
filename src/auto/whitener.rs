//! Making the background white, across channels and at every frequency.
//!
//! Each step takes the symmetric root. A whitened response then changes only a little when the
//! background does, so what was learned of it stays valid.

use super::analyser::{Analyser, Lines, Spectrum};
use super::background::{Background, cell_width};
use super::constants::*;
use super::density::{Cells, middle};
use super::fourier::Complex;
use super::stimuli::Stimuli;
use crate::linalg::kernels::zeros;
use crate::linalg::{
    Matrix, columns, columns_mut, eigen, gram, inverse_or_zero, product, rows, spectral_map,
};

/// Relative to the largest eigenvalue.
const ROUNDING: f64 = 1e-13;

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
    /// The directions behind them that hold EEG.
    pub directions: Matrix,
    /// The filters of each band, which follow those.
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
            directions: broadband.directions,
            rank: broadband.rank,
            levels,
            floor,
            cell_width: width,
        }
    }

    /// At the `wanted` lines, whose coefficients are given along the columns of `onto`.
    pub fn apply(
        &self,
        wanted: &Lines,
        analyser: &Analyser,
        spectrum: &Spectrum,
        onto: &Matrix,
    ) -> Whitened {
        let (at_bins, at_lines) =
            (self.levels_at(&analyser.bin_frequencies), self.levels_at(&wanted.frequencies));
        let bins = product(&self.levelled(spectrum.bins.clone(), &at_bins), &self.broadband);
        let (limiter, excess) = self.limiter(&bins);
        let bins = self.by_band(&product(&bins, &limiter), &analyser.bin_frequencies, None);
        let count = at_bins.iter().map(|&level| self.share(level)).sum();
        let (adaptation, power) = self.adaptation(&bins, count);

        let grid = product(&spectrum.grid, &product(&self.broadband, &limiter));
        let distinct = self.levelled(wanted.interpolation.apply(&grid), &at_lines);
        let distinct =
            self.by_band(&distinct, &wanted.frequencies, Some(&product(&adaptation, onto)));
        let mut lines = zeros(2 * wanted.list.len(), distinct.ncols());
        for (found, out) in columns(&distinct).zip(columns_mut(&mut lines)) {
            let found = found.as_chunks::<2>().0;
            for (out, line) in out.as_chunks_mut::<2>().0.iter_mut().zip(&wanted.list) {
                let [re, im] = found[line.index];
                let value = Complex::new(re, im * line.sign) * line.rotation;
                *out = [value.re, value.im];
            }
        }
        Whitened {
            seconds: analyser.seconds,
            lines,
            weights: self.weights_at(wanted, &at_lines),
            bins: product(&bins, &adaptation),
            power: power * excess,
        }
    }

    /// How much each line counts.
    pub fn weights(&self, lines: &Lines) -> Vec<f64> {
        self.weights_at(lines, &self.levels_at(&lines.frequencies))
    }

    fn weights_at(&self, lines: &Lines, levels: &[f64]) -> Vec<f64> {
        lines.list.iter().map(|line| line.weight * self.share(levels[line.index])).collect()
    }

    fn levels_at(&self, frequencies: &[f64]) -> Vec<f64> {
        frequencies.iter().map(|f| interpolate(&self.levels, f / self.cell_width)).collect()
    }

    /// The share of the power at a level that is EEG, and not the floor.
    fn share(&self, level: f64) -> f64 {
        level * inverse_or_zero(level + self.floor)
    }

    /// Divides the coefficients of each frequency by the background's amplitude there.
    fn levelled(&self, mut x: Matrix, levels: &[f64]) -> Matrix {
        let scale = |level: &f64| inverse_or_zero((level + self.floor).sqrt());
        let scales: Vec<f64> = levels.iter().map(scale).collect();
        for column in columns_mut(&mut x) {
            for (pair, scale) in column.as_chunks_mut::<2>().0.iter_mut().zip(&scales) {
                *pair = [pair[0] * scale, pair[1] * scale];
            }
        }
        x
    }

    /// A popping electrode or a spike lies in one direction, but each band's filters would turn it
    /// another way, until it filled them all. So it is cut down first. Gives the filters that do
    /// so, and how many times stronger the epoch was before them.
    fn limiter(&self, bins: &Matrix) -> (Matrix, f64) {
        let (values, vectors) = eigen(gram(bins));
        let limit = ARTEFACT * self.median_power(&values);
        let root = |value: f64| if value > limit { (limit / value).sqrt() } else { 1.0 };
        let kept = values.iter().map(|value| value.min(limit)).sum();
        (spectral_map(&values, &vectors, &root), values.iter().sum::<f64>() * inverse_or_zero(kept))
    }

    /// Applies to the coefficients of ascending `frequencies` their bands' filters, and `then` others.
    fn by_band(&self, x: &Matrix, frequencies: &[f64], then: Option<&Matrix>) -> Matrix {
        let band_of =
            |frequency: f64| (frequency / self.cell_width + 0.5) as usize / CELLS_PER_BAND;
        let (mut out, mut start) = (zeros(x.nrows(), then.unwrap_or(x).ncols()), 0);
        for run in frequencies.chunk_by(|&a, &b| band_of(a) == band_of(b)) {
            let filters = &self.bands[band_of(run[0]).min(self.bands.len() - 1)];
            let filters = if let Some(then) = then { &product(filters, then) } else { filters };
            let part = product(&rows(x, start, 2 * run.len()), filters);
            for (found, out) in columns(&part).zip(columns_mut(&mut out)) {
                out[start..][..found.len()].copy_from_slice(found);
            }
            start += part.nrows();
        }
        out
    }

    /// Alpha, muscles and electrodes change from second to second, so each epoch is also whitened
    /// by its own covariance, shrunk towards its median power. Gives the filters, and its mean power.
    fn adaptation(&self, bins: &Matrix, count: f64) -> (Matrix, f64) {
        let (values, vectors) = eigen(gram(bins) * inverse_or_zero(count));
        let power = self.median_power(&values);
        let root = |value: f64| {
            inverse_or_zero((power + OWN_COVARIANCE * (value.max(0.0) - power)).sqrt())
        };
        (spectral_map(&values, &vectors, &root), values.iter().sum::<f64>() / self.rank as f64)
    }

    /// Of an epoch's descending eigenvalues, without those that flat channels or few bins leave at 0.
    fn median_power(&self, values: &[f64]) -> f64 {
        let present = values.iter().take_while(|&&value| value > ROUNDING * values[0]).count();
        middle(&values[..self.rank.min(present).max(1)])
    }
}

fn interpolate(values: &[f64], position: f64) -> f64 {
    let at = |cell: usize| values[cell.min(values.len() - 1)];
    at(position as usize) + (at(position as usize + 1) - at(position as usize)) * position.fract()
}
