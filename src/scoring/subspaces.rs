//! Terms that run a fresh CCA between the window and each target.

use super::{Observation, Score, Sizes};
use crate::linalg::{Matrix, Subspace, largest_cosine};
use crate::saved::{self, Array};

/// `r_k = rho(Z, Y_k)`.
#[derive(Debug)]
pub struct Sinusoids;

impl Score for Sinusoids {
    fn score(&self, z: &Observation<'_>) -> Vec<f64> {
        z.layout.folded().correlations(z.span())
    }

    fn save(&self) -> saved::Term<'_> {
        saved::Term::Sinusoids
    }

    fn cca_columns(&self, sizes: Sizes) -> Option<usize> {
        Some(sizes.waves)
    }
}

/// `r_k = rho(Z, L_k)`, for references `L_k` that were learned.
#[derive(Debug)]
pub struct Learned {
    /// An orthonormal basis of each `L_k`.
    bases: Vec<Matrix>,
}

impl Learned {
    pub fn new(references: &[Matrix]) -> Self {
        Self { bases: references.iter().map(|reference| Subspace::of(reference).basis).collect() }
    }

    pub fn load(saved: saved::Learned<'_>, sizes: Sizes) -> Option<Self> {
        Some(Self { bases: sizes.per_target(saved.bases, |basis| basis.with_rows(sizes.samples))? })
    }
}

impl Score for Learned {
    fn score(&self, z: &Observation<'_>) -> Vec<f64> {
        self.bases.iter().map(|basis| largest_cosine(&z.span().basis, basis)).collect()
    }

    fn save(&self) -> saved::Term<'_> {
        saved::Term::Learned(saved::Learned { bases: Array::each(&self.bases) })
    }

    fn cca_columns(&self, _: Sizes) -> Option<usize> {
        self.bases.iter().map(Matrix::ncols).max()
    }
}
