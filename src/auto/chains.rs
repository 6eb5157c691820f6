//! Running the smoother over every family and component, under every hypothesis.

use super::constants::REACH;
use super::fourier::{Complex, coefficient, phasor};
use super::hypotheses::{Hypothesis, delays, most_probable};
use super::smoother::{Filter, Kernel, SETS};
use super::statistics::Statistics;
use super::stimuli::Stimuli;
use crate::linalg::kernels::zeros;
use crate::linalg::{Matrix, columns_mut, cross, gram, inverse_or_zero, product};

/// One family's data along the components.
pub struct FamilyData {
    /// By component, and then by ascending frequency.
    pub means: Vec<Vec<Complex>>,
    /// `Σ w Re(z z*)` about the targets' means.
    pub within: Matrix,
}

/// The posterior of one family in one component.
pub struct Posterior {
    /// Of each target's mean response, by ascending frequency.
    pub means: Vec<Complex>,
    pub variances: Vec<f64>,
    /// The response's variance from trial to trial.
    pub varying: f64,
}

/// The statistics, arranged as one chain of targets for each family and component.
pub struct Chains<'a> {
    pub stimuli: &'a Stimuli,
    statistics: &'a Statistics,
    /// The mean length of a trial, which is the unit of the counts.
    pub seconds: f64,
    pub delays: Vec<(f64, f64)>,
    /// Of the shared part with the target before, by ascending frequency.
    correlations: Vec<f64>,
    /// By family, and then by ascending frequency.
    pub counts: Vec<Vec<f64>>,
    /// Each family's `Σ w`.
    pub trials: Vec<f64>,
    /// What takes a delay out of a mean: by family, by delay, and then by ascending frequency.
    advances: Vec<Vec<Vec<Complex>>>,
}

impl<'a> Chains<'a> {
    pub fn new(stimuli: &'a Stimuli, statistics: &'a Statistics) -> Self {
        let (seconds, delays, families) =
            (statistics.mean_seconds(), delays(), stimuli.families.len());
        let hertz = |target: usize| stimuli.frequencies[target];
        let correlation = |pair: &[usize]| ((hertz(pair[0]) - hertz(pair[1])) / REACH).exp();
        let lines = |family: usize| stimuli.order.iter().map(move |k| k * families + family);
        let counts = |family| lines(family).map(|i| statistics.seconds[i] / seconds).collect();
        let advances = |family| {
            let turns = |delay: f64| lines(family).map(move |i| phasor(stimuli.lines[i] * delay));
            let steps: Vec<Complex> = turns(delays[1].0 - delays[0].0).collect();
            let later = |last: &Vec<Complex>| Some(times(last, &steps));
            let first = Some(turns(delays[0].0).collect());
            std::iter::successors(first, later).take(delays.len()).collect()
        };
        Self {
            correlations: [0.0]
                .into_iter()
                .chain(stimuli.order.windows(2).map(correlation))
                .collect(),
            counts: (0..families).map(counts).collect(),
            trials: (0..families).map(|l| lines(l).map(|i| statistics.trials[i]).sum()).collect(),
            advances: (0..families).map(advances).collect(),
            stimuli,
            statistics,
            seconds,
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
            let weighted = weighted_columns(means.iter(), counts);
            FamilyData { within: scatter - gram(&weighted), means }
        };
        self.counts.iter().enumerate().map(data).collect()
    }

    fn filter(&self, kernel: Kernel, family: usize, variance: f64) -> Filter {
        Filter::new(kernel, &self.correlations, &self.counts[family], variance)
    }

    /// The `count` most probable hypotheses of some `kernels`, by the evidence of so many leading
    /// `components`, given the response's variance in each family and component.
    pub fn weigh(
        &self,
        data: &[FamilyData],
        variances: &Matrix,
        kernels: &[(Kernel, f64)],
        components: usize,
        count: usize,
    ) -> Vec<Hypothesis> {
        // A kernel that shares nothing has no use for a delay.
        let log_priors = |&(kernel, weight): &(Kernel, f64)| match kernel.shared > 0.0 {
            true => (kernel, self.delays.iter().map(|(_, of_delay)| weight + of_delay).collect()),
            false => (kernel, vec![weight]),
        };
        let mut totals: Vec<(Kernel, Vec<f64>)> = kernels.iter().map(log_priors).collect();
        let by_target = vec![[Complex::ZERO; SETS]; self.stimuli.targets()];
        let mut advanced = vec![by_target; self.delays.len().div_ceil(SETS)];
        for (family, FamilyData { means, within }) in data.iter().enumerate() {
            for (component, means) in means.iter().enumerate().take(components) {
                for (delay, advances) in self.advances[family].iter().enumerate() {
                    let (group, set) = (&mut advanced[delay / SETS], delay % SETS);
                    for ((sets, mean), advance) in group.iter_mut().zip(means).zip(advances) {
                        sets[set] = mean * advance;
                    }
                }
                for (kernel, totals) in &mut totals {
                    let filter = self.filter(*kernel, family, variances[(family, component)]);
                    let about_means = within[(component, component)] / filter.noise
                        + self.trials[family] * filter.noise.ln();
                    for (totals, group) in totals.chunks_mut(SETS).zip(&advanced) {
                        for (total, of_means) in totals.iter_mut().zip(&filter.log_evidence(group))
                        {
                            *total += of_means - about_means;
                        }
                    }
                }
            }
        }
        most_probable(&totals, count)
    }

    /// By family and component: the mean and variance of the mixture over the hypotheses.
    pub fn posteriors(
        &self,
        data: &[FamilyData],
        variances: &Matrix,
        hypotheses: &[Hypothesis],
    ) -> Vec<Vec<Posterior>> {
        let by_component = |(family, data): (usize, &FamilyData)| {
            let posterior = |(component, means): (usize, &Vec<Complex>)| {
                self.mixture(family, means, variances[(family, component)], hypotheses)
            };
            data.means.iter().enumerate().map(posterior).collect()
        };
        data.iter().enumerate().map(by_component).collect()
    }

    fn mixture(
        &self,
        family: usize,
        observed: &[Complex],
        variance: f64,
        hypotheses: &[Hypothesis],
    ) -> Posterior {
        let targets = observed.len();
        let (mut means, mut variances, mut varying) =
            (vec![Complex::ZERO; targets], vec![0.0; targets], 0.0);
        let mut so_far = 0.0;
        for &Hypothesis { kernel, delay, probability } in hypotheses {
            let (filter, advances) =
                (self.filter(kernel, family, variance), &self.advances[family][delay]);
            so_far += probability;
            let share = probability / so_far;
            filter.smooth(&times(observed, advances), |k, mean, variance| {
                let change = mean * advances[k].conj() - means[k];
                means[k] += change * share;
                variances[k] +=
                    share * (variance - variances[k] + (1.0 - share) * change.norm_sqr());
            });
            varying += variance * kernel.varying * probability;
        }
        Posterior { means, variances, varying }
    }
}

fn times(values: &[Complex], factors: &[Complex]) -> Vec<Complex> {
    values.iter().zip(factors).map(|(value, factor)| value * factor).collect()
}

/// Coefficients by component as columns, each times the root of its count.
pub fn weighted_columns<'a>(
    by_component: impl ExactSizeIterator<Item = &'a Vec<Complex>>,
    counts: &[f64],
) -> Matrix {
    let roots: Vec<f64> = counts.iter().map(|count| count.sqrt()).collect();
    let mut out = zeros(2 * counts.len(), by_component.len());
    for (column, values) in columns_mut(&mut out).zip(by_component) {
        for (k, pair) in column.as_chunks_mut().0.iter_mut().enumerate() {
            *pair = [values[k].re * roots[k], values[k].im * roots[k]];
        }
    }
    out
}
