//! ms-eCCA: Wong et al. 2020, J. Neural Eng. 17:016026.

use super::moments::Moments;
use crate::calibration::Calibration;
use crate::linalg::Matrix;
use crate::scoring::{Matched, Rule};

/// `(u_k, v_k)` from the CCA of the neighbours' templates with their references, joined in time.
pub fn filters(data: &Calibration<'_>) -> (Vec<Matrix>, Vec<Matrix>) {
    let moments = data.each(Moments::of);
    let canonical = |group: &Vec<usize>| {
        let found = Moments::pooled(&moments, group).canonical();
        (found.u, found.v)
    };
    data.plan.targets.neighbours(data.plan.parameters.cca_neighbours).iter().map(canonical).unzip()
}

/// `r_k = ss(corr(Z u_k, Y_k v_k)) + ss(corr(Z u_k, T_k u_k))`.
pub fn fit(data: &Calibration<'_>) -> Rule {
    let (u, v) = filters(data);
    Rule::signed_squares([
        Matched::sinusoids(&u, &v, &data.classes).into(),
        Matched::templates(&u, &data.classes).into(),
    ])
}
