//! Sum of squared correlations, and its ensemble: Kiran Kumar and Reddy 2019, IEEE Trans. Neural
//! Syst. Rehabil. Eng. 27:2044.
//!
//! **Experimental.** Public programs have two forms, and which one the paper prints is unconfirmed.
//! This is the one that solves the stated problem, as in the SSVEP Analysis Toolbox.

use super::trca;
use crate::calibration::{Calibration, Class};
use crate::linalg::{Matrix, Subspace, gev, gram, mean};
use crate::scoring::{Matched, Rule};

/// `w = gev(Σ T' X_i (X_i' X_i)⁺ X_i' T, T'T)`: the filter behind which the template correlates
/// best with each trial's own best mixture of channels.
fn filter(class: &Class<'_>) -> Matrix {
    let explained = |x| gram(&Subspace::of(x).coordinates(&class.template));
    gev(&mean(class.trials.iter().map(explained)), &gram(&class.template))
}

/// `r_k = corr(Z w_k, T_k w_k)`.
pub fn fit(data: &Calibration<'_>) -> Rule {
    Rule::of(Matched::templates(&data.each(filter), &data.classes))
}

/// `r_k = corr(Z W, T_k W)`, with `W = [w_1, .., w_K]`.
pub fn fit_ensemble(data: &Calibration<'_>) -> Rule {
    Rule::of(trca::ensemble(data.each(filter), data))
}
