//! Letting targets of similar frequency inform one another.
//!
//! Once the visual delay is taken out, a line's amplitude and phase change slowly with the
//! flicker's frequency. That is a Gaussian process across targets. Its exponential kernel makes it
//! Markov, so a Kalman filter along the frequencies takes time in proportion to the targets.

use wide::f64x2;

use super::fourier::Complex;
use crate::linalg::kernels::unrolled;

/// How the variance of a response divides.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Kernel {
    /// The share that neighbouring frequencies have in common.
    pub shared: f64,
    /// The share that is one target's own, and the same in each of its trials.
    pub own: f64,
    /// The share that varies from trial to trial: all of it, where phase is not locked.
    pub varying: f64,
}

/// Sets of means whose evidence is found side by side.
pub const SETS: usize = 4;

/// The Kalman filter along one family's means in one component, for the targets by ascending
/// frequency. Its gains do not depend on the means, so one serves every delay.
pub struct Filter {
    steps: Vec<Step>,
    /// The variance of a trial about its target's mean.
    pub noise: f64,
    /// The variance of the part that is a target's own.
    own: f64,
    log_determinant: f64,
}

/// What happens at one target.
#[derive(Clone, Copy)]
struct Step {
    /// Of the shared part, with the target before.
    correlation: f64,
    /// The trials behind the mean, which may be 0.
    count: f64,
    /// That of the shared part, as the lower frequencies predict it.
    variance: f64,
    /// One over the variance of the prediction's error.
    precision: f64,
}

impl Step {
    #[inline(always)]
    fn gain(&self) -> f64 {
        self.variance * self.precision
    }
}

impl Filter {
    /// `response` is the response's variance, where that of the noise in one trial is 1.
    pub fn new(kernel: Kernel, correlations: &[f64], counts: &[f64], response: f64) -> Self {
        let (shared, own) = (response * kernel.shared, response * kernel.own);
        let noise = 1.0 + response * kernel.varying;
        let per_noise = noise.recip();
        let (mut steps, mut variance) = (Vec::with_capacity(counts.len()), 0.0);
        let (mut determinant, mut log_determinant) = (1.0_f64, 0.0);
        for (&correlation, &count) in correlations.iter().zip(counts) {
            variance = shared + correlation * correlation * (variance - shared);
            let spread = noise + count * (own + variance);
            steps.push(Step { correlation, count, variance, precision: count / spread });
            variance *= (noise + count * own) / spread;
            // A logarithm costs as much as a step, so one is taken only before the product overflows.
            determinant *= spread * per_noise;
            if determinant > 1e100 {
                (log_determinant, determinant) = (log_determinant + determinant.ln(), 1.0);
            }
        }
        Self { steps, noise, own, log_determinant: log_determinant + determinant.ln() }
    }

    /// The log likelihood of each set of means, as far as it depends on them. `means` has the first
    /// target's of every set, then the second's, and so on.
    #[inline(never)]
    pub fn log_evidence(&self, means: &[[Complex; SETS]]) -> [f64; SETS] {
        let (mut states, mut squares) = ([f64x2::ZERO; SETS], [f64x2::ZERO; SETS]);
        for (step, means) in self.steps.iter().zip(means) {
            unrolled!(for set in 0..SETS {
                let predicted = states[set] * step.correlation;
                let error = f64x2::from_array([means[set].re, means[set].im]) - predicted;
                squares[set] += error * error * step.precision;
                states[set] = predicted + error * step.gain();
            });
        }
        let mut found = [-self.log_determinant; SETS];
        unrolled!(for set in 0..SETS {
            found[set] -= squares[set].reduce_add()
        });
        found
    }

    /// The posterior mean of each target's response. The way back is de Jong's smoother (1989,
    /// JASA 84:1085), which gathers what the higher frequencies add to each prediction.
    pub fn smooth(&self, means: &[Complex], found: &mut [Complex]) {
        let mut state = Complex::ZERO;
        for ((step, mean), predicted) in self.steps.iter().zip(means).zip(&mut *found) {
            *predicted = state * step.correlation;
            state = *predicted + (mean - *predicted) * step.gain();
        }
        let mut above = Complex::ZERO;
        for index in (0..self.steps.len()).rev() {
            let (step, mean, predicted) = (&self.steps[index], means[index], found[index]);
            let correction = (mean - predicted) * step.precision + above * (1.0 - step.gain());
            let shared = predicted + correction * step.variance;
            found[index] = shared + (mean - shared) * self.own_gain(step);
            above = correction * step.correlation;
        }
    }

    /// The posterior variance of each target's response.
    pub fn variances(&self) -> Vec<f64> {
        let (mut found, mut above) = (vec![0.0; self.steps.len()], 0.0);
        for index in (0..self.steps.len()).rev() {
            let step = &self.steps[index];
            let information = step.precision + above * (1.0 - step.gain()).powi(2);
            let shared = step.variance * (1.0 - step.variance * information);
            let left = 1.0 - self.own_gain(step);
            found[index] = left * (left * shared + self.own);
            above = information * step.correlation.powi(2);
        }
        found
    }

    /// The share of a mean's departure from the shared part that is the target's own.
    #[inline(always)]
    fn own_gain(&self, step: &Step) -> f64 {
        self.own * step.count / (self.noise + self.own * step.count)
    }
}
