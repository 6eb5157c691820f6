//! What a response might be like across targets and trials, and the weighing of those hypotheses.

use super::smoother::Kernel;
use super::statistics::Statistics;
use super::stimuli::Stimuli;
use crate::linalg::ascending;

/// A kernel with a delay, and how probable the two are.
#[derive(Debug, Clone, Copy)]
pub struct Hypothesis {
    /// Into [`kernels`].
    pub kernel: usize,
    /// Into [`delays`].
    pub delay: usize,
    pub probability: f64,
}

/// One with less than this share of the best one's probability is left out.
const LEAST_ODDS: f64 = 0.02;

/// In Hz of flicker.
const LENGTH_SCALES: [f64; 2] = [4.0, 16.0];
/// Shares of the response's variance that vary from trial to trial while phase is locked.
const VARYING: [f64; 2] = [0.05, 0.3];
/// Shares of the rest that neighbouring frequencies have in common.
const SHARING: [f64; 2] = [0.98, 0.7];
/// The brain's delay, and the scale of what screens and links add to it, in seconds.
const USUAL_DELAY: f64 = 0.125;
const DELAY_SCALE: f64 = 0.02;
/// Guesses are picked for their power, which favours kernels that ignore phase, by about this much
/// log evidence for each of the first so many.
const GUESS_BIAS: f64 = 2.0;
const BIASED_GUESSES: f64 = 30.0;

/// Every kernel that is considered, with the log of its prior weight.
pub fn kernels(stimuli: &Stimuli, statistics: &Statistics) -> Vec<(Kernel, f64)> {
    let kernel = |length_scale, sharing: f64, varying: f64| Kernel {
        length_scale,
        shared: (1.0 - varying) * sharing,
        own: (1.0 - varying) * (1.0 - sharing),
        varying,
    };
    let unlocked = kernel(1.0, 0.0, 1.0);
    // Without a label, twins would be named by whichever phase was guessed first.
    if stimuli.has_twins() && !statistics.has_labels {
        return vec![(unlocked, 0.0)];
    }
    // Whoever codes targets by phase has taken care to lock it, and with twins has no choice.
    let (coding, bias) = match (stimuli.is_phase_coded(), stimuli.has_twins()) {
        (false, _) => (0.0, 0.0),
        (true, twins) => {
            (if twins { 30.0 } else { 6.0 }, GUESS_BIAS * statistics.guessed.min(BIASED_GUESSES))
        }
    };
    // Those without sharing have no delays to sum over, so they start higher.
    let mut kernels = vec![(unlocked, 3.5 - coding)];
    for varying in VARYING {
        kernels.push((kernel(1.0, 0.0, varying), 2.0 - coding));
        for length_scale in LENGTH_SCALES {
            kernels.extend(SHARING.map(|sharing| (kernel(length_scale, sharing, varying), 0.0)));
        }
    }
    kernels.iter_mut().for_each(|(kernel, weight)| *weight -= bias * (1.0 - kernel.shared));
    kernels
}

/// Every delay from stimulus to response that is considered, in seconds, with the log of its prior
/// weight: Student's t with 3 degrees of freedom.
pub fn delays() -> Vec<(f64, f64)> {
    let delay = |step: u32| {
        let delay = 0.04 + 0.008 * f64::from(step);
        (delay, -2.0 * (1.0 + ((delay - USUAL_DELAY) / DELAY_SCALE).powi(2) / 3.0).ln())
    };
    (0..28).map(delay).collect()
}

/// Up to `count` of the most probable hypotheses, the best first, from the log posterior
/// of each kernel at each delay.
pub fn most_probable(log_posteriors: &[Vec<f64>], count: usize) -> Vec<Hypothesis> {
    let best = log_posteriors.iter().flatten().copied().fold(f64::MIN, f64::max);
    let mut kept = Vec::new();
    for (kernel, by_delay) in log_posteriors.iter().enumerate() {
        let hypothesis = |(delay, log): (usize, &f64)| Hypothesis {
            kernel,
            delay,
            probability: (log - best).exp(),
        };
        let hypotheses = by_delay.iter().enumerate().map(hypothesis);
        kept.extend(hypotheses.filter(|hypothesis| hypothesis.probability >= LEAST_ODDS));
    }
    let improbabilities: Vec<f64> = kept.iter().map(|kept| -kept.probability).collect();
    let order = ascending(&improbabilities);
    let mut kept: Vec<Hypothesis> = order.iter().take(count).map(|&i| kept[i]).collect();
    let total: f64 = kept.iter().map(|kept| kept.probability).sum();
    kept.iter_mut().for_each(|kept| kept.probability /= total);
    kept
}
