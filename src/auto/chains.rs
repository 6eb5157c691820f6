//! Running the smoother over every family and component, under every hypothesis.

use super::fourier::{Complex, coefficient, phasor};
use super::hypotheses::{Hypothesis, delays, kernels, most_probable};
use super::smoother::{Chain, Kernel, Normal};
use super::statistics::Statistics;
use super::stimuli::Stimuli;
use crate::linalg::{Matrix, cross, gram, inverse_or_zero, product};

/// One family's data along the components.
pub struct FamilyData {
    /// By component, and then by ascending frequency.
    pub means: Vec<Vec<Complex>>,
    /// `Σ w Re(z z*)` about the targets' means.
    pub within: Matrix,
}

/// The posterior of one family in one component.
pub struct Posterior {
    /// Each target's mean response, by ascending frequency.
    pub targets: Vec<Normal>,
    /// The response's variance from trial to trial.
    pub varying: f64,
}

/// How thoroughly the hypotheses are weighed.
#[derive(Clone, Copy)]
pub struct Search {
    /// The leading components whose evidence counts.
    pub components: usize,
    /// Whether to leave out the kernels that share nothing between targets.
    pub must_share: bool,
    /// The hypotheses to keep, at most.
    pub kept: usize,
}

/// The statistics, arranged as one [`Chain`] for each family and component.
pub struct Chains<'a> {
    stimuli: &'a Stimuli,
    statistics: &'a Statistics,
    /// The mean length of a trial, which is the unit of the counts.
    seconds: f64,
    kernels: Vec<(Kernel, f64)>,
    delays: Vec<(f64, f64)>,
    /// By kernel, and then by ascending frequency.
    correlations: Vec<Vec<f64>>,
    /// By family, and then by ascending frequency.
    pub counts: Vec<Vec<f64>>,
    /// Each family's `Σ w`.
    pub trials: Vec<f64>,
    /// What takes a delay out of a mean: by family, and then by ascending frequency and by delay.
    advances: Vec<Vec<Complex>>,
}

impl<'a> Chains<'a> {
    pub fn new(stimuli: &'a Stimuli, statistics: &'a Statistics, seconds: f64) -> Self {
        let (kernels, delays, families) =
            (kernels(stimuli, statistics.guessed), delays(), stimuli.families.len());
        let sorted: Vec<f64> = stimuli.order.iter().map(|&k| stimuli.frequencies[k]).collect();
        let correlations = |(kernel, _): &(Kernel, f64)| {
            let gaps = sorted.windows(2).map(|pair| (pair[1] - pair[0]) / kernel.length_scale);
            [0.0].into_iter().chain(gaps.map(|gap| (-gap).exp())).collect()
        };
        let lines = |family: usize| stimuli.order.iter().map(move |k| k * families + family);
        let counts = |family| lines(family).map(|i| statistics.seconds[i] / seconds).collect();
        let advances = |family| {
            let by_delay = |line: usize| {
                let frequency = stimuli.lines[line];
                let step = phasor(frequency * (delays[1].0 - delays[0].0));
                let first = Some(phasor(frequency * delays[0].0));
                std::iter::successors(first, move |last| Some(last * step)).take(delays.len())
            };
            lines(family).flat_map(by_delay).collect()
        };
        Self {
            correlations: kernels.iter().map(correlations).collect(),
            counts: (0..families).map(counts).collect(),
            trials: (0..families).map(|l| lines(l).map(|i| statistics.trials[i]).sum()).collect(),
            advances: (0..families).map(advances).collect(),
            stimuli,
            statistics,
            seconds,
            kernels,
            delays,
        }
    }

    pub fn in_components(&self, components: &Matrix) -> Vec<FamilyData> {
        let (sums, families) = (product(&self.statistics.sums, components), self.counts.len());
        let data = |(family, counts): (usize, &Vec<f64>)| {
            let means = |component| {
                let mean = |(target, count): (&usize, &f64)| {
                    let sum = coefficient(&sums, target * families + family, component);
                    sum * inverse_or_zero(count * self.seconds.sqrt())
                };
                self.stimuli.order.iter().zip(counts).map(mean).collect()
            };
            let means: Vec<Vec<Complex>> = (0..components.ncols()).map(means).collect();
            let scatter = cross(components, &product(&self.statistics.scatter[family], components));
            let weighted = weighted_columns(&means, counts);
            FamilyData { within: scatter - gram(&weighted), means }
        };
        self.counts.iter().enumerate().map(data).collect()
    }

    fn chain(&self, kernel: usize, family: usize, variance: f64) -> Chain<'_> {
        Chain {
            kernel: self.kernels[kernel].0,
            correlations: &self.correlations[kernel],
            counts: &self.counts[family],
            variance,
        }
    }

    /// The most probable hypotheses, given the response's variance in each family and component.
    pub fn weigh(
        &self,
        data: &[FamilyData],
        variances: &Matrix,
        search: Search,
    ) -> Vec<Hypothesis> {
        // A kernel that shares nothing has no use for a delay.
        let log_priors = |&(kernel, weight): &(Kernel, f64)| match kernel.shared > 0.0 {
            true => self.delays.iter().map(|(_, of_delay)| weight + of_delay).collect(),
            false => vec![if search.must_share { f64::NEG_INFINITY } else { weight }],
        };
        let mut totals: Vec<Vec<f64>> = self.kernels.iter().map(log_priors).collect();
        let mut advanced = self.advances[0].clone();
        for (family, FamilyData { means, within }) in data.iter().enumerate() {
            for (component, means) in means.iter().enumerate().take(search.components) {
                advanced.copy_from_slice(&self.advances[family]);
                for (by_delay, mean) in advanced.chunks_exact_mut(self.delays.len()).zip(means) {
                    by_delay.iter_mut().for_each(|value| *value *= mean);
                }
                for (kernel, totals) in totals.iter_mut().enumerate() {
                    let chain = self.chain(kernel, family, variances[(family, component)]);
                    chain
                        .add_log_evidence(if totals.len() > 1 { &advanced } else { means }, totals);
                    let about_means = within[(component, component)] / chain.noise()
                        + self.trials[family] * chain.noise().ln();
                    totals.iter_mut().for_each(|total| *total -= about_means);
                }
            }
        }
        most_probable(&totals, search.kept)
    }

    /// The kernel and the delay of a hypothesis.
    pub fn describe(&self, hypothesis: &Hypothesis) -> (Kernel, f64) {
        (self.kernels[hypothesis.kernel].0, self.delays[hypothesis.delay].0)
    }

    /// By family and component: the mean and variance of the mixture over the hypotheses.
    pub fn posteriors(
        &self,
        data: &[FamilyData],
        variances: &Matrix,
        hypotheses: &[Hypothesis],
    ) -> Vec<Vec<Posterior>> {
        let posterior = |family: usize, component: usize, means: &[Complex]| {
            let variance = variances[(family, component)];
            let (mut targets, mut varying) = (vec![Normal::default(); means.len()], 0.0);
            for &Hypothesis { kernel, delay, probability } in hypotheses {
                let advances = || self.advances[family][delay..].iter().step_by(self.delays.len());
                let advanced: Vec<_> = means.iter().zip(advances()).map(|(z, by)| z * by).collect();
                let found = self.chain(kernel, family, variance).posterior(&advanced);
                for ((sum, found), by) in targets.iter_mut().zip(found).zip(advances()) {
                    sum.mean += found.mean * by.conj() * probability;
                    sum.variance += (found.variance + found.mean.norm_sqr()) * probability;
                }
                varying += variance * self.kernels[kernel].0.varying * probability;
            }
            for target in &mut targets {
                target.variance = (target.variance - target.mean.norm_sqr()).max(0.0);
            }
            Posterior { targets, varying }
        };
        let by_component = |(family, data): (usize, &FamilyData)| {
            data.means.iter().enumerate().map(|(r, means)| posterior(family, r, means)).collect()
        };
        data.iter().enumerate().map(by_component).collect()
    }
}

/// Coefficients by component as columns, each times the root of its count.
pub fn weighted_columns(by_component: &[Vec<Complex>], counts: &[f64]) -> Matrix {
    let roots: Vec<f64> = counts.iter().map(|count| count.sqrt()).collect();
    let values = by_component.iter().flat_map(|values| {
        values.iter().zip(&roots).flat_map(|(value, root)| [value.re * root, value.im * root])
    });
    Matrix::from_vec(2 * counts.len(), by_component.len(), values.collect())
}
