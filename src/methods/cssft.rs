//! Cross-subject spatial filter transfer, after Yan et al. 2022, J. Neural Eng.,
//! doi:10.1088/1741-2552/ac6b57.
//!
//! **Experimental.** The published idea is to decode a new user with a model of an existing one who
//! responds strongly. The choice of that person by FBCCA accuracy and both equations are ours.

use crate::calibration::{Calibration, Filtered};
use crate::linalg::{Subspace, argmax, cca};
use crate::plan::{Layout, Plan};
use crate::scoring::{Matched, Observation, Rule, Score, Sinusoids};

/// The person whom FBCCA decodes best.
pub fn best_source(people: &[Vec<Filtered>], plan: &Plan, layout: &Layout) -> usize {
    let is_right = |trial: &&Filtered| {
        let by_band = trial.sub_bands.iter().map(|x| Sinusoids.score(&Observation::new(x, layout)));
        argmax(&plan.fusion.fuse(by_band)) == trial.label
    };
    let accuracy = |trials: &Vec<Filtered>| {
        trials.iter().filter(is_right).count() as f64 / trials.len() as f64
    };
    argmax(&people.iter().map(accuracy).collect::<Vec<_>>())
}

/// `(u_k, v_k) = cca(the source's T_k, Y_k)`, and `r_k = rho(Z, Y_k) + corr(Z u_k, Y_k v_k)`.
pub fn fit(data: &Calibration<'_>) -> Rule {
    let source = &data.others[0];
    let canonical =
        source.iter().map(|class| cca(&Subspace::of(&class.template), &class.reference.span));
    let (u, v): (Vec<_>, Vec<_>) = canonical.map(|found| (found.u, found.v)).unzip();
    Rule::sum([Sinusoids.into(), Matched::sinusoids(&u, &v, source).into()])
}
