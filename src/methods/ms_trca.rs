//! ms-TRCA, ms-eTRCA and their union with ms-eCCA: Wong et al. 2020, J. Neural Eng. 17:016026.

use super::{ms_ecca, trca};
use crate::calibration::Calibration;
use crate::linalg::{Matrix, gev, mean};
use crate::scoring::{Matched, Rule};

/// `w_k = gev(S, Q)`, with both pooled over the neighbours of `k`. Templates are not pooled.
fn filters(data: &Calibration<'_>) -> Vec<Matrix> {
    let between = data.each(|class| class.between());
    let filter = |group: &Vec<usize>| {
        gev(
            &mean(group.iter().map(|&j| &between[j])),
            &mean(group.iter().map(|&j| &data.classes[j].total)),
        )
    };
    data.plan.targets.neighbours(data.plan.parameters.trca_neighbours).iter().map(filter).collect()
}

pub fn fit(data: &Calibration<'_>) -> Rule {
    Rule::of(Matched::templates(&filters(data), &data.classes))
}

pub fn fit_ensemble(data: &Calibration<'_>) -> Rule {
    Rule::of(trca::ensemble(filters(data), data))
}

/// `r_k = ss(the ms-eTRCA score) + ss(corr(Z u_k, Y_k v_k))`, with `u_k` and `v_k` of ms-eCCA.
pub fn fit_with_ms_ecca(data: &Calibration<'_>) -> Rule {
    let (u, v) = ms_ecca::filters(data);
    Rule::signed_squares([
        trca::ensemble(filters(data), data).into(),
        Matched::sinusoids(&u, &v, &data.classes).into(),
    ])
}
