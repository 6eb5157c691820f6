//! Running a bank of recursive filters, in loops tuned like those of [`crate::linalg::kernels`].

use wide::f64x2;

use crate::linalg::kernels::{Pair, load, unrolled, zeros};
use crate::linalg::{Matrix, inverse_or_zero};

/// The second-order section `(1 - z^-2) / (1 + a1 z^-1 + a2 z^-2)`, as `[a1, a2]`.
pub type Section = [f64; 2];

/// A designed filter. It stays in second-order sections: as one polynomial, the first band would
/// already be unstable at 500 Hz.
#[derive(Debug, Clone)]
pub struct BandPass {
    pub sections: Vec<Section>,
    pub gain: f64,
    /// Samples by which each end of an epoch is extended.
    pub padding: usize,
}

/// A recursion cannot be vectorised along time, so this many pairs of channels go side by side.
/// Fewer would take as long, waiting for each sample's predecessor.
const LANES: usize = 5;

/// One sample of each of those channels.
type Frame = [Pair; LANES];

/// `x` behind each filter, run forwards and then backwards. Each end is first extended by its point
/// reflection, as far as the length of `x` allows. The way back ends at row `from`, and leaves
/// zeros before it, where nobody looks.
pub fn filter_both_ways(bank: &[BandPass], x: &Matrix, from: usize) -> Vec<Matrix> {
    let length = x.nrows();
    let padding_of = |band: &BandPass| band.padding.min(length - 1);
    let widest = bank.iter().map(padding_of).max().unwrap_or(0);
    let mut outputs: Vec<Matrix> = bank.iter().map(|_| zeros(length, x.ncols())).collect();
    let mut extended = vec![[[0.0; 2]; LANES]; length + 2 * widest];
    let mut frames = Vec::with_capacity(extended.len());

    let group_size = 2 * LANES * length;
    for (group, channels) in x.as_slice().chunks(group_size).enumerate() {
        interleave(channels, &mut extended[widest..][..length]);
        let (first, last) = (widest, widest + length - 1);
        for offset in 1..=widest {
            extended[first - offset] = reflected(&extended[first + offset], &extended[first]);
            extended[last + offset] = reflected(&extended[last - offset], &extended[last]);
        }

        for (band, output) in bank.iter().zip(&mut outputs) {
            let padding = padding_of(band);
            frames.clear();
            frames.extend_from_slice(&extended[first - padding..=last + padding]);
            band.sections.iter().for_each(|&section| run_section(frames.iter_mut(), section));
            let wanted = &mut frames[padding + from..];
            band.sections.iter().for_each(|&section| run_section(wanted.iter_mut().rev(), section));

            let channels = &mut output.as_mut_slice()[group * group_size..][..channels.len()];
            separate(&wanted[..length - from], band.gain * band.gain, channels, length);
        }
    }
    outputs
}

/// Deals consecutive channels into the lanes. One that is left over fills both halves of its lane.
fn interleave(channels: &[f64], frames: &mut [Frame]) {
    let length = frames.len();
    for (lane, two) in (0..LANES).zip(channels.chunks(2 * length)) {
        let (a, b) = (&two[..length], &two[two.len() - length..][..length]);
        for t in 0..length {
            frames[t][lane] = [a[t], b[t]];
        }
    }
}

/// Ends each of the consecutive channels with its part of the frames, times `gain`.
fn separate(frames: &[Frame], gain: f64, channels: &mut [f64], length: usize) {
    let (blocks, rest) = frames.as_chunks::<4>();
    let gains = f64x2::splat(gain);
    for (index, channel) in (0..2 * LANES).zip(channels.chunks_exact_mut(length)) {
        let own = |frame: &Frame| frame.as_flattened()[index];
        let (pairs, end) = channel[length - frames.len()..].split_at_mut(4 * blocks.len());
        let pairs = &mut pairs.as_chunks_mut::<2>().0.as_chunks_mut::<2>().0[..blocks.len()];
        for t in 0..blocks.len() {
            unrolled!(for i in 0..2 {
                let pair = [own(&blocks[t][2 * i]), own(&blocks[t][2 * i + 1])];
                pairs[t][i] = (load(&pair) * gains).to_array();
            });
        }
        end.iter_mut().zip(rest).for_each(|(sample, frame)| *sample = gain * own(frame));
    }
}

#[inline(always)]
fn reflected(frame: &Frame, centre: &Frame) -> Frame {
    let mut out = *frame;
    unrolled!(for i in 0..LANES {
        out[i] = (load(&centre[i]) * 2.0 - load(&frame[i])).to_array()
    });
    out
}

/// Direct form II, whose two states per channel stay in registers. It starts in the steady state
/// of the first frame, where a band-pass puts out zero.
#[inline(never)]
fn run_section<'a>(mut frames: impl Iterator<Item = &'a mut Frame>, [a1, a2]: Section) {
    let Some(first) = frames.next() else { return };
    let (mut even, steady_gain) = ([f64x2::ZERO; LANES], inverse_or_zero(1.0 + a1 + a2));
    unrolled!(for i in 0..LANES {
        even[i] = load(&std::mem::take(&mut first[i])) * steady_gain
    });
    let (mut odd, a1, a2) = (even, f64x2::splat(a1), f64x2::splat(a2));
    // The two states take turns at being the earlier one, so neither is ever copied.
    macro_rules! step {
        ($earlier:ident, $previous:ident) => {
            let Some(frame) = frames.next() else { return };
            unrolled!(for i in 0..LANES {
                let state = (load(&frame[i]) - a2 * $earlier[i]) - a1 * $previous[i];
                frame[i] = (state - $earlier[i]).to_array();
                $earlier[i] = state;
            });
        };
    }
    loop {
        step!(even, odd);
        step!(odd, even);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::linalg::{columns, random, vector};

    #[test]
    fn a_channel_is_filtered_alike_in_any_lane_and_any_bank() {
        let sections = vec![[-1.2, 0.5], [0.3, 0.4]];
        let bank =
            [12, 5, 99].map(|padding| BandPass { sections: sections.clone(), gain: 0.3, padding });
        for channels in 1..24 {
            let x = random(40 + channels, channels, 4);
            for (band, output) in bank.chunks(1).zip(filter_both_ways(&bank, &x, 3)) {
                for (together, alone) in columns(&output).zip(columns(&x)) {
                    assert_eq!(together, filter_both_ways(band, &vector(alone), 3)[0].as_slice());
                }
            }
        }
    }
}
