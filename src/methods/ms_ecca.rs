//! ms-eCCA: Wong et al. 2020, J. Neural Eng. 17:016026.

use crate::calibration::Calibration;
use crate::linalg::{Matrix, Subspace, cca, centred, joined};
use crate::scoring::{Matched, Rule};

/// `(u_k, v_k)` from the CCA of the neighbours' templates with their references, joined in time.
pub fn filters(data: &Calibration<'_>) -> (Vec<Matrix>, Vec<Matrix>) {
    let canonical = |group: &Vec<usize>| {
        let classes = group.iter().map(|&j| &data.classes[j]);
        let (templates, references): (Vec<_>, Vec<_>) =
            classes.map(|class| (&class.template, &class.reference.raw)).unzip();
        // Whitened as a whole: separate bases would lose the phases between targets.
        let found =
            cca(&Subspace::of(&joined(&templates)), &Subspace::of(&centred(joined(&references))));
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
