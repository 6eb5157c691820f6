//! The multivariate synchronisation index: Zhang, Xu, Cheng and Yao 2014, J. Neurosci. Methods
//! 221:32.

use crate::linalg::{eigenvalues, gram};
use crate::saved;
use crate::scoring::{Observation, Rule, Score, Sizes};
use crate::signal::Reference;

#[derive(Debug)]
pub struct Synchronisation;

pub fn rule() -> Rule {
    Rule::of(Synchronisation)
}

impl Score for Synchronisation {
    /// One less the normalised entropy of the eigenvalues of the joint covariance of `Z` and `Y_k`,
    /// each whitened. Those are `1 ± ρ_i` for the canonical correlations `ρ_i`, and otherwise 1, so
    /// `r_k = Σ ((1 + ρ_i) ln(1 + ρ_i) + (1 - ρ_i) ln(1 - ρ_i)) / (P ln P)`, for `P` dimensions.
    fn score(&self, z: &Observation<'_>) -> Vec<f64> {
        let x_ln_x = |x: f64| if x > 0.0 { x * x.ln() } else { 0.0 };
        let score = |reference: &Reference| {
            let cosines = reference.span.coordinates(&z.span().basis);
            let dimensions = (cosines.nrows() + cosines.ncols()) as f64;
            let squares = eigenvalues(&gram(&cosines));
            let correlations = squares.iter().map(|square| square.clamp(0.0, 1.0).sqrt());
            correlations.map(|rho| x_ln_x(1.0 + rho) + x_ln_x(1.0 - rho)).sum::<f64>()
                / x_ln_x(dimensions)
        };
        z.references.iter().map(score).collect()
    }

    fn save(&self) -> saved::Term<'_> {
        saved::Term::Synchronisation
    }

    fn cca_columns(&self, sizes: Sizes) -> Option<usize> {
        Some(sizes.waves)
    }
}
