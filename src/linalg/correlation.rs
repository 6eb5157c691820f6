//! Pearson and canonical correlation.

use super::eigen::{leading, leading_eigenvector, whitener};
use super::{Matrix, centred, cross, dot, energy, gram, product, unit, vector};

/// `x` as one long vector of zero mean and unit length, so that a correlation is an inner product.
pub fn normalised(x: &Matrix) -> Matrix {
    unit(centred(vector(x.as_slice())))
}

/// Pearson's correlation of two matrices of one shape, or 0 if either is constant.
pub fn corr(a: &Matrix, b: &Matrix) -> f64 {
    dot(normalised(a).as_slice(), normalised(b).as_slice())
}

/// The span of a centred signal's channels. Preparing it once makes each CCA with it cheap.
#[derive(Debug, Clone)]
pub struct Subspace {
    /// Orthonormal columns that span it.
    pub basis: Matrix,
    /// The filters that turn the signal into that basis.
    pub filters: Matrix,
}

impl Subspace {
    /// The span of `signal`. For correlations, its columns must be centred.
    pub fn of(signal: &Matrix) -> Self {
        let filters = whitener(&gram(signal));
        Self { basis: product(signal, &filters), filters }
    }

    /// Takes on the basis of `other`, which must span the same space.
    pub fn adopt_basis(&mut self, other: &Self) {
        self.filters = product(&self.filters, &self.coordinates(&other.basis));
        self.basis = other.basis.clone();
    }

    /// The coordinates, in the basis, of the projection of `x`.
    pub fn coordinates(&self, x: &Matrix) -> Matrix {
        cross(&self.basis, x)
    }

    /// The part of `x` that lies in the subspace.
    pub fn project(&self, x: &Matrix) -> Matrix {
        product(&self.basis, &self.coordinates(x))
    }
}

/// The first pair of canonical filters, and the correlation that they reach.
pub struct Canonical {
    pub rho: f64,
    pub u: Matrix,
    pub v: Matrix,
}

/// Canonical correlation analysis: the filters `u` and `v` that make `a u` and `b v` most alike.
pub fn cca(a: &Subspace, b: &Subspace) -> Canonical {
    canonical(&a.filters, &b.filters, &cross(&b.basis, &a.basis))
}

/// [`cca`] from `a'a`, `b'b` and `b'a`.
pub fn cca_of_covariances(aa: &Matrix, bb: &Matrix, ba: &Matrix) -> Canonical {
    let (f, g) = (whitener(aa), whitener(bb));
    canonical(&f, &g, &cross(&g, &product(ba, &f)))
}

/// From the whiteners `f` and `g` of two signals, and the inner products of their outputs.
fn canonical(f: &Matrix, g: &Matrix, cosines: &Matrix) -> Canonical {
    let left = leading_eigenvector(&gram(cosines));
    let right = product(cosines, &left);
    Canonical {
        rho: energy(&right).sqrt().min(1.0),
        u: product(f, &left),
        v: product(g, &unit(right)),
    }
}

/// The correlation of [`cca`] alone.
pub fn rho(a: &Subspace, b: &Subspace) -> f64 {
    largest_cosine(&a.basis, &b.basis)
}

/// [`rho`] from two orthonormal bases.
pub fn largest_cosine(a: &Matrix, b: &Matrix) -> f64 {
    let (narrow, wide) = if a.ncols() <= b.ncols() { (a, b) } else { (b, a) };
    leading(&gram(&cross(wide, narrow))).value().clamp(0.0, 1.0).sqrt()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::linalg::random;

    #[test]
    fn canonical_filters_reach_the_largest_singular_value() {
        for (left, right) in [(1, 1), (3, 7), (7, 3), (9, 10)] {
            let (x, y) = (centred(random(60, left, 1)), centred(random(60, right, 2)));
            let expected = x.clone().qr().q().tr_mul(&y.clone().qr().q()).singular_values().max();
            let (a, b) = (Subspace::of(&x), Subspace::of(&y));
            let found = cca(&a, &b);
            for value in [found.rho, rho(&a, &b), corr(&(&x * found.u), &(&y * found.v))] {
                assert!((value - expected).abs() < 1e-12);
            }
        }
    }

    #[test]
    fn a_flat_signal_correlates_with_nothing() {
        let (flat, x) = (Matrix::zeros(20, 2), centred(random(20, 2, 3)));
        assert_eq!(corr(&flat, &x), 0.0);
        assert_eq!(rho(&Subspace::of(&flat), &Subspace::of(&x)), 0.0);
        assert_eq!(cca(&Subspace::of(&flat), &Subspace::of(&x)).rho, 0.0);
    }
}
