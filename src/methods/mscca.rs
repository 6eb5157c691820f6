//! msCCA: Wong, Wang, Wang, Lao, Rosa and Wan 2020, IEEE Trans. Biomed. Eng. 67:3057.

use crate::calibration::Calibration;
use crate::linalg::{Subspace, cca, joined};
use crate::scoring::{Matched, Rule};

/// `u` from `cca([T_1; ..; T_K], [Y_1; ..; Y_K])` serves all targets: `r_k = corr(Z u, T_k u)`.
pub fn fit(data: &Calibration<'_>) -> Rule {
    let (templates, waves): (Vec<_>, Vec<_>) =
        data.classes.iter().map(|class| (&class.template, &class.reference.waves)).unzip();
    let u = cca(&Subspace::of(&joined(&templates)), &Subspace::of(&joined(&waves))).u;
    Rule::of(Matched::templates(&vec![u; data.classes.len()], &data.classes))
}
