//! From the statistics to the posterior of the response, by empirical Bayes.
//!
//! The response of family `l` has the spatial covariance `gains[l] × S`. Along the eigenvectors of
//! `S`, the components, every family is a chain of its own. MacKay's fixed point (1992, Neural
//! Computation 4:415) finds `S` and the gains, while the hypotheses are averaged by their evidence.

use super::chains::{Chains, FamilyData, Posterior, Search, weighted_columns};
use super::fourier::set_coefficient;
use super::response::Response;
use super::statistics::Statistics;
use super::stimuli::Stimuli;
use crate::linalg::{Matrix, columns, columns_mut, cross, dot, eigen, gram, product};

/// The fundamental's signal-to-noise in one second that is expected of a person, over all components.
const PRIOR_POWER: f64 = 3.0;
/// In Hz. Below about this, slow rhythms outgrow the response, so less is expected of a line.
const LOW_CORNER: f64 = 8.0;
/// The degrees of freedom that the prior counts for: in `S`, in a gain, and in the aliases' factor.
const COVARIANCE_PRIOR: f64 = 0.5;
const GAIN_PRIOR: f64 = 3.0;
const ALIAS_PRIOR: f64 = 0.5;
/// Each is followed by two steps of the fixed point. At first no component is known to be stronger
/// than another. Sharing is assumed, since a poor `S` would make any response look unlocked.
const EARLY_SEARCHES: [Search; 2] = [
    Search { components: usize::MAX, must_share: true, kept: 3 },
    Search { components: 3, must_share: true, kept: 3 },
];
const LAST_SEARCH: Search = Search { components: 3, must_share: false, kept: 12 };

/// What is expected before any response has been seen. `prior_covariance` is the shape of `S`.
pub fn prior_response(stimuli: &Stimuli, prior_covariance: &Matrix) -> Response {
    let covariance = Covariance::new(stimuli, prior_covariance * PRIOR_POWER);
    let variances = covariance.by_family();
    let passed = |line: &f64| (1.0 + (LOW_CORNER / line).powi(4)).recip();
    let shares: Vec<f64> = stimuli.lines.iter().map(passed).collect();
    let mut response = Response::none(stimuli, covariance.components);
    for (out, by_family) in columns_mut(&mut response.variances).zip(columns(&variances)) {
        for (line, out) in out.iter_mut().enumerate() {
            *out = by_family[line % by_family.len()] * shares[line];
        }
    }
    response
}

/// The posterior of the response. `prior_covariance` is the shape that `S` is drawn towards.
pub fn estimate(stimuli: &Stimuli, statistics: &Statistics, prior_covariance: &Matrix) -> Response {
    let trials: f64 = statistics.trials.iter().sum();
    if trials == 0.0 {
        return prior_response(stimuli, prior_covariance);
    }
    let seconds = statistics.seconds.iter().sum::<f64>() / trials;
    let prior = prior_covariance * (PRIOR_POWER * seconds);
    let mut covariance = Covariance::new(stimuli, prior.clone());

    let chains = Chains::new(stimuli, statistics, seconds);
    let mut data = chains.in_components(&covariance.components);
    for search in EARLY_SEARCHES {
        let hypotheses = chains.weigh(&data, &covariance.by_family(), search);
        for _ in 0..2 {
            let posteriors = chains.posteriors(&data, &covariance.by_family(), &hypotheses);
            let fit = |family| Fit::new(&chains, family, &data[family], &posteriors[family]);
            let fits: Vec<Fit> = (0..data.len()).map(fit).collect();
            covariance = covariance.improved(stimuli, &fits, &prior);
            data = chains.in_components(&covariance.components);
        }
    }
    let hypotheses = chains.weigh(&data, &covariance.by_family(), LAST_SEARCH);
    let posteriors = chains.posteriors(&data, &covariance.by_family(), &hypotheses);

    let mut response = Response::none(stimuli, covariance.components);
    for (family, by_component) in posteriors.iter().enumerate() {
        for (component, Posterior { means, variances, varying }) in by_component.iter().enumerate()
        {
            for (rank, &target) in stimuli.order.iter().enumerate() {
                let line = stimuli.lines_of(target).start + family;
                set_coefficient(&mut response.means, line, component, means[rank] / seconds.sqrt());
                response.variances[(line, component)] = (variances[rank] + varying) / seconds;
            }
        }
    }
    response.likeliest = hypotheses.first().map(|best| chains.describe(best));
    response
}

/// `S` by its eigenvectors and eigenvalues, for a trial of the mean length, and the families' gains.
struct Covariance {
    components: Matrix,
    variances: Vec<f64>,
    gains: Vec<f64>,
}

impl Covariance {
    fn new(stimuli: &Stimuli, spatial: Matrix) -> Self {
        let (variances, components) = eigen(spatial);
        let gains = stimuli.families.iter().map(|family| family.prior_gain()).collect();
        Self { components, variances, gains }
    }

    /// The response's variance in each family and component.
    fn by_family(&self) -> Matrix {
        let (gains, variances) = (&self.gains, &self.variances);
        Matrix::from_fn(gains.len(), variances.len(), |l, r| (gains[l] * variances[r]).max(1e-12))
    }

    /// One step of the fixed point: each variance becomes the energy that it explains, over the
    /// degrees of freedom that the data determine.
    fn improved(&self, stimuli: &Stimuli, fits: &[Fit], prior: &Matrix) -> Self {
        let size = self.variances.len();
        let prior = cross(&self.components, &product(prior, &self.components));
        let freedom =
            |i: usize| COVARIANCE_PRIOR + fits.iter().map(|fit| fit.freedom[i]).sum::<f64>();
        let explained = |i: usize, j: usize| {
            fits.iter().map(|fit| fit.explained[(i, j)]).sum::<f64>() * self.variances[j]
        };
        let (variances, rotation) = eigen(Matrix::from_fn(size, size, |i, j| {
            let energy = f64::midpoint(explained(i, j), explained(j, i));
            (energy + COVARIANCE_PRIOR * prior[(i, j)]) / (freedom(i) * freedom(j)).sqrt()
        }));
        Self {
            components: product(&self.components, &rotation),
            variances: variances.into_iter().map(|variance| variance.max(0.0)).collect(),
            gains: self.improved_gains(stimuli, fits),
        }
    }

    /// The aliases share a factor, since a display either makes them or does not.
    fn improved_gains(&self, stimuli: &Stimuli, fits: &[Fit]) -> Vec<f64> {
        let totals: Vec<(f64, f64)> = fits.iter().map(Fit::totals).collect();
        let (mut all, mut aliases) = ((1e-9, 1e-9), (ALIAS_PRIOR, ALIAS_PRIOR));
        for (l, &(explained, freedom)) in totals.iter().enumerate() {
            all = (all.0 + explained, all.1 + freedom);
            if stimuli.families[l].is_alias() {
                let relative = self.gains[l] / stimuli.families[l].prior_gain();
                aliases = (aliases.0 + relative * explained, aliases.1 + freedom);
            }
        }
        let gain = |(l, &(explained, freedom)): (usize, &(f64, f64))| {
            let family = stimuli.families[l];
            let factor = if family.is_alias() { aliases.0 / aliases.1 } else { 1.0 };
            let energy = self.gains[l] * explained + GAIN_PRIOR * family.prior_gain() * factor;
            // The change that all families have in common has gone into `S` already.
            energy / (freedom + GAIN_PRIOR) * all.1 / all.0
        };
        totals.iter().enumerate().map(gain).collect()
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
        let explained = (0..self.freedom.len()).map(|r| self.explained[(r, r)].max(0.0));
        (explained.sum(), self.freedom.iter().sum())
    }
}
