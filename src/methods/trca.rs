//! TRCA and ensemble TRCA: Nakanishi, Wang, Chen, Wang, Gao and Jung 2018, IEEE Trans. Biomed.
//! Eng. 65:104, after Tanaka, Katura and Sato 2013, NeuroImage 64:308.

use crate::calibration::{Calibration, Class};
use crate::linalg::{Matrix, gev};
use crate::scoring::{Ensemble, Matched, Rule};

/// `w = gev(S, Q)`: the filter behind which a target's trials agree best.
pub fn filter(class: &Class<'_>) -> Matrix {
    gev(&class.between(), &class.total)
}

/// `r_k = corr(Z w_k, T_k w_k)`.
pub fn fit(data: &Calibration<'_>) -> Rule {
    Rule::of(Matched::templates(&data.each(filter), &data.classes))
}

/// `r_k = corr(Z W, T_k W)`, with `W = [w_1, .., w_K]`.
pub fn fit_ensemble(data: &Calibration<'_>) -> Rule {
    Rule::of(ensemble(data.each(filter), data))
}

/// The ensemble of any variant's filters, at the scale that the caller chose.
pub fn ensemble(filters: Vec<Matrix>, data: &Calibration<'_>) -> Ensemble {
    Ensemble::templates(&data.plan.parameters.scaling.apply(filters), &data.classes)
}
