//! MsetCCA: Zhang, Zhou, Jin, Wang and Cichocki 2014, Int. J. Neural Syst. 24:1450013.
//! MsetCCA-R: Wong, Wang, Wang, Lao, Rosa and Wan 2020, IEEE Trans. Biomed. Eng. 67:3057.

use crate::calibration::{Calibration, Class};
use crate::linalg::{DataSet, Matrix, beside, gev_multiset, gram, product};
use crate::scoring::{Learned, Rule};

/// `A_ij = X_i' X_j`.
pub fn fit(data: &Calibration<'_>) -> Rule {
    Rule::of(Learned::new(&data.each(|class| reference(class, &Matrix::clone))))
}

/// `A_ij = X_i' P X_j`.
pub fn fit_with_references(data: &Calibration<'_>) -> Rule {
    Rule::of(Learned::new(
        &data.each(|class| reference(class, &|x| class.reference.span.coordinates(x))),
    ))
}

/// `L = [X_1 w_1, .., X_n w_n]`, where each trial has the filter that makes it most like the others.
fn reference(class: &Class<'_>, compared: &dyn Fn(&Matrix) -> Matrix) -> Matrix {
    let set = |x: &Matrix| DataSet {
        signal: compared(x),
        own: Matrix::zeros(x.ncols(), x.ncols()),
        total: gram(x),
    };
    let filters = gev_multiset(&class.trials.iter().map(set).collect::<Vec<_>>());
    beside(&class.trials.iter().zip(&filters).map(|(x, w)| product(x, w)).collect::<Vec<_>>())
}
