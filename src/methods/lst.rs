//! Least-squares transformation: Chiang, Wei, Nakanishi and Jung 2021, J. Neural Eng. 18:016002.

use super::trca;
use crate::calibration::Calibration;
use crate::linalg::Subspace;
use crate::scoring::Rule;

/// Each borrowed trial `V` becomes `V (V'V)⁺ V' T_k`, the nearest that its channels come to the
/// user's template. eTRCA is then fitted on these and the user's own trials alike.
pub fn fit(data: &Calibration<'_>) -> Rule {
    let classes = data.classes.iter().enumerate().map(|(k, class)| {
        let borrowed = data.others.iter().flat_map(|person| &person[k].trials);
        let mapped = borrowed.map(|v| Subspace::of(v).project(&class.template));
        class.with_trials(class.trials.iter().cloned().chain(mapped).collect())
    });
    trca::fit_ensemble(&Calibration { classes: classes.collect(), others: Vec::new(), ..*data })
}
