//! Cross-subject spatial filter transfer, after Yan et al. 2022, J. Neural Eng.,
//! doi:10.1088/1741-2552/ac6b57.
//!
//! **Experimental.** The published idea is to decode a new user with a model of an existing one who
//! responds strongly. The choice of that person by FBCCA accuracy and both equations are ours.

use crate::calibration::Calibration;
use crate::linalg::{Subspace, cca};
use crate::scoring::{Matched, Rule, Sinusoids};

/// `(u_k, v_k) = cca(the source's T_k, Y_k)`, and `r_k = rho(Z, Y_k) + corr(Z u_k, Y_k v_k)`.
pub fn fit(data: &Calibration<'_>) -> Rule {
    // The choice spans all sub-bands, so `model::fit` has made it.
    let source = &data.others[0];
    let canonical =
        source.iter().map(|class| cca(&Subspace::of(&class.template), &class.reference.span));
    let (u, v): (Vec<_>, Vec<_>) = canonical.map(|found| (found.u, found.v)).unzip();
    Rule::sum([Sinusoids.into(), Matched::sinusoids(&u, &v, source).into()])
}
