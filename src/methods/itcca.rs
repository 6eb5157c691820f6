//! itCCA: Bin et al. 2011, J. Neural Eng. 8:025015, as defined for SSVEP by Nakanishi, Wang, Wang
//! and Jung 2015, PLoS ONE 10:e0140703.

use crate::calibration::Calibration;
use crate::scoring::{Learned, Rule};

/// `r_k = rho(Z, T_k)`.
pub fn fit(data: &Calibration<'_>) -> Rule {
    Rule::of(Learned::new(&data.each(|class| class.template.clone())))
}
