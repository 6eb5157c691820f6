//! What a fitted method leaves behind: a [`Rule`] that scores every target in one sub-band.
//!
//! Most methods differ only in how they find their filters, and share the terms of this module.

mod ensemble;
mod matched;
mod subspaces;

use std::cell::OnceCell;

use serde::{Deserialize, Serialize};

pub use ensemble::Ensemble;
pub use matched::Matched;
pub use subspaces::{Learned, Sinusoids};

use crate::linalg::kernels::add_scaled;
use crate::linalg::{Matrix, Subspace};
use crate::methods::{auto, ecca, oacca, tdca};
use crate::options::Fusion;
use crate::plan::Layout;
use crate::signal::Reference;

/// The epoch to be decoded, in one sub-band.
pub struct Observation<'a> {
    /// `Z`: the window, centred.
    pub window: Matrix,
    /// The sub-band from stimulus onset on.
    pub uncut: &'a Matrix,
    /// One for each target.
    pub references: &'a [Reference],
    span: OnceCell<Subspace>,
}

impl<'a> Observation<'a> {
    pub fn new(sub_band: &'a Matrix, layout: &'a Layout) -> Self {
        Self {
            window: layout.cut(sub_band),
            uncut: sub_band,
            references: &layout.references,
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
    /// Whether `x` has this height, and at least one column.
    pub fn is_tall(x: &Matrix, height: usize) -> bool {
        height > 0
            && x.nrows() == height
            && x.ncols() > 0
            && x.ncols() == x.as_slice().len() / height
    }

    /// Whether `x` has this shape, which is not empty.
    pub fn is(x: &Matrix, height: usize, width: usize) -> bool {
        Self::is_tall(x, height) && x.ncols() == width
    }

    /// Whether the columns of `w` are filters over all channels, at one or more delays.
    pub fn filters_with_delays(self, w: &Matrix) -> bool {
        Self::is_tall(w, w.nrows())
            && w.nrows().is_multiple_of(self.channels)
            && w.nrows() <= crate::limits::DELAYED_CHANNELS
    }

    /// Whether there is one item for each target, and each is `valid`.
    pub fn per_target<T>(self, items: &[T], valid: impl Fn(&T) -> bool) -> bool {
        items.len() == self.targets && items.iter().all(valid)
    }

    /// Whether `span` is that of a window with this many channels.
    pub fn spans(self, span: &Subspace, channels: usize) -> bool {
        Self::is_tall(&span.basis, self.samples)
            && Self::is(&span.filters, channels, span.basis.ncols())
    }
}

/// One way to compare an observation with every target.
pub trait Score {
    /// A score for each target.
    fn score(&self, z: &Observation<'_>) -> Vec<f64>;

    /// Whether [`score`](Self::score) is safe at these sizes. Loading a model checks this.
    fn fits(&self, sizes: Sizes) -> bool;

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

macro_rules! terms {
    ($($variant:ident($term:ty),)*) => {
        /// Every kind of [`Score`]. Saved models number the variants, so new ones go last.
        #[derive(Debug, Clone, Serialize, Deserialize)]
        pub enum Term {
            $($variant($term),)*
        }

        impl std::ops::Deref for Term {
            type Target = dyn Score;

            fn deref(&self) -> &Self::Target {
                match self {
                    $(Self::$variant(term) => term,)*
                }
            }
        }

        $(impl From<$term> for Term {
            fn from(term: $term) -> Self {
                Self::$variant(term)
            }
        })*
    };
}

terms! {
    Sinusoids(Sinusoids),
    Learned(Learned),
    Matched(Matched),
    Ensemble(Ensemble),
    Extended(ecca::Extended),
    Discriminant(tdca::Discriminant),
    Adaptive(oacca::Adaptive),
    Likelihood(auto::Likelihood),
}

/// The score of one sub-band: a sum of terms.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Rule {
    pub terms: Vec<Term>,
    /// What each term contributes to the sum.
    contribution: Fusion,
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
