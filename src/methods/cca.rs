//! CCA: Lin, Zhang, Wu and Gao 2007, IEEE Trans. Biomed. Eng. 54:1172. With a filter bank it is
//! FBCCA: Chen, Wang, Gao, Jung and Gao 2015, J. Neural Eng. 12:046008.

use crate::scoring::{Rule, Sinusoids};

/// `r_k = rho(Z, Y_k)`.
pub fn rule() -> Rule {
    Rule::of(Sinusoids)
}
