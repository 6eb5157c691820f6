//! What a fitted method leaves behind: a [`Rule`] that scores every target in one sub-band.
//!
//! Most methods differ only in how they find their filters, and share the terms of this module.

mod ensemble;
pub mod likelihood;
mod matched;
mod subspaces;

use std::any::Any;
use std::cell::OnceCell;
use std::fmt::Debug;
use std::panic::{RefUnwindSafe, UnwindSafe};

pub use ensemble::Ensemble;
pub use likelihood::Likelihood;
pub use matched::Matched;
pub use subspaces::{Learned, Sinusoids};

use crate::limits;
use crate::linalg::kernels::add_scaled;
use crate::linalg::{Matrix, Subspace};
use crate::plan::{Fusion, Layout, Plan};
use crate::saved::{self, Array};
use crate::signal::Reference;

/// The epoch to be decoded, in one sub-band.
pub struct Observation<'a> {
    /// `Z`: the window, centred.
    pub window: Matrix,
    /// The sub-band from stimulus onset on.
    pub uncut: &'a Matrix,
    /// One for each target.
    pub references: &'a [Reference],
    pub layout: &'a Layout,
    span: OnceCell<Subspace>,
}

impl<'a> Observation<'a> {
    pub fn new(sub_band: &'a Matrix, layout: &'a Layout) -> Self {
        Self {
            window: layout.cut(sub_band),
            uncut: sub_band,
            references: &layout.references,
            layout,
            span: OnceCell::new(),
        }
    }

    /// The span of `Z`, found once for all targets and terms.
    pub fn span(&self) -> &Subspace {
        self.span.get_or_init(|| Subspace::of(&self.window))
    }
}

/// The sizes that a term's matrices must agree with. Those that the model leaves open are 0.
#[derive(Debug, Clone, Copy)]
pub struct Sizes {
    pub targets: usize,
    pub channels: usize,
    pub latency: usize,
    pub samples: usize,
    /// Columns of a reference.
    pub waves: usize,
}

impl Sizes {
    pub fn new(plan: &Plan, channels: usize, samples: usize) -> Self {
        let (targets, waves) = (plan.targets.count(), 2 * plan.harmonics);
        Self { targets, channels, latency: plan.latency, samples, waves }
    }

    /// The loaded items, if there is one for each target and all of them load.
    pub fn per_target<T, U>(self, items: Vec<T>, load: impl Fn(T) -> Option<U>) -> Option<Vec<U>> {
        (items.len() == self.targets).then(|| items.into_iter().map(load).collect())?
    }

    /// The matrices, if there is one of a window's shape for each target.
    pub fn windows(self, windows: Vec<Array<'_>>) -> Option<Vec<Matrix>> {
        self.per_target(windows, |window| window.with_shape(self.samples, self.channels))
    }

    /// The matrix, if its columns are filters over all channels at one or more delays.
    pub fn filters_with_delays(self, filters: Array<'_>) -> Option<Matrix> {
        let w = filters.into_matrix();
        (w.nrows().is_multiple_of(self.channels) && w.nrows() <= limits::DELAYED_CHANNELS)
            .then_some(w)
    }
}

/// One way to compare an observation with every target.
pub trait Score: Any + Debug + Send + Sync + UnwindSafe + RefUnwindSafe {
    /// A score for each target.
    fn score(&self, z: &Observation<'_>) -> Vec<f64>;

    /// Its stored form. The type's `load` reverses this, after checking every size.
    fn save(&self) -> saved::Term<'_>;

    /// The fitted filters as columns, each over all channels at each delay in turn.
    fn filters(&self) -> Option<&Matrix> {
        None
    }

    /// The filters' scalp patterns, if they cannot be found by applying the filters to the templates.
    fn patterns(&self) -> Option<&Matrix> {
        None
    }

    /// The most columns that the window meets in a CCA. Unless the window has more samples than
    /// both sides have columns, every target would reach a correlation of 1.
    fn cca_columns(&self, _sizes: Sizes) -> Option<usize> {
        None
    }
}

pub type Term = Box<dyn Score>;

impl<T: Score> From<T> for Term {
    fn from(term: T) -> Self {
        Box::new(term)
    }
}

/// The score of one sub-band: a sum of terms.
#[derive(Debug)]
pub struct Rule {
    pub terms: Vec<Term>,
    /// What each term contributes to the sum.
    pub contribution: Fusion,
}

impl Rule {
    pub fn of(term: impl Into<Term>) -> Self {
        Self::sum([term.into()])
    }

    pub fn sum(terms: impl Into<Vec<Term>>) -> Self {
        Self { terms: terms.into(), contribution: Fusion::Linear }
    }

    pub fn signed_squares(terms: impl Into<Vec<Term>>) -> Self {
        Self { terms: terms.into(), contribution: Fusion::SignedSquare }
    }

    pub fn score(&self, z: &Observation<'_>) -> Vec<f64> {
        let mut scores = vec![0.0; z.references.len()];
        self.terms.iter().for_each(|term| self.contribution.add(&mut scores, 1.0, term.score(z)));
        scores
    }

    /// Its first term of type `T`.
    pub fn term<T: Score>(&self) -> Option<&T> {
        self.terms.iter().find_map(|term| (&**term as &dyn Any).downcast_ref())
    }

    pub fn term_mut<T: Score>(&mut self) -> Option<&mut T> {
        self.terms.iter_mut().find_map(|term| (&mut **term as &mut dyn Any).downcast_mut())
    }

    pub fn save(&self) -> saved::Rule<'_> {
        let terms = self.terms.iter().map(|term| term.save()).collect();
        saved::Rule { terms, contribution: self.contribution }
    }
}

/// `r |r|`, which keeps a template in anti-phase from being rewarded.
pub fn signed_square(r: f64) -> f64 {
    r * r.abs()
}

impl Fusion {
    fn add(self, total: &mut [f64], weight: f64, mut scores: Vec<f64>) {
        match self {
            Self::Linear => {}
            Self::Squared => scores.iter_mut().for_each(|r| *r *= *r),
            Self::SignedSquare => scores.iter_mut().for_each(|r| *r = signed_square(*r)),
        }
        add_scaled(total, weight, &scores);
    }

    /// The sum over sub-bands with the weights `m^-1.25 + 0.25` of Chen et al. 2015.
    pub(crate) fn fuse(self, by_band: impl Iterator<Item = Vec<f64>>) -> Vec<f64> {
        let mut total = Vec::new();
        for (band, scores) in (1..).zip(by_band) {
            total.resize(scores.len(), 0.0);
            self.add(&mut total, f64::from(band).powf(-1.25) + 0.25, scores);
        }
        total
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_three_fusion_rules() {
        for (fusion, expected) in [
            (Fusion::Linear, 1.25 * 0.5 - 0.670448 * 0.2),
            (Fusion::Squared, 1.25 * 0.25 + 0.670448 * 0.04),
            (Fusion::SignedSquare, 1.25 * 0.25 - 0.670448 * 0.04),
        ] {
            assert!((fusion.fuse([vec![0.5], vec![-0.2]].into_iter())[0] - expected).abs() < 1e-6);
        }
    }
}
