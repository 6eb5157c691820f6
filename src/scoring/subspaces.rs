//! Terms that run a fresh CCA between the window and each target.

use serde::{Deserialize, Serialize};

use super::{Observation, Score, Sizes};
use crate::linalg::{Matrix, Subspace, rho};

/// `r_k = rho(Z, Y_k)`.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Sinusoids;

impl Score for Sinusoids {
    fn score(&self, z: &Observation<'_>) -> Vec<f64> {
        z.references.iter().map(|reference| rho(z.span(), &reference.span)).collect()
    }

    fn fits(&self, _: Sizes) -> bool {
        true
    }

    fn cca_columns(&self, sizes: Sizes) -> Option<usize> {
        Some(sizes.waves)
    }
}

/// `r_k = rho(Z, L_k)`, for references `L_k` that were learned.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Learned {
    references: Vec<Subspace>,
}

impl Learned {
    pub fn new(references: &[Matrix]) -> Self {
        Self { references: references.iter().map(Subspace::of).collect() }
    }
}

impl Score for Learned {
    fn score(&self, z: &Observation<'_>) -> Vec<f64> {
        self.references.iter().map(|reference| rho(z.span(), reference)).collect()
    }

    fn fits(&self, sizes: Sizes) -> bool {
        sizes.per_target(&self.references, |span| sizes.spans(span, span.filters.nrows()))
    }

    fn cca_columns(&self, _: Sizes) -> Option<usize> {
        self.references.iter().map(|span| span.basis.ncols()).max()
    }
}
