//! The second moments of templates and their references, from which the multi-stimulus methods
//! get what they would find by joining several targets in time.

use crate::calibration::Class;
use crate::linalg::kernels::sum;
use crate::linalg::{
    Canonical, Matrix, cca_of_covariances, columns, cross, gram, mean, product, whitener,
};

/// Of a template `T` and its uncentred references `R`.
pub struct Moments {
    /// `T'T`.
    tt: Matrix,
    /// `R'T`.
    rt: Matrix,
    /// `R'R`.
    rr: Matrix,
    /// The row `m` for which `R'R - m'm` belongs to the centred references.
    offsets: Matrix,
}

impl Moments {
    pub fn of(class: &Class<'_>) -> Self {
        let (t, r) = (&class.template, &class.reference.raw);
        let offsets = columns(r).map(|wave| sum(wave) / (wave.len() as f64).sqrt()).collect();
        let offsets = Matrix::from_vec(1, r.ncols(), offsets);
        Self { tt: gram(t), rt: cross(r, t), rr: gram(r), offsets }
    }

    /// Those of the `group` of targets joined in time, up to a common factor.
    pub fn pooled(all: &[Self], group: &[usize]) -> Self {
        let pool = |part: fn(&Self) -> &Matrix| mean(group.iter().map(|&j| part(&all[j])));
        Self {
            tt: pool(|one| &one.tt),
            rt: pool(|one| &one.rt),
            rr: pool(|one| &one.rr),
            offsets: pool(|one| &one.offsets),
        }
    }

    /// `cca(T, R)`. Centring `R` as a whole keeps the phases between joined targets.
    pub fn canonical(&self) -> Canonical {
        cca_of_covariances(&self.tt, &(&self.rr - gram(&self.offsets)), &self.rt)
    }

    /// `A = (R'R)⁺ R'T`, with which `R A` comes nearest to `T`.
    pub fn regression(&self) -> Matrix {
        let f = whitener(&self.rr);
        product(&f, &cross(&f, &self.rt))
    }
}
