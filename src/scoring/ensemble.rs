//! All targets' filters applied together.

use super::{Observation, Score, Sizes};
use crate::calibration::Class;
use crate::linalg::kernels::dots;
use crate::linalg::{Matrix, beside, dot, gram, inverse_or_zero, product, unit};
use crate::plan::Scaling;
use crate::saved::{self, Array};

/// `r_k = corr(Z U, S_k V)`, for a signal `S_k` that is expected of target `k`.
///
/// With centred columns this is `<Z, S_k V U'> / (|Z U| |S_k V|)`. All but `Z` is known when
/// fitting, so a prediction costs one inner product per target, however many filters there are.
#[derive(Debug)]
pub struct Ensemble {
    /// `U`.
    filters: Matrix,
    /// `U U'`.
    metric: Matrix,
    /// `S_k V U' / |S_k V|`.
    expected: Vec<Matrix>,
}

impl Ensemble {
    pub fn new<'a>(u: &[Matrix], v: &[Matrix], signals: impl Iterator<Item = &'a Matrix>) -> Self {
        let (u, v) = (beside(u), beside(v));
        let (transfer, signal_metric) = (product(&v, &u.transpose()), gram(&v.transpose()));
        let expected = signals
            .map(|signal| product(signal, &(&transfer * inverse_length(signal, &signal_metric))))
            .collect();
        Self { metric: gram(&u.transpose()), filters: u, expected }
    }

    /// `S_k = T_k` and `V = U`.
    pub fn templates(filters: &[Matrix], classes: &[Class<'_>]) -> Self {
        Self::new(filters, filters, classes.iter().map(|class| &class.template))
    }

    pub fn load(saved: saved::Ensemble<'_>, sizes: Sizes) -> Option<Self> {
        let filters = saved.filters.with_rows(sizes.channels)?;
        let expected = sizes.windows(saved.expected)?;
        Some(Self { metric: gram(&filters.transpose()), filters, expected })
    }
}

/// `1 / |x W|`, from `metric = W W'`.
fn inverse_length(x: &Matrix, metric: &Matrix) -> f64 {
    inverse_or_zero(dot(gram(x).as_slice(), metric.as_slice()).sqrt())
}

impl Score for Ensemble {
    fn score(&self, z: &Observation<'_>) -> Vec<f64> {
        let scale = inverse_length(&z.window, &self.metric);
        dots(&self.expected, &z.window).into_iter().map(|agreement| scale * agreement).collect()
    }

    fn save(&self) -> saved::Term<'_> {
        let (filters, expected) = (Array::from(&self.filters), Array::each(&self.expected));
        saved::Term::Ensemble(saved::Ensemble { filters, expected })
    }

    fn filters(&self) -> Option<&Matrix> {
        Some(&self.filters)
    }
}

impl Scaling {
    /// Rescales filters that come from `gev`, and so have unit variance.
    pub(crate) fn apply(self, filters: Vec<Matrix>) -> Vec<Matrix> {
        match self {
            Self::Variance => filters,
            Self::Length => filters.into_iter().map(unit).collect(),
        }
    }
}
