//! The minimum distance to the Riemannian mean: Kalunga, Chevallier, Barthélemy et al. 2016,
//! Neurocomputing 191:55.
//!
//! A trial is the covariance of its copies filtered narrowly around every frequency, so phase is
//! ignored. **Experimental:** that the filters equal the authors' is unconfirmed.

use crate::calibration::Calibration;
use crate::limits;
use crate::linalg::{
    Matrix, RANK_CUT, beside, centred, cross, dot, eigenvalues, energy, gram, map_eigenvalues,
    mean, product, rows, standardised, whitener,
};
use crate::saved::{self, Array};
use crate::scoring::{Observation, Rule, Score, Sizes};
use crate::signal::{BandPass, filter_both_ways};

/// Of each narrow band, in Hz.
const HALF_WIDTH: f64 = 1.0 / 3.0;
const MOST_STEPS: usize = 50;
const TOLERANCE: f64 = 1e-8;

#[derive(Debug)]
pub struct Riemannian {
    /// One for each distinct frequency.
    bank: Vec<BandPass>,
    /// For each target's mean `G_k`, an `F_k` with `F_k' G_k F_k = I`.
    whiteners: Vec<Matrix>,
}

pub fn fit(data: &Calibration<'_>) -> Rule {
    let around = |&frequency: &f64| BandPass::narrow(frequency, HALF_WIDTH, data.plan.sample_rate);
    let bank: Vec<_> = data.plan.targets.distinct_frequencies().iter().map(around).collect();
    let whiteners = data.each(|class| {
        let covariances = class.uncut.iter().map(|x| covariance(&bank, x, data.layout.window));
        whitener_of_mean(&covariances.collect::<Vec<_>>())
    });
    Rule::of(Riemannian { bank, whiteners })
}

/// Of the last `window` samples, shrunk towards its diagonal after Schäfer and Strimmer 2005.
fn covariance(bank: &[BandPass], epoch: &Matrix, window: usize) -> Matrix {
    let latency = epoch.nrows() - window;
    let stacked = beside(&filter_both_ways(bank, epoch, latency));
    let x = centred(rows(&stacked, latency, window));
    let (z, n) = (standardised(x.clone()), window as f64);
    let off_diagonal = |a: Matrix| a.sum() - a.trace();
    let squares = off_diagonal(gram(&z).map(|c| (c / n).powi(2)));
    let fourth_moments = off_diagonal(gram(&z.map(|z| z * z))) / n;
    let shrinkage =
        if squares > 0.0 { (fourth_moments - squares) / ((n - 1.0) * squares) } else { 0.0 };
    let kept = 1.0 - shrinkage.clamp(0.0, 1.0);
    gram(&x).map_with_location(|i, j, c| if i == j { c } else { kept * c } / (n - 1.0))
}

/// A channel that is flat in one epoch alone is then far from every mean, but not infinitely far.
fn floored_ln(value: f64) -> f64 {
    value.max(RANK_CUT).ln()
}

/// Gradient descent from the arithmetic mean, which moves `F` by `exp(-t J / 2)`, where `J` is the
/// mean of `log(F' C_i F)`. The step `t` is Barzilai and Borwein's, since a fixed one can oscillate.
fn whitener_of_mean(covariances: &[Matrix]) -> Matrix {
    let gradient_at = |f: &Matrix| {
        mean(covariances.iter().map(|c| map_eigenvalues(cross(f, &product(c, f)), &floored_ln)))
    };
    let mut f = whitener(&mean(covariances));
    let (mut gradient, mut step) = (gradient_at(&f), 1.0);
    for _ in 0..MOST_STEPS {
        let square = energy(&gradient);
        if square.sqrt() < TOLERANCE {
            break;
        }
        f = product(&f, &map_eigenvalues(gradient.clone(), &|value| (-step * value / 2.0).exp()));
        let next = gradient_at(&f);
        let decrease = square - dot(gradient.as_slice(), next.as_slice());
        step = if decrease > step * square { step * square / decrease } else { 1.0 };
        gradient = next;
    }
    f
}

impl Riemannian {
    pub fn load(saved: saved::Riemannian<'_>, sizes: Sizes) -> Option<Self> {
        let size = saved.bank.len() * sizes.channels;
        let load = |f: Array<'_>| f.with_rows(size).filter(|f| f.ncols() <= size);
        let whiteners = sizes.per_target(saved.whiteners, load)?;
        let bank = saved.bank.into_iter().map(Into::into).collect();
        (size <= limits::STACKED_CHANNELS).then_some(Self { bank, whiteners })
    }
}

impl Score for Riemannian {
    /// `r_k = -sqrt(Σ ln² λ)`, over the eigenvalues of `F_k' C F_k`.
    fn score(&self, z: &Observation<'_>) -> Vec<f64> {
        let c = covariance(&self.bank, z.uncut, z.window.nrows());
        let score = |f: &Matrix| {
            let values = eigenvalues(&cross(f, &product(&c, f)));
            -values.into_iter().map(|value| floored_ln(value).powi(2)).sum::<f64>().sqrt()
        };
        self.whiteners.iter().map(score).collect()
    }

    fn save(&self) -> saved::Term<'_> {
        saved::Term::Riemannian(saved::Riemannian {
            bank: self.bank.iter().map(Into::into).collect(),
            whiteners: Array::each(&self.whiteners),
        })
    }
}
