//! The EEG as the search wants it: few channels, a modest rate, no drift or hum, and no bursts.

use super::MarkedEeg;
use crate::diagnostics::cleaning::{moving_mean, without_hum};
use crate::diagnostics::{scalp_position, typical};
use crate::error::Result;
use crate::limits;
use crate::linalg::{Matrix, RANK_CUT, columns, columns_mut, eigen, gram, product, rows};

/// Faster recordings are averaged down to between this rate and twice as much.
const LEAST_RATE: f64 = 200.0;
/// More channels than this would cost more in chance than they add in signal.
const MOST_CHANNELS: usize = 12;
/// A second with more than this multiple of the usual power is scaled down to it.
const BURST: f64 = 1.5;

pub struct Signal {
    /// Uncorrelated mixtures of the channels.
    data: Matrix,
    pub rate: f64,
    /// Samples of the recording in each of these.
    step: usize,
}

impl Signal {
    /// `None` if no channel varies.
    pub fn new(eeg: MarkedEeg) -> Result<Option<Self>> {
        let step = ((eeg.sample_rate / LEAST_RATE) as usize).max(1);
        let rate = eeg.sample_rate / step as f64;
        let (mut values, mut count) = (Vec::new(), 0);
        let chosen = posterior(eeg.names);
        for &index in &chosen {
            let changes = without_hum(changes(&(eeg.channel)(index), step, eeg.gaps), rate);
            if values.is_empty() {
                limits::room_for(4.0 * chosen.len() as f64 * changes.len() as f64)?;
            }
            let norm = changes.iter().map(|x| x * x).sum::<f64>().sqrt();
            if norm.is_normal() {
                values.extend(changes.iter().map(|x| x / norm));
                count += 1;
            }
        }
        let mixed = (count > 0).then(|| Matrix::from_vec(values.len() / count, count, values));
        Ok(mixed.map(|data| Self { data: without_bursts(components(&data), rate), rate, step }))
    }

    pub fn len(&self) -> usize {
        self.data.nrows()
    }

    /// The index here of one of the recording's samples.
    pub fn index_of(&self, sample: usize) -> usize {
        sample.saturating_add(self.step / 2) / self.step
    }

    /// So many samples from `start` on, if the recording holds them.
    pub fn piece(&self, start: usize, length: usize) -> Option<Matrix> {
        (start + length <= self.len()).then(|| rows(&self.data, start, length))
    }
}

/// The channels nearest to the back of the head, or all if their names do not tell.
fn posterior(names: &[String]) -> Vec<usize> {
    let place = |(index, name): (usize, &String)| Some((index, scalp_position(name)?[1]));
    let mut placed: Vec<_> = names.iter().enumerate().filter_map(place).collect();
    if placed.len() < MOST_CHANNELS {
        return (0..names.len()).collect();
    }
    placed.sort_by(|a, b| a.1.total_cmp(&b.1));
    placed[..MOST_CHANNELS].iter().map(|&(index, _)| index).collect()
}

/// The differences between sums of `step` samples, which lack the drift and have a flatter
/// spectrum. They are 0 across a gap or a missing sample.
fn changes(samples: &[f64], step: usize, gaps: &[usize]) -> Vec<f64> {
    let sums: Vec<f64> = samples.chunks_exact(step).map(|part| part.iter().sum()).collect();
    let change = |index: usize| sums[index] - sums[index.saturating_sub(1)];
    let mut changes: Vec<f64> =
        (0..sums.len()).map(change).map(|x| if x.is_finite() { x } else { 0.0 }).collect();
    for index in gaps.iter().flat_map(|gap| [gap / step, gap.div_ceil(step)]) {
        if let Some(change) = changes.get_mut(index) {
            *change = 0.0;
        }
    }
    changes
}

/// The leading principal components, each with the same power.
fn components(data: &Matrix) -> Matrix {
    let (powers, axes) = eigen(gram(data));
    let rank = powers.iter().filter(|&&power| power > 10.0 * RANK_CUT * powers[0]).count();
    let scaled = |channel, axis| axes[(channel, axis)] / f64::sqrt(powers[axis]);
    product(data, &Matrix::from_fn(data.ncols(), rank.clamp(1, MOST_CHANNELS), scaled))
}

fn without_bursts(mut data: Matrix, rate: f64) -> Matrix {
    let mut excess = vec![0.0; data.nrows()];
    for column in columns(&data) {
        let powers = moving_mean(column.iter().map(|x| x * x), rate);
        // A channel that is silent half of the time has no median to speak of.
        let usual = typical(powers.iter().copied()).max(0.01 / data.nrows() as f64);
        for (excess, power) in excess.iter_mut().zip(powers) {
            *excess += power / (usual * BURST * data.ncols() as f64);
        }
    }
    for column in columns_mut(&mut data) {
        column.iter_mut().zip(&excess).for_each(|(x, excess)| *x /= excess.max(1.0).sqrt());
    }
    data
}
