//! Letting targets of similar frequency inform one another.
//!
//! Once the visual delay is taken out, a line's amplitude and phase change slowly with the
//! flicker's frequency. That is a Gaussian process across targets. Its exponential kernel makes it
//! Markov, so a Kalman filter along the frequencies takes time in proportion to the targets.

use wide::f64x2;

use super::fourier::Complex;

/// How the variance of a response divides.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Kernel {
    /// The distance, in Hz of flicker, over which the shared part's correlation falls to `1 / e`.
    pub length_scale: f64,
    /// The share that neighbouring frequencies have in common.
    pub shared: f64,
    /// The share that is one target's own, and the same in each of its trials.
    pub own: f64,
    /// The share that varies from trial to trial: all of it, where phase is not locked.
    pub varying: f64,
}

/// One family's means in one component, for the targets by ascending frequency.
pub struct Chain<'a> {
    pub kernel: Kernel,
    /// The shared part's correlation between each target and the one before.
    pub correlations: &'a [f64],
    /// The trials behind each mean, which may be 0.
    pub counts: &'a [f64],
    /// The response's variance. That of the noise in one trial is 1.
    pub variance: f64,
}

/// A complex normal distribution.
#[derive(Debug, Clone, Copy, Default)]
pub struct Normal {
    pub mean: Complex,
    pub variance: f64,
}

impl Chain<'_> {
    /// The variance of a trial about its target's mean.
    pub fn noise(&self) -> f64 {
        1.0 + self.variance * self.kernel.varying
    }

    /// Adds to each of `totals` the log likelihood of one set of means, as far as it depends on
    /// them. `means` has the first target's of every set, then the second's, and so on.
    pub fn add_log_evidence(&self, means: &[Complex], totals: &mut [f64]) {
        let (shared, own) = (self.variance * self.kernel.shared, self.variance * self.kernel.own);
        // Each set's state, and its weighted squared errors, as a real and an imaginary part.
        let mut sets = vec![[f64x2::ZERO; 2]; totals.len()];
        let (mut variance, noise) = (0.0, self.noise());
        let (mut determinant, mut log_determinant) = (1.0_f64, 0.0);
        let steps = self.correlations.iter().zip(self.counts).zip(means.chunks_exact(totals.len()));
        for ((&correlation, &count), means) in steps {
            variance = shared + correlation * correlation * (variance - shared);
            let spread = noise + count * (own + variance);
            let gain = variance * count / spread;
            let (kept, precision, pull) =
                (f64x2::splat(correlation), f64x2::splat(count / spread), f64x2::splat(gain));
            for ([state, squares], mean) in sets.iter_mut().zip(means) {
                let predicted = *state * kept;
                let error = f64x2::from_array([mean.re, mean.im]) - predicted;
                *squares += precision * error * error;
                *state = predicted + error * pull;
            }
            variance *= 1.0 - gain;
            // A logarithm costs as much as a step, so one is taken only before the product overflows.
            determinant *= spread / noise;
            if determinant > 1e100 {
                (log_determinant, determinant) = (log_determinant + determinant.ln(), 1.0);
            }
        }
        log_determinant += determinant.ln();
        for (total, [_, squares]) in totals.iter_mut().zip(sets) {
            *total -= squares.reduce_add() + log_determinant;
        }
    }

    /// The posterior of each target's mean response.
    pub fn posterior(&self, means: &[Complex]) -> Vec<Normal> {
        let (shared, own) = (self.variance * self.kernel.shared, self.variance * self.kernel.own);
        let noise = self.noise();
        let observe = |prior: Normal, index: usize, extra: f64| {
            let count = self.counts[index];
            let gain = prior.variance * count / (noise + count * (prior.variance + extra));
            let mean = prior.mean + (means[index] - prior.mean) * gain;
            Normal { mean, variance: prior.variance * (1.0 - gain) }
        };
        let step = |state: Normal, correlation: f64| Normal {
            mean: state.mean * correlation,
            variance: shared + correlation * correlation * (state.variance - shared),
        };

        // What the lower frequencies say of each target's shared part.
        let (mut found, mut state) = (Vec::with_capacity(means.len()), Normal::default());
        for (index, &correlation) in self.correlations.iter().enumerate() {
            found.push(step(state, correlation));
            state = observe(found[index], index, own);
        }
        // Then the higher ones, and last the target's own trials. Both sides hold the prior.
        let mut above = Normal { variance: shared, ..Normal::default() };
        for (index, below) in found.iter_mut().enumerate().rev() {
            let mut prior = Normal { variance: own, ..Normal::default() };
            if shared > 0.0 {
                let (a, b) = (above.variance, below.variance);
                let scale = (a + b - a * b / shared).recip();
                prior.mean = (above.mean * b + below.mean * a) * scale;
                prior.variance += a * b * scale;
            }
            *below = observe(prior, index, 0.0);
            above = step(observe(above, index, own), self.correlations[index]);
        }
        found
    }
}
