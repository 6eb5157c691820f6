//! Small eigenproblems side by side, one in each SIMD lane.
//!
//! A prediction solves hundreds of them. One alone is too small to vectorise and keeps the
//! processor waiting for each result, but several together take the same steps without a branch.

/// One number of each problem.
pub type Lanes = wide::f64x8;
pub const LANES: usize = 8;

// Scalars are spread over the lanes beforehand: at run time that is a slow loop through memory.
/// A step this small, relative to the eigenvalue, is rounding.
const TOLERANCE: Lanes = Lanes::splat(1e-14);
/// A row with less energy than this needs no reflection.
const NEGLIGIBLE: Lanes = Lanes::splat(1e-100);
const EPSILON: Lanes = Lanes::splat(f64::EPSILON);

/// The largest singular value of matrices of cosines, each given as consecutive
/// `vectors` of `length` entries: the rows or the columns, whichever are fewer.
pub fn largest_singular_values(vectors: &[Lanes], length: usize) -> Lanes {
    let size = vectors.len() / length;
    let mut lower = Vec::with_capacity(size * (size + 1) / 2);
    for i in 0..size {
        for j in 0..i + 1 {
            lower.push(dot(&vectors[i * length..][..length], &vectors[j * length..]));
        }
    }
    let largest = largest_eigenvalue(&tridiagonalise(&mut lower, size));
    largest.fast_max(Lanes::ZERO).fast_min(Lanes::ONE).sqrt()
}

#[inline(always)]
pub fn dot(a: &[Lanes], b: &[Lanes]) -> Lanes {
    let mut sum = Lanes::ZERO;
    for i in 0..a.len().min(b.len()) {
        sum += a[i] * b[i];
    }
    sum
}

/// Householder's reduction of symmetric matrices, whose `lower` triangle is packed row by row. It
/// gives each diagonal entry with the magnitude of the entry that joins it to the next.
fn tridiagonalise(mut lower: &mut [Lanes], size: usize) -> Vec<(Lanes, Lanes)> {
    let mut reduced = Vec::with_capacity(size);
    let mut p = vec![Lanes::ZERO; size];
    for k in (1..size).rev() {
        // The last row becomes the vector `v` of a reflection, which is applied to the rest, `A`.
        let (rest, row) = lower.split_at_mut(k * (k + 1) / 2);
        let (diagonal, v, p) = (row[k], &mut row[..k], &mut p[..k]);
        let energy = dot(v, v);
        let length = energy.sqrt();
        reduced.push((diagonal, length));
        let signed_length = v[k - 1].simd_lt(Lanes::ZERO).select(Lanes::ZERO - length, length);
        let half_square = energy + signed_length * v[k - 1];
        let scale = half_square.simd_gt(NEGLIGIBLE).select(Lanes::ONE / half_square, Lanes::ZERO);
        v[k - 1] += signed_length;

        // `p = A v`.
        for i in 0..k {
            let (row, weight) = (&rest[i * (i + 1) / 2..][..i + 1], v[i]);
            let mut sum = row[i] * weight;
            for j in 0..i {
                sum += row[j] * v[j];
                p[j] += row[j] * weight;
            }
            p[i] = sum;
        }
        // `A -= v q' + q v'`, where `q` takes the place of `p`.
        let overlap = dot(v, p) * scale * Lanes::HALF;
        for i in 0..k {
            p[i] = (p[i] - overlap * v[i]) * scale;
            let (row, v_i, q_i) = (&mut rest[i * (i + 1) / 2..][..i + 1], v[i], p[i]);
            for j in 0..i + 1 {
                row[j] -= v_i * p[j] + q_i * v[j];
            }
        }
        lower = rest;
    }
    reduced.push((lower[0], Lanes::ZERO));
    reduced
}

/// Laguerre's iteration from above, as in [`super::lanczos`]. A lane that has arrived stays put.
fn largest_eigenvalue(reduced: &[(Lanes, Lanes)]) -> Lanes {
    let degree = Lanes::splat(reduced.len() as f64);
    let (mut x, mut before) = (Lanes::ZERO, Lanes::ZERO);
    for &(diagonal, after) in reduced {
        (x, before) = (x.fast_max(diagonal + before + after), after); // Gershgorin's bound
    }
    let mut is_moving = x.simd_gt(Lanes::ZERO);
    for _ in 0..100 {
        let (mut coupling, mut slope, mut bend) = (Lanes::ZERO, Lanes::ZERO, Lanes::ZERO);
        let (mut g, mut h) = (Lanes::ZERO, Lanes::ZERO);
        for &(diagonal, after) in reduced {
            let pivot = x - diagonal - coupling;
            is_moving &= pivot.simd_gt(x * EPSILON);
            let inverse = Lanes::ONE / pivot;
            bend = coupling * (bend - (slope + slope) * slope) * inverse;
            slope = (Lanes::ONE + coupling * slope) * inverse;
            g += slope;
            h += slope * slope - bend;
            coupling = after * after * inverse;
        }
        let spread = ((degree - Lanes::ONE) * (degree * h - g * g)).fast_max(Lanes::ZERO).sqrt();
        let step = is_moving.select(degree / (g + spread), Lanes::ZERO);
        x -= step;
        is_moving &= step.simd_gt(TOLERANCE * x);
        if !is_moving.any() {
            break;
        }
    }
    x
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::linalg::{Matrix, random};

    /// Full, of rank one, zero, with equal or clustered singular values, tiny, and diagonal.
    fn awkward(rows: usize, columns: usize) -> [Matrix; LANES] {
        let a = random(rows, columns, 1).normalize();
        let identity = Matrix::identity(rows, columns);
        let steps = identity.map_with_location(|i, _, x| x * (i / 2) as f64 / rows as f64);
        let rank_one = (random(rows, 1, 2) * random(1, columns, 3)).normalize();
        let clustered = &identity * 0.5 + &a * 1e-7;
        [rank_one, &a * 0.0, &a * 1e-9, &steps + &a * 1e-9, clustered, identity, steps, a]
    }

    #[test]
    fn every_lane_matches_the_svd() {
        for (rows, columns) in (1..14).chain([64]).flat_map(|r| (1..=r).map(move |c| (r, c))) {
            let matrices = awkward(rows, columns);
            let entry = |index: usize| Lanes::from(matrices.each_ref().map(|a| a[index]));
            let vectors: Vec<_> = (0..rows * columns).map(entry).collect();
            let found = largest_singular_values(&vectors, rows).to_array();
            for (found, a) in found.into_iter().zip(matrices) {
                let expected = a.singular_values().max();
                assert!((found - expected).abs() <= 1e-11 * expected, "{found} for {a}");
            }
        }
    }
}
