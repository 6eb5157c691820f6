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
    /// The share of that error which the shared part takes on.
    gain: f64,
}

impl Filter {
    /// `response` is the response's variance, where that of the noise in one trial is 1.
    pub fn new(kernel: Kernel, correlations: &[f64], counts: &[f64], response: f64) -> Self {
        let (shared, own) = (response * kernel.shared, response * kernel.own);
        let noise = 1.0 + response * kernel.varying;
        let (mut steps, per_noise) = (Vec::with_capacity(counts.len()), noise.recip());
        // The variance is kept times the determinant so far, so that no step waits for a division.
        let (mut scaled, mut determinant, mut log_determinant) = (0.0, 1.0_f64, 0.0);
        for (&correlation, &count) in correlations.iter().zip(counts) {
            let (kept, trials) = (correlation * correlation, count * per_noise);
            scaled = kept * scaled + (1.0 - kept) * shared * determinant;
            let next = (1.0 + trials * own) * determinant + trials * scaled;
            let (variance, precision) = (scaled / determinant, trials * determinant / next);
            steps.push(Step {
                correlation,
                count,
                variance,
                precision,
                gain: variance * precision,
            });
            (scaled, determinant) = ((1.0 + trials * own) * scaled, next);
            if next > 1e100 {
                (scaled, determinant) = (scaled / next, 1.0);
                log_determinant += next.ln();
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
                states[set] = predicted + error * step.gain;
            });
        }
        let mut found = [-self.log_determinant; SETS];
        unrolled!(for set in 0..SETS {
            found[set] -= squares[set].reduce_add()
        });
        found
    }

    /// Gives `found` each target's index, and the posterior mean and variance of its response. The way
    /// back is de Jong's smoother (1989, JASA 84:1085), which gathers what the higher frequencies add.
    pub fn smooth(&self, means: &[Complex], mut found: impl FnMut(usize, Complex, f64)) {
        let (mut state, mut errors) = (Complex::ZERO, means.to_vec());
        for (step, error) in self.steps.iter().zip(&mut errors) {
            *error -= state * step.correlation;
            state = state * step.correlation + *error * step.gain;
        }
        let (mut above, mut known_above) = (Complex::ZERO, 0.0);
        for index in (0..self.steps.len()).rev() {
            let Step { correlation, count, variance, precision, gain } = self.steps[index];
            let correction = errors[index] * precision + above * (1.0 - gain);
            let information = precision + known_above * (1.0 - gain) * (1.0 - gain);
            // The share of a mean's departure from the shared part that is noise.
            let left = self.noise / (self.noise + self.own * count);
            let mean = means[index] - (errors[index] - correction * variance) * left;
            found(
                index,
                mean,
                left * (left * variance * (1.0 - variance * information) + self.own),
            );
            (above, known_above) =
                (correction * correlation, information * correlation * correlation);
        }
    }
}
