//! Symmetric and generalised eigenproblems that cope with flat, duplicated and average-referenced
//! channels, in any unit.

use super::kernels::{add_mixture, column};
use super::lanczos::Leading;
use super::{
    Matrix, ascending, columns, columns_mut, cross, dot, gram, inverse_or_zero, product, vector,
};

/// Directions with less than this share of the strongest one's variance hold only rounding.
pub const RANK_CUT: f64 = 1e-10;

/// The eigenvalues of a symmetric matrix in descending order, and their vectors as columns.
pub fn eigen(a: Matrix) -> (Vec<f64>, Matrix) {
    let size = a.nrows();
    // Only NaN can use up the iterations, and only a forged model can bring NaN here.
    let Some(found) = a.try_symmetric_eigen(f64::EPSILON, 100 * size) else {
        return (vec![0.0; size], Matrix::identity(size, size));
    };
    let order = ascending(found.eigenvalues.as_slice());
    let values = order.iter().rev().map(|&index| found.eigenvalues[index]).collect();
    let vectors: Vec<_> =
        order.iter().rev().map(|&index| column(&found.eigenvectors, index)).collect();
    (values, Matrix::from_vec(size, size, vectors.concat()))
}

/// The eigenvalues of a symmetric matrix in no order, at a fraction of the cost of [`eigen`].
pub fn eigenvalues(a: &Matrix) -> Vec<f64> {
    // This solver has no limit on its iterations, and NaN would keep it going.
    if a.as_slice().iter().all(|value| value.is_finite()) {
        a.symmetric_eigenvalues().data.into()
    } else {
        vec![0.0; a.nrows()]
    }
}

/// The symmetric `a` with `f` applied to each eigenvalue, such as its logarithm or exponential.
pub fn map_eigenvalues(a: Matrix, f: &dyn Fn(f64) -> f64) -> Matrix {
    let (values, vectors) = eigen(a);
    spectral_map(&values, &vectors, f)
}

/// The same from the [`eigen`] decomposition: `V f(Λ) V'`.
pub fn spectral_map(values: &[f64], vectors: &Matrix, f: &dyn Fn(f64) -> f64) -> Matrix {
    let mut scaled = vectors.clone();
    for (vector, scale) in columns_mut(&mut scaled).zip(values.iter().copied().map(f)) {
        vector.iter_mut().for_each(|x| *x *= scale);
    }
    product(&scaled, &vectors.transpose())
}

pub(super) fn leading(a: &Matrix) -> Leading {
    Leading::of(a.nrows(), &|x, y| add_mixture(y, a.as_slice(), x))
}

/// The unit eigenvector of the largest eigenvalue of a symmetric matrix.
pub fn leading_eigenvector(a: &Matrix) -> Matrix {
    vector(&leading(a).vector())
}

/// `F` with `F' b F = I`, which has one column for each direction in which `b` has variance.
/// A `b` of zeros gets one column of zeros, so that no matrix downstream is empty.
pub fn whitener(b: &Matrix) -> Matrix {
    inverse_cholesky(b).unwrap_or_else(|| whitener_of_any_rank(b))
}

/// `U⁻¹` for the triangle with `U'U = b`, unless some direction might fall under [`RANK_CUT`].
fn inverse_cholesky(b: &Matrix) -> Option<Matrix> {
    let size = b.nrows();
    let (mut u, mut inverse) = (vec![0.0; size * size], vec![0.0; size * size]);
    // With equal diagonals, the size bounds the largest eigenvalue and this the smallest's inverse.
    let mut inverse_trace = 0.0;
    for (j, b_j) in columns(b).enumerate() {
        let (earlier, u_j) = u.split_at_mut(j * size);
        for (i, u_i) in earlier.chunks_exact(size).enumerate() {
            u_j[i] = (b_j[i] - dot(&u_i[..i], u_j)) / u_i[i];
        }
        u_j[j] = (b_j[j] - dot(&u_j[..j], u_j)).sqrt();

        let (earlier, f_j) = inverse[..(j + 1) * size].split_at_mut(j * size);
        f_j[j] = -1.0;
        add_mixture(f_j, earlier, &u_j[..j]);
        let scale = -u_j[j].recip();
        for i in 0..=j {
            f_j[i] *= scale;
            inverse_trace += f_j[i] * f_j[i] * b[(i, i)];
        }
    }
    (size as f64 * inverse_trace * RANK_CUT < 1.0).then(|| Matrix::from_vec(size, size, inverse))
}

fn whitener_of_any_rank(b: &Matrix) -> Matrix {
    let size = b.nrows();
    // Equal diagonals make the rank cut independent of each channel's unit.
    let scales: Vec<f64> = (0..size).map(|i| inverse_or_zero(b[(i, i)].sqrt())).collect();
    let (values, vectors) =
        eigen(Matrix::from_fn(size, size, |i, j| scales[i] * b[(i, j)] * scales[j]));
    let rank = values.iter().take_while(|&&value| value > RANK_CUT * values[0]).count().max(1);
    Matrix::from_fn(size, rank, |i, j| {
        scales[i] * vectors[(i, j)] * inverse_or_zero(values[j].sqrt())
    })
}

/// Up to `count` solutions of `a w = λ b w` by descending `λ`, scaled so that `w' b w = 1` and
/// with their largest entry positive. There are fewer if `b` lacks the rank.
pub fn gev_pairs(a: &Matrix, b: &Matrix, count: usize) -> (Vec<f64>, Matrix) {
    let f = whitener(b);
    let (mut values, vectors) = eigen(cross(&f, &product(a, &f)));
    values.truncate(count);
    let w = product(&f, &vectors.columns(0, values.len()).into_owned());
    (values, with_largest_positive(w))
}

fn with_largest_positive(mut w: Matrix) -> Matrix {
    for w in columns_mut(&mut w) {
        let sign = w
            .iter()
            .fold(0.0_f64, |largest, &x| if x.abs() > largest.abs() { x } else { largest })
            .signum();
        w.iter_mut().for_each(|x| *x *= sign);
    }
    w
}

/// The first solution of [`gev_pairs`].
pub fn gev(a: &Matrix, b: &Matrix) -> Matrix {
    let f = whitener(b);
    with_largest_positive(product(&f, &leading_eigenvector(&cross(&f, &product(a, &f)))))
}

/// One of several data sets that each get a filter of their own from [`gev_multiset`].
pub struct DataSet {
    /// `C_i`, which ties the set to the others: `A_ij = C_i' C_j`.
    pub signal: Matrix,
    /// The diagonal block `A_ii`.
    pub own: Matrix,
    /// The diagonal block `B_ii`. The other blocks of `B` are zero.
    pub total: Matrix,
}

/// [`gev`] of the block matrices that `sets` describe, cut into each set's part. The blocks are
/// never assembled, so the cost grows with the number of sets and not with its cube.
pub fn gev_multiset(sets: &[DataSet]) -> Vec<Matrix> {
    struct Whitened {
        f: Matrix,
        signal: Matrix,
        /// What the diagonal block holds beyond `signal' signal`.
        excess: Matrix,
        span: std::ops::Range<usize>,
    }

    let mut size = 0;
    let whiten = |set: &DataSet| {
        let f = whitener(&set.total);
        let signal = product(&set.signal, &f);
        let excess = cross(&f, &product(&set.own, &f)) - gram(&signal);
        size += f.ncols();
        Whitened { span: size - f.ncols()..size, f, signal, excess }
    };
    let sets: Vec<Whitened> = sets.iter().map(whiten).collect();

    let apply = |x: &[f64], y: &mut [f64]| {
        let mut shared = vec![0.0; sets[0].signal.nrows()];
        sets.iter()
            .for_each(|set| add_mixture(&mut shared, set.signal.as_slice(), &x[set.span.clone()]));
        for Whitened { signal, excess, span, .. } in &sets {
            for (y, (signal, excess)) in
                y[span.clone()].iter_mut().zip(columns(signal).zip(columns(excess)))
            {
                *y += dot(signal, &shared) + dot(excess, &x[span.clone()]);
            }
        }
    };
    let solution = Leading::of(size, &apply).vector();
    sets.iter().map(|set| product(&set.f, &vector(&solution[set.span.clone()]))).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::linalg::{beside, random};

    fn symmetric(size: usize, seed: u64) -> Matrix {
        let a = random(size, size, seed);
        &a + a.transpose()
    }

    /// Indefinite, low-rank, clustered, nearly diagonal, tiny and zero matrices.
    fn awkward_matrices() -> impl Iterator<Item = Matrix> {
        (1..40).chain([150]).flat_map(|size| {
            let (a, seed) = (symmetric(size, size as u64), size as u64 + 100);
            let steps =
                Matrix::from_fn(size, size, |i, j| if i == j { (i / 2) as f64 } else { 0.0 });
            let (identity, low_rank) = (Matrix::identity(size, size), gram(&random(2, size, seed)));
            [
                &identity + &a * 1e-9,
                steps + &a * 1e-7,
                &a * 1e-40,
                &a * 0.0,
                -&low_rank,
                low_rank,
                identity,
                a,
            ]
        })
    }

    #[test]
    fn both_solvers_give_true_eigenpairs() {
        for a in awkward_matrices() {
            let tolerance = 1e-10 * a.norm();
            let (values, vectors) = eigen(a.clone());
            let rebuilt =
                &vectors * Matrix::from_diagonal(&values.clone().into()) * vectors.transpose();
            assert!((rebuilt - &a).norm() <= tolerance, "{a}");

            let w = leading_eigenvector(&a);
            assert!((leading(&a).value() - values[0]).abs() <= tolerance, "{a}");
            assert!((&a * &w - &w * values[0]).norm() <= tolerance, "{a}");
            assert!((w.norm() - 1.0).abs() < 1e-12);
        }
    }

    #[test]
    fn whitener_drops_flat_and_dependent_channels_in_any_unit() {
        let x = random(50, 3, 1);
        let mixing = Matrix::from_row_slice(3, 3, &[1e-9, 0.0, 1e6, 0.0, 0.0, 1e6, 0.0, 0.0, 1e6]);
        let b = gram(&beside(&[product(&x, &mixing), x]));
        let f = whitener(&b);
        assert_eq!(f.ncols(), 3);
        assert!((f.tr_mul(&b) * &f).is_identity(1e-10));
    }

    #[test]
    fn gev_orders_by_sign_and_scales_by_b() {
        let (a, b) = (symmetric(6, 2) - Matrix::identity(6, 6) * 3.0, gram(&random(30, 6, 3)));
        let (values, w) = gev_pairs(&a, &b, 6);
        assert!(values.is_sorted_by(|a, b| a >= b) && values[5].abs() > values[0].abs());
        assert!((w.tr_mul(&b) * &w).is_identity(1e-10));
        assert!((&a * &w - &b * &w * Matrix::from_diagonal(&values.into())).amax() < 1e-10);
    }
}
