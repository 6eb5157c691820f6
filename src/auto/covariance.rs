//! The response's covariance across channels and lines, by empirical Bayes.
//!
//! The response of family `l` has the spatial covariance `gains[l] × S`. Along the eigenvectors of
//! `S`, the components, every family is a chain of its own. MacKay's fixed point (1992, Neural
//! Computation 4:415) finds `S` and the gains.

use super::chains::{Chains, FamilyData, Posterior, weighted_columns};
use super::constants::*;
use super::hypotheses::Hypothesis;
use super::stimuli::Stimuli;
use crate::linalg::{Matrix, cross, dot, eigen, gram, product};

/// `S` by its eigenvectors and eigenvalues, for a trial of one length, and the families' gains.
#[derive(Clone)]
pub struct Covariance {
    pub components: Matrix,
    variances: Vec<f64>,
    gains: Vec<f64>,
    /// The variance that the prior gives every direction.
    prior: f64,
}

impl Covariance {
    /// What is expected of anyone in so many seconds, spread evenly over some `directions`.
    pub fn prior(stimuli: &Stimuli, directions: &Matrix, seconds: f64) -> Self {
        let prior = PRIOR_POWER * seconds / directions.ncols() as f64;
        let gains = stimuli.families.iter().map(|family| family.prior_gain()).collect();
        Self {
            components: directions.clone(),
            variances: vec![prior; directions.ncols()],
            gains,
            prior,
        }
    }

    /// The response's variance in each family and component.
    pub fn by_family(&self) -> Matrix {
        let (gains, variances) = (&self.gains, &self.variances);
        Matrix::from_fn(gains.len(), variances.len(), |l, r| (gains[l] * variances[r]).max(1e-12))
    }

    /// Without all but the strongest components.
    pub fn leading(mut self, count: usize) -> Self {
        self.variances.truncate(count);
        Self { components: self.components.columns(0, self.variances.len()).into_owned(), ..self }
    }

    /// One step of the fixed point: each variance becomes the energy that it explains, over the
    /// degrees of freedom that the data determine. `data` is along the present components.
    pub fn improved(
        &self,
        chains: &Chains<'_>,
        data: &[FamilyData],
        hypotheses: &[Hypothesis],
    ) -> Self {
        let posteriors = chains.posteriors(data, &self.by_family(), hypotheses);
        let fit = |family| Fit::new(chains, family, &data[family], &posteriors[family]);
        let fits: Vec<Fit> = (0..data.len()).map(fit).collect();

        let size = self.variances.len();
        let freedom =
            |i: usize| COVARIANCE_PRIOR + fits.iter().map(|fit| fit.freedom[i]).sum::<f64>();
        let explained = |i: usize, j: usize| {
            fits.iter().map(|fit| fit.explained[(i, j)]).sum::<f64>() * self.variances[j]
        };
        let (variances, rotation) = eigen(Matrix::from_fn(size, size, |i, j| {
            let energy = f64::midpoint(explained(i, j), explained(j, i));
            (energy + f64::from(i == j) * COVARIANCE_PRIOR * self.prior)
                / (freedom(i) * freedom(j)).sqrt()
        }));

        // The change that all families have in common has gone into `S` already.
        let totals: Vec<(f64, f64)> = fits.iter().map(Fit::totals).collect();
        let all = totals.iter().fold((1e-9, 1e-9), |all, (a, b)| (all.0 + a, all.1 + b));
        let gain = |(l, (explained, freedom)): (usize, &(f64, f64))| {
            let energy =
                self.gains[l] * explained + GAIN_PRIOR * chains.stimuli.families[l].prior_gain();
            energy / (freedom + GAIN_PRIOR) * all.1 / all.0
        };
        Self {
            components: product(&self.components, &rotation),
            variances: variances.into_iter().map(|variance| variance.max(0.0)).collect(),
            gains: totals.iter().enumerate().map(gain).collect(),
            prior: self.prior,
        }
    }
}

/// How well a posterior fits one family's trials `z`, whose responses it estimates as `a`.
struct Fit {
    /// `Σ w Re(a (z - a)*)` between components.
    explained: Matrix,
    /// `Σ w var(a)` in each component.
    freedom: Vec<f64>,
}

impl Fit {
    fn new(chains: &Chains<'_>, family: usize, data: &FamilyData, found: &[Posterior]) -> Self {
        let counts = &chains.counts[family];
        // The share of a trial's departure from its target's mean that is response.
        let shares: Vec<f64> = found.iter().map(|r| r.varying / (1.0 + r.varying)).collect();
        let fitted = weighted_columns(found.iter().map(|found| &found.means), counts);
        let errors = weighted_columns(data.means.iter(), counts) - &fitted;
        let (of_means, departures) = (cross(&fitted, &errors), gram(&errors) + &data.within);
        let freedom = |(found, share): (&Posterior, &f64)| {
            dot(&found.variances, counts) * (1.0 - share).powi(2) + chains.trials[family] * share
        };
        Self {
            explained: Matrix::from_fn(shares.len(), shares.len(), |i, j| {
                (of_means[(i, j)] + shares[i] * departures[(i, j)]) * (1.0 - shares[j])
            }),
            freedom: found.iter().zip(&shares).map(freedom).collect(),
        }
    }

    /// Both, summed over the components.
    fn totals(&self) -> (f64, f64) {
        let explained = (0..self.freedom.len()).map(|r| self.explained[(r, r)]);
        (explained.sum::<f64>().max(0.0), self.freedom.iter().sum())
    }
}
