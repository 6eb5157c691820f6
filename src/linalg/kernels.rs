//! The tuned loops, where nearly all time is spent. Everything else is written for the reader.
//!
//! wasm SIMD holds two `f64` in a register and has no fused multiply-add, so each loop keeps
//! several independent sums in flight to hide the latency of addition.

use std::array::from_fn;

use wide::f64x2;

use super::{Matrix, columns, columns_mut};

/// Column `index` of `x`.
#[inline]
pub fn column(x: &Matrix, index: usize) -> &[f64] {
    &x.as_slice()[index * x.nrows()..][..x.nrows()]
}

/// The sum of `values`.
pub fn sum(values: &[f64]) -> f64 {
    let (quads, rest) = values.as_chunks::<4>();
    let sums = quads.iter().fold([0.0; 4], |sums, quad| from_fn(|lane| sums[lane] + quad[lane]));
    sums.iter().chain(rest).sum()
}

/// The inner product of two slices of one length.
#[inline]
pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    debug_assert_eq!(a.len(), b.len());
    let ((a_blocks, a_rest), (b_blocks, b_rest)) = (a.as_chunks::<8>(), b.as_chunks::<8>());
    let mut sums = [f64x2::ZERO; 4];
    for (a, b) in a_blocks.iter().zip(b_blocks) {
        for (i, sum) in sums.iter_mut().enumerate() {
            *sum += f64x2::from_array([a[2 * i], a[2 * i + 1]])
                * f64x2::from_array([b[2 * i], b[2 * i + 1]]);
        }
    }
    let total = ((sums[0] + sums[1]) + (sums[2] + sums[3])).reduce_add();
    a_rest.iter().zip(b_rest).fold(total, |total, (a, b)| total + a * b)
}

/// `target += scale * source`.
#[inline]
pub fn add_scaled(target: &mut [f64], scale: f64, source: &[f64]) {
    debug_assert_eq!(target.len(), source.len());
    target.iter_mut().zip(source).for_each(|(target, source)| *target += scale * source);
}

/// `a' b`: the inner product of every column of `a` with every column of `b`.
pub fn cross(a: &Matrix, b: &Matrix) -> Matrix {
    inner_products(a, b, false)
}

/// `x' x`, at half the cost of [`cross`].
pub fn gram(x: &Matrix) -> Matrix {
    let mut upper = inner_products(x, x, true);
    upper.fill_lower_triangle_with_upper_triangle();
    upper
}

fn inner_products(a: &Matrix, b: &Matrix, upper_only: bool) -> Matrix {
    assert_eq!(a.nrows(), b.nrows());
    let mut out = Matrix::zeros(a.ncols(), b.ncols());
    for (j, width) in tiles(b.ncols()) {
        for (i, height) in tiles(a.ncols()).take_while(|&(i, _)| !upper_only || i <= j) {
            let fill = match (height, width) {
                (3, 3) => fill_tile::<3, 3>,
                (3, 2) => fill_tile::<3, 2>,
                (3, _) => fill_tile::<3, 1>,
                (2, 3) => fill_tile::<2, 3>,
                (2, 2) => fill_tile::<2, 2>,
                (2, _) => fill_tile::<2, 1>,
                (_, 3) => fill_tile::<1, 3>,
                (_, 2) => fill_tile::<1, 2>,
                _ => fill_tile::<1, 1>,
            };
            fill(&mut out, a, b, i, j);
        }
    }
    out
}

/// The start and size of each tile. Three by three is the most that fits sixteen registers.
fn tiles(count: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..count.div_ceil(3)).map(move |tile| (3 * tile, (count - 3 * tile).min(3)))
}

fn fill_tile<const H: usize, const W: usize>(
    out: &mut Matrix,
    a: &Matrix,
    b: &Matrix,
    i: usize,
    j: usize,
) {
    let pairs = a.nrows() / 2;
    let left: [_; H] = from_fn(|row| &column(a, i + row).as_chunks::<2>().0[..pairs]);
    let right: [_; W] = from_fn(|col| &column(b, j + col).as_chunks::<2>().0[..pairs]);
    let mut sums = [[f64x2::ZERO; H]; W];
    for pair in 0..pairs {
        for (sums, right) in sums.iter_mut().zip(right) {
            for (sum, left) in sums.iter_mut().zip(left) {
                *sum += f64x2::from_array(left[pair]) * f64x2::from_array(right[pair]);
            }
        }
    }
    let odd = |x: &Matrix, index| column(x, index).get(2 * pairs).copied().unwrap_or(0.0);
    for (col, sums) in sums.iter().enumerate() {
        for (row, sum) in sums.iter().enumerate() {
            out[(i + row, j + col)] = sum.reduce_add() + odd(a, i + row) * odd(b, j + col);
        }
    }
}

/// `x w`: each column of `w` mixes the columns of `x`.
pub fn product(x: &Matrix, w: &Matrix) -> Matrix {
    assert_eq!(x.ncols(), w.nrows());
    let mut out = Matrix::zeros(x.nrows(), w.ncols());
    for (mixed, weights) in columns_mut(&mut out).zip(columns(w)) {
        add_mixture(mixed, x.as_slice(), weights);
    }
    out
}

/// Adds to `target` each of the consecutive `sources` of its own length, times its weight.
pub fn add_mixture(target: &mut [f64], sources: &[f64], weights: &[f64]) {
    let length = target.len();
    let source = |index: usize| &sources[index * length..][..length];
    let (quads, rest) = weights.as_chunks::<4>();
    // Four sources at a time, to load and store the target less often.
    for (quad, &[wa, wb, wc, wd]) in quads.iter().enumerate() {
        let [a, b, c, d] = from_fn(|index| source(4 * quad + index));
        for t in 0..length {
            target[t] += (wa * a[t] + wb * b[t]) + (wc * c[t] + wd * d[t]);
        }
    }
    for (index, &weight) in rest.iter().enumerate() {
        add_scaled(target, weight, source(4 * quads.len() + index));
    }
}

/// The second-order section `(1 - z^-2) / (1 + a1 z^-1 + a2 z^-2)`, as `[a1, a2]`.
pub type Section = [f64; 2];

/// Runs every column of `x` through the sections forwards and then backwards, and scales it by
/// `gain`. Each end is first extended by its point reflection over `padding < x.nrows()` samples.
pub fn filter_both_ways(x: &Matrix, sections: &[Section], gain: f64, padding: usize) -> Matrix {
    let mut out = x.clone();
    // A recursion cannot be vectorised along time, so up to ten channels go side by side.
    for group in out.as_mut_slice().chunks_mut(10 * x.nrows()) {
        let filter = match group.len() / x.nrows() {
            ..=4 => filter_group::<2>,
            5..=8 => filter_group::<4>,
            _ => filter_group::<5>,
        };
        filter(group, x.nrows(), sections, gain, padding);
    }
    out
}

fn filter_group<const N: usize>(
    group: &mut [f64],
    length: usize,
    sections: &[Section],
    gain: f64,
    padding: usize,
) {
    let mut frames = vec![[[0.0; 2]; N]; length + 2 * padding];
    for (lane, channel) in group.chunks_exact(length).enumerate() {
        for (frame, &value) in frames[padding..].iter_mut().zip(channel) {
            frame.as_flattened_mut()[lane] = value;
        }
    }
    let combine = |a: [[f64; 2]; N], scale: f64, b: [[f64; 2]; N]| {
        from_fn(|pair| (f64x2::from_array(a[pair]) * scale - f64x2::from_array(b[pair])).to_array())
    };
    let (first, last) = (padding, padding + length - 1);
    for offset in 1..=padding {
        frames[first - offset] = combine(frames[first], 2.0, frames[first + offset]);
        frames[last + offset] = combine(frames[last], 2.0, frames[last - offset]);
    }

    for _direction in 0..2 {
        // For a band-pass, this equals starting from the steady state of the first sample.
        let origin = frames[0];
        frames.iter_mut().for_each(|frame| *frame = combine(*frame, 1.0, origin));
        sections.iter().for_each(|&section| run_section(&mut frames, section));
        frames.reverse();
    }

    for (lane, channel) in group.chunks_exact_mut(length).enumerate() {
        for (frame, value) in frames[padding..].iter().zip(channel) {
            *value = gain * frame.as_flattened()[lane];
        }
    }
}

/// Direct form II, whose two states per channel stay in registers.
fn run_section<const N: usize>(frames: &mut [[[f64; 2]; N]], [a1, a2]: Section) {
    let (a1, a2) = (f64x2::splat(a1), f64x2::splat(a2));
    let mut states = [(f64x2::ZERO, f64x2::ZERO); N];
    for frame in frames {
        for (pair, (previous, earlier)) in frame.iter_mut().zip(&mut states) {
            let state = (f64x2::from_array(*pair) - a2 * *earlier) - a1 * *previous;
            *pair = (state - *earlier).to_array();
            (*previous, *earlier) = (state, *previous);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::linalg::{random, vector};

    #[test]
    fn products_match_nalgebra_at_every_tile_edge() {
        for (rows, left, right) in
            (1..12).flat_map(|r| (1..8).flat_map(move |a| (1..8).map(move |b| (r, a, b))))
        {
            let (a, b, w) = (random(rows, left, 1), random(rows, right, 2), random(left, right, 3));
            assert!((cross(&a, &b) - a.tr_mul(&b)).amax() < 1e-13);
            assert!((gram(&a) - a.tr_mul(&a)).amax() < 1e-13);
            assert!((product(&a, &w) - &a * &w).amax() < 1e-13);
            assert!((dot(a.as_slice(), a.as_slice()) - a.norm_squared()).abs() < 1e-13);
            assert!((sum(a.as_slice()) - a.sum()).abs() < 1e-13);
        }
    }

    #[test]
    fn a_channel_is_filtered_alike_in_any_lane() {
        let filter = |x: &Matrix| filter_both_ways(x, &[[-1.2, 0.5], [0.3, 0.4]], 0.1, 12);
        for channels in 1..24 {
            let x = random(40, channels, 4);
            for (together, alone) in columns(&filter(&x)).zip(columns(&x)) {
                assert_eq!(together, filter(&vector(alone)).as_slice());
            }
        }
    }
}
