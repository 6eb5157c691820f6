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
        $(if let Some($i) = const { if $index < $count { Some($index) } else { None } } $body)*
    };
}
pub(crate) use unrolled;

pub type Pair = [f64; 2];

#[inline(always)]
pub fn load(pair: &Pair) -> f64x2 {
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

/// `target *= factor`.
pub fn scale(target: &mut [f64], factor: f64) {
    let (pairs, rest) = target.as_chunks_mut();
    for pair in pairs {
        *pair = (load(pair) * factor).to_array();
    }
    if let [last] = rest {
        *last *= factor;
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
    let (height, depth, width) = (x.nrows(), x.ncols(), w.ncols());
    let mut out = zeros(height, width);
    if height < TILE_ROWS {
        for (mixed, weights) in columns_mut(&mut out).zip(columns(w)) {
            add_mixture(mixed, x.as_slice(), weights);
        }
        return out;
    }
    for j in (0..width.div_ceil(2)).map(|tile| 2 * tile) {
        let mix = if width - j == 1 { mix_columns::<1> } else { mix_columns::<2> };
        mix(&mut out.as_mut_slice()[j * height..], x, &w.as_slice()[j * depth..]);
    }
    out
}

/// Four pairs of rows by two columns leave just enough of the sixteen registers for the operands.
const TILE_ROWS: usize = 8;

/// The first `W` columns of `x w`.
fn mix_columns<const W: usize>(out: &mut [f64], x: &Matrix, w: &[f64]) {
    let (height, depth, x) = (x.nrows(), x.ncols(), x.as_slice());
    let mut weights = [&w[..0]; W];
    unrolled!(for j in 0..W {
        weights[j] = &w[j * depth..][..depth]
    });
    for tile in 0..height.div_ceil(TILE_ROWS) {
        // The last tile overlaps the one before it.
        let top = (tile * TILE_ROWS).min(height - TILE_ROWS);
        let (mut sums, mut start) = ([[f64x2::ZERO; 4]; W], top);
        let last_start = x.len().checked_sub(TILE_ROWS).expect("x has a whole tile");
        #[allow(clippy::needless_range_loop, reason = "`k` indexes each of the columns")]
        for k in 0..depth {
            // One comparison lets the compiler drop the other checks of the bounds.
            assert!(start <= last_start);
            let rows = x[start..][..TILE_ROWS].as_chunks().0;
            unrolled!(for j in 0..W {
                unrolled!(for i in 0..4 {
                    sums[j][i] += load(&rows[i]) * weights[j][k]
                });
            });
            start += height;
        }
        unrolled!(for j in 0..W {
            let rows = out[j * height + top..][..TILE_ROWS].as_chunks_mut().0;
            unrolled!(for i in 0..4 {
                rows[i] = sums[j][i].to_array()
            });
        });
    }
}

/// The inner product of each of `many` with `x`, all of one shape.
pub fn dots(many: &[Matrix], x: &Matrix) -> Vec<f64> {
    let (groups, rest) = many.as_chunks::<5>();
    let (x_pairs, x_odd) = pairs(x.as_slice());
    let mut found = Vec::with_capacity(many.len());
    // Several at a time, to load `x` less often.
    for group in groups {
        let (mut parts, mut odd, mut sums) = ([x_pairs; 5], [0.0; 5], [f64x2::ZERO; 5]);
        unrolled!(for i in 0..5 {
            let (part, last) = pairs(group[i].as_slice());
            (parts[i], odd[i]) = (&part[..x_pairs.len()], last);
        });
        for t in 0..x_pairs.len() {
            unrolled!(for i in 0..5 {
                sums[i] += load(&parts[i][t]) * load(&x_pairs[t])
            });
        }
        unrolled!(for i in 0..5 {
            found.push(sums[i].reduce_add() + odd[i] * x_odd)
        });
    }
    found.extend(rest.iter().map(|one| dot(one.as_slice(), x.as_slice())));
    found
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
pub fn zeros(rows: usize, columns: usize) -> Matrix {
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
    for t in 0..length / 2 {
        let pair = |column: &[f64]| load(&column.as_chunks().0[t]);
        unrolled!(for j in 0..W {
            unrolled!(for i in 0..H {
                sums[j][i] += pair(left[i]) * pair(right[j])
            });
        });
    }
    unrolled!(for j in 0..W {
        unrolled!(for i in 0..H {
            out[j * stride + i] = sums[j][i].reduce_add()
        });
    });
    for t in length / 2 * 2..length {
        unrolled!(for j in 0..W {
            unrolled!(for i in 0..H {
                out[j * stride + i] += left[i][t] * right[j][t]
            });
        });
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::linalg::random;

    #[test]
    fn products_match_nalgebra_at_every_tile_edge() {
        for (rows, left, right) in
            (1..19).flat_map(|r| (1..8).flat_map(move |a| (1..8).map(move |b| (r, a, b))))
        {
            let (a, b, w) = (random(rows, left, 1), random(rows, right, 2), random(left, right, 3));
            assert!((cross(&a, &b) - a.tr_mul(&b)).amax() < 1e-13);
            assert!((gram(&a) - a.tr_mul(&a)).amax() < 1e-13);
            assert!((product(&a, &w) - &a * &w).amax() < 1e-13);
            assert!((dot(a.as_slice(), a.as_slice()) - a.norm_squared()).abs() < 1e-13);
            let many: Vec<_> = (0..right).map(|seed| random(rows, left, seed as u64)).collect();
            assert!(dots(&many, &a).iter().zip(&many).all(|(x, b)| (x - a.dot(b)).abs() < 1e-13));
            assert!((sum(a.as_slice()) - a.sum()).abs() < 1e-13);
        }
    }
}
