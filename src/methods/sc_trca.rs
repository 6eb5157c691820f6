//! sc-TRCA and sc-eTRCA: Sun, Chen, Zhang, Li and Kang 2021, J. Neural Eng. 18:046080.

use crate::calibration::{Calibration, Class};
use crate::linalg::{DataSet, Matrix, energy, gev_multiset, gram, inverse_or_zero};
use crate::plan::Scaling;
use crate::scoring::{Ensemble, Matched, Rule};

/// `[u; v] = gev([S, T'Y; Y'T, Y'Y], blockdiag(Q, Y'Y))`: the references count as one more trial.
fn filters(data: &Calibration<'_>) -> (Vec<Matrix>, Vec<Matrix>) {
    let solve = |class: &Class<'_>| {
        let y = &class.reference.waves;
        let eeg = DataSet {
            signal: class.template.clone(),
            own: class.between(),
            total: class.total.clone(),
        };
        let parts =
            gev_multiset(&[eeg, DataSet { signal: y.clone(), own: gram(y), total: gram(y) }]);
        let scale = match data.plan.parameters.scaling {
            Scaling::Variance => 1.0,
            Scaling::Length => inverse_or_zero(parts.iter().map(energy).sum::<f64>().sqrt()),
        };
        (&parts[0] * scale, &parts[1] * scale)
    };
    data.classes.iter().map(solve).unzip()
}

/// `r_k = ss(corr(Z u_k, T_k u_k)) + ss(corr(Z u_k, Y_k v_k))`.
pub fn fit(data: &Calibration<'_>) -> Rule {
    let (u, v) = filters(data);
    Rule::signed_squares([
        Matched::templates(&u, &data.classes).into(),
        Matched::sinusoids(&u, &v, &data.classes).into(),
    ])
}

/// `r_k = ss(corr(Z U, T_k U)) + ss(corr(Z U, Y_k V))`.
pub fn fit_ensemble(data: &Calibration<'_>) -> Rule {
    let (u, v) = filters(data);
    let waves = data.layout.references.iter().map(|reference| &reference.waves);
    Rule::signed_squares([
        Ensemble::templates(&u, &data.classes).into(),
        Ensemble::new(&u, &v, waves).into(),
    ])
}
