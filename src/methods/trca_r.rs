//! TRCA-R and eTRCA-R: Wong, Wang, Wang, Lao, Rosa and Wan 2020, IEEE Trans. Biomed. Eng. 67:3057.

use super::trca;
use crate::calibration::Calibration;
use crate::linalg::{Matrix, gev, gram, mean};
use crate::plan::Projection;
use crate::scoring::{Matched, Rule};

/// `w = gev(A, Q)`, where `A` compares trials only within the span `P` of the references.
fn filters(data: &Calibration<'_>) -> Vec<Matrix> {
    data.each(|class| {
        let projected_scatter = |x| gram(&class.reference.span.coordinates(x));
        let all_pairs = projected_scatter(&class.template);
        let a = match data.plan.parameters.projection {
            Projection::Full => all_pairs,
            Projection::Cross => {
                all_pairs * class.trials.len() as f64
                    - mean(class.trials.iter().map(projected_scatter))
            }
        };
        gev(&a, &class.total)
    })
}

pub fn fit(data: &Calibration<'_>) -> Rule {
    Rule::of(Matched::templates(&filters(data), &data.classes))
}

pub fn fit_ensemble(data: &Calibration<'_>) -> Rule {
    Rule::of(trca::ensemble(filters(data), data))
}
