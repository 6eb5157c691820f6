//! The tuned loops, where nearly all time is spent. Everything else is written for the reader.
//!
//! wasm SIMD holds two `f64` in a register and has no fused multiply-add, so each loop keeps
//! several independent sums in flight to hide the latency of addition. The crate is compiled for
//! size, which neither vectorises nor unrolls, so these loops spell out both.

use wide::f64x2;

use super::{Matrix, columns, columns_mut};

/// `for $i in 0..$count` for a constant count of at most 5, written out so that the small arrays
/// it indexes can live in registers.
macro_rules! unrolled {
    (for $i:ident in 0..$count:tt $body:block) => {
        unrolled!(@ $i, $count, $body, 0 1 2 3 4)
    };
    (@ $i:ident, $count:tt, $body:block, $($index:literal)*) => {
        $(if let Some($i) = ($index < $count).then_some($index) $body)*
    };
}

type Pair = [f64; 2];

#[inline(always)]
fn load(pair: &Pair) -> f64x2 {
    f64x2::from_array(*pair)
}

/// `values` in pairs, and the one that may be left over or else 0.
#[inline(always)]
fn pairs(values: &[f64]) -> (&[Pair], f64) {
    let (pairs, rest) = values.as_chunks();
    (pairs, if let [last] = rest { *last } else { 0.0 })
}

/// Column `index` of `x`.
#[inline(always)]
pub fn column(x: &Matrix, index: usize) -> &[f64] {
    &x.as_slice()[index * x.nrows()..][..x.nrows()]
}

/// The sum of `values`.
pub fn sum(values: &[f64]) -> f64 {
    let (pairs, odd) = pairs(values);
    let (blocks, rest) = pairs.as_chunks::<2>();
    let mut sums = [rest.first().map_or(f64x2::ZERO, load), f64x2::ZERO];
    for block in blocks {
        unrolled!(for i in 0..2 {
            sums[i] += load(&block[i])
        });
    }
    (sums[0] + sums[1]).reduce_add() + odd
}

/// The inner product of two slices of one length.
#[inline(never)]
pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    let ((a, a_odd), (b, b_odd)) = (pairs(a), pairs(&b[..a.len()]));
    let ((a_blocks, a_rest), (b_blocks, b_rest)) = (a.as_chunks::<4>(), b.as_chunks::<4>());
    let mut sums = [f64x2::ZERO; 4];
    for block in 0..a_blocks.len() {
        unrolled!(for i in 0..4 {
            sums[i] += load(&a_blocks[block][i]) * load(&b_blocks[block][i])
        });
    }
    for i in 0..a_rest.len() {
        sums[0] += load(&a_rest[i]) * load(&b_rest[i]);
    }
    ((sums[0] + sums[1]) + (sums[2] + sums[3])).reduce_add() + a_odd * b_odd
}

/// `target += offset`.
pub fn shift(target: &mut [f64], offset: f64) {
    let (pairs, rest) = target.as_chunks_mut();
    for pair in pairs {
        *pair = (load(pair) + offset).to_array();
    }
    if let [last] = rest {
        *last += offset;
    }
}

/// `target += scale * source`.
#[inline(never)]
pub fn add_scaled(target: &mut [f64], scale: f64, source: &[f64]) {
    add_weighted::<1>(target, source, &[scale]);
}

/// Adds to `target` each of the consecutive `sources` of its own length, times its weight.
#[inline(never)]
pub fn add_mixture(target: &mut [f64], sources: &[f64], weights: &[f64]) {
    // Several sources at a time, to load and store the target less often.
    let (groups, rest) = weights.as_chunks::<5>();
    let mut start = 0;
    for weights in groups {
        add_weighted(target, &sources[start..], weights);
        start += 5 * target.len();
    }
    match *rest {
        [a] => add_scaled(target, a, &sources[start..]),
        [a, b] => add_weighted(target, &sources[start..], &[a, b]),
        [a, b, c] => add_weighted(target, &sources[start..], &[a, b, c]),
        [a, b, c, d] => add_weighted(target, &sources[start..], &[a, b, c, d]),
        _ => {}
    }
}

#[inline(always)]
fn add_weighted<const N: usize>(target: &mut [f64], sources: &[f64], weights: &[f64; N]) {
    let length = target.len();
    let (target, rest) = target.as_chunks_mut();
    let (mut parts, mut scales, mut odd) = ([&[][..]; N], [f64x2::ZERO; N], 0.0);
    unrolled!(for i in 0..N {
        let (source, last) = pairs(&sources[i * length..][..length]);
        (parts[i], scales[i]) = (source, f64x2::splat(weights[i]));
        odd += weights[i] * last;
    });
    for t in 0..length / 2 {
        let mut sum = load(&target[t]);
        unrolled!(for i in 0..N {
            sum += scales[i] * load(&parts[i][t])
        });
        target[t] = sum.to_array();
    }
    if let [last] = rest {
        *last += odd;
    }
}

/// `x w`: each column of `w` mixes the columns of `x`.
pub fn product(x: &Matrix, w: &Matrix) -> Matrix {
    assert!(x.ncols() == w.nrows());
    let mut out = zeros(x.nrows(), w.ncols());
    for (mixed, weights) in columns_mut(&mut out).zip(columns(w)) {
        add_mixture(mixed, x.as_slice(), weights);
    }
    out
}

/// `a' b`: the inner product of every column of `a` with every column of `b`.
pub fn cross(a: &Matrix, b: &Matrix) -> Matrix {
    inner_products(a, b, false)
}

/// `x' x`, at half the cost of [`cross`].
pub fn gram(x: &Matrix) -> Matrix {
    let (mut out, size) = (inner_products(x, x, true), x.ncols());
    let values = out.as_mut_slice();
    for j in 0..size {
        for i in 0..j {
            values[i * size + j] = values[j * size + i];
        }
    }
    out
}

/// The allocator clears memory faster than nalgebra's loop does.
fn zeros(rows: usize, columns: usize) -> Matrix {
    Matrix::from_vec(rows, columns, vec![0.0; rows * columns])
}

fn inner_products(a: &Matrix, b: &Matrix, upper_only: bool) -> Matrix {
    assert!(a.nrows() == b.nrows());
    let (length, height, width) = (a.nrows(), a.ncols(), b.ncols());
    let mut out = zeros(height, width);
    // Larger tiles than three by two columns spill their sums out of the sixteen registers.
    for j in (0..width.div_ceil(2)).map(|tile| 2 * tile) {
        let rows = if upper_only { height.min(j + 2) } else { height };
        for i in (0..rows.div_ceil(3)).map(|tile| 3 * tile) {
            let fill = match (rows - i, width - j) {
                (1, 1) => fill_tile::<1, 1>,
                (1, _) => fill_tile::<1, 2>,
                (2, 1) => fill_tile::<2, 1>,
                (2, _) => fill_tile::<2, 2>,
                (_, 1) => fill_tile::<3, 1>,
                _ => fill_tile::<3, 2>,
            };
            let corner = &mut out.as_mut_slice()[j * height + i..];
            fill(corner, height, &a.as_slice()[i * length..], &b.as_slice()[j * length..], length);
        }
    }
    out
}

/// The inner products of the first `H` columns of `a` with the first `W` of `b`.
fn fill_tile<const H: usize, const W: usize>(
    out: &mut [f64],
    stride: usize,
    a: &[f64],
    b: &[f64],
    length: usize,
) {
    let (mut left, mut right) = ([&a[..0]; H], [&b[..0]; W]);
    unrolled!(for i in 0..H {
        left[i] = &a[i * length..][..length]
    });
    unrolled!(for j in 0..W {
        right[j] = &b[j * length..][..length]
    });
    let mut sums = [[f64x2::ZERO; H]; W];
    for t in 0..length / 4 {
        unrolled!(for half in 0..2 {
            let pair = |column: &[f64]| {
                let quad = &column.as_chunks::<4>().0[t];
                load(&[quad[2 * half], quad[2 * half + 1]])
            };
            unrolled!(for j in 0..W {
                unrolled!(for i in 0..H {
                    sums[j][i] += pair(left[i]) * pair(right[j])
                });
            });
        });
    }
    unrolled!(for j in 0..W {
        unrolled!(for i in 0..H {
            out[j * stride + i] = sums[j][i].reduce_add()
        });
    });
    for t in length / 4 * 4..length {
        unrolled!(for j in 0..W {
            unrolled!(for i in 0..H {
                out[j * stride + i] += left[i][t] * right[j][t]
            });
        });
    }
}

/// The second-order section `(1 - z^-2) / (1 + a1 z^-1 + a2 z^-2)`, as `[a1, a2]`.
pub type Section = [f64; 2];

/// A recursion cannot be vectorised along time, so this many pairs of channels go side by side.
/// Fewer would take as long, waiting for each sample's predecessor.
const LANES: usize = 5;

/// One sample of each of those channels.
type Frame = [Pair; LANES];

/// Runs every column of `x` through the sections forwards and then backwards, and scales it by
/// `gain`. Each end is first extended by its point reflection over `padding < x.nrows()` samples.
pub fn filter_both_ways(x: &Matrix, sections: &[Section], gain: f64, padding: usize) -> Matrix {
    let (mut out, length) = (x.clone(), x.nrows());
    let mut frames: Vec<Frame> = vec![[[0.0; 2]; LANES]; length + 2 * padding];
    for group in out.as_mut_slice().chunks_mut(2 * LANES * length) {
        for (lane, channel) in group.chunks_exact(length).enumerate() {
            let frames = &mut frames[padding..][..length];
            for t in 0..length {
                frames[t].as_flattened_mut()[lane] = channel[t];
            }
        }
        let (first, last) = (padding, padding + length - 1);
        for offset in 1..=padding {
            frames[first - offset] = scaled_less(&frames[first], 2.0, &frames[first + offset]);
            frames[last + offset] = scaled_less(&frames[last], 2.0, &frames[last - offset]);
        }

        // For a band-pass, taking off the first sample equals starting from its steady state.
        rebase(&mut frames, 0);
        sections.iter().for_each(|&section| run_section(frames.iter_mut(), section));
        rebase(&mut frames, last + padding);
        sections.iter().for_each(|&section| run_section(frames.iter_mut().rev(), section));

        for (lane, channel) in group.chunks_exact_mut(length).enumerate() {
            let frames = &frames[padding..][..length];
            for t in 0..length {
                channel[t] = gain * frames[t].as_flattened()[lane];
            }
        }
    }
    out
}

fn rebase(frames: &mut [Frame], index: usize) {
    let origin = frames[index];
    frames.iter_mut().for_each(|frame| *frame = scaled_less(frame, 1.0, &origin));
}

/// `scale * a - b`.
#[inline(always)]
fn scaled_less(a: &Frame, scale: f64, b: &Frame) -> Frame {
    let mut out = *a;
    unrolled!(for i in 0..LANES {
        out[i] = (load(&a[i]) * scale - load(&b[i])).to_array()
    });
    out
}

/// Direct form II, whose two states per channel stay in registers.
#[inline(never)]
fn run_section<'a>(frames: impl Iterator<Item = &'a mut Frame>, [a1, a2]: Section) {
    let (a1, a2) = (f64x2::splat(a1), f64x2::splat(a2));
    let (mut previous, mut earlier) = ([f64x2::ZERO; LANES], [f64x2::ZERO; LANES]);
    for frame in frames {
        unrolled!(for i in 0..LANES {
            let state = (load(&frame[i]) - a2 * earlier[i]) - a1 * previous[i];
            frame[i] = (state - earlier[i]).to_array();
            (previous[i], earlier[i]) = (state, previous[i]);
        });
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
