//! Group TRCA: Tanaka 2020, Sci. Rep. 10:84.
//!
//! **Experimental.** The paper finds a waveform that a group shares. Decoding with it is ours.

use crate::calibration::{Calibration, Class};
use crate::linalg::{DataSet, Matrix, cross, gev_multiset, mean, product, whitener};
use crate::scoring::{Learned, Matched, Rule};

/// `g`: the mean of `T_s w_s` over people, where `A_ss = 2 S_s`, `A_sr = T_s' T_r` and `B_ss = Q_s`.
/// The paper first standardises each channel, which changes `w_s` but not `g`.
fn group_waveform(people: &[&Class<'_>]) -> Matrix {
    let set = |class: &&Class<'_>| DataSet {
        signal: class.template.clone(),
        own: class.between() * 2.0,
        total: class.total.clone(),
    };
    let filters = gev_multiset(&people.iter().map(set).collect::<Vec<_>>());
    mean(people.iter().zip(&filters).map(|(class, w)| product(&class.template, w)))
}

/// `r_k = corr(Z w_k, g_k)` with `w_k = Q⁺ T' g_k`, or `r_k = rho(Z, g_k)` without calibration.
pub fn fit(data: &Calibration<'_>) -> Rule {
    let waveform =
        |k| group_waveform(&data.others.iter().map(|person| &person[k]).collect::<Vec<_>>());
    let waveforms: Vec<_> = (0..data.plan.targets.count()).map(waveform).collect();
    if data.classes.is_empty() {
        return Rule::of(Learned::new(&waveforms));
    }
    let filter = |(class, g): (&Class<'_>, _)| {
        let f = whitener(&class.total);
        product(&f, &cross(&f, &cross(&class.template, g)))
    };
    let filters: Vec<_> = data.classes.iter().zip(&waveforms).map(filter).collect();
    Rule::of(Matched::new(&filters, waveforms.into_iter()))
}
