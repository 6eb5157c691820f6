//! What a response might be like across targets and trials, and the weighing of those hypotheses.

use super::constants::*;
use super::smoother::Kernel;
use super::statistics::Statistics;
use super::stimuli::Stimuli;
use crate::linalg::ascending;

/// A kernel with a delay, and how probable the two are.
#[derive(Debug, Clone, Copy)]
pub struct Hypothesis {
    pub kernel: Kernel,
    /// Into [`delays`].
    pub delay: usize,
    pub probability: f64,
}

/// The lights are not locked to the trials, so every trial has a phase of its own.
pub const UNLOCKED: Kernel = Kernel { shared: 0.0, own: 0.0, varying: 1.0 };
/// They are locked, but not at the phases that were given, so no target informs another.
pub const UNKNOWN_PHASES: Kernel = locked(1.0, (STEADY + UNSTEADY) / 2.0);
/// The phases are as given.
pub const KNOWN_PHASES: [Kernel; 3] =
    [locked(ALIKE, STEADY), locked(UNALIKE, STEADY), locked(ALIKE, UNSTEADY)];

const fn locked(own: f64, varying: f64) -> Kernel {
    Kernel { shared: (1.0 - varying) * (1.0 - own), own: (1.0 - varying) * own, varying }
}

/// Every kernel that is considered, with the log of its prior weight. The known phases come first.
pub fn kernels(stimuli: &Stimuli, statistics: &Statistics) -> Vec<(Kernel, f64)> {
    // Without a label, twins would be named by whichever phase was guessed first.
    if stimuli.has_twins() && !statistics.has_labels {
        return vec![(UNLOCKED, 0.0)];
    }
    // Whoever codes targets by phase has taken care to lock it, and with twins has no choice.
    let coding =
        if stimuli.has_twins() { TWINS } else { f64::from(stimuli.is_phase_coded()) * PHASE_CODED };
    let bias = f64::from(coding > 0.0) * GUESS_BIAS * statistics.guessed.min(BIASED_GUESSES);
    let others =
        [(UNLOCKED, UNLOCKED_PRIOR - coding), (UNKNOWN_PHASES, UNKNOWN_PHASES_PRIOR - coding)];
    let all = KNOWN_PHASES.map(|kernel| (kernel, 0.0)).into_iter().chain(others);
    all.map(|(kernel, weight)| (kernel, weight - bias * (1.0 - kernel.shared))).collect()
}

/// Every delay from stimulus to response that is considered, in seconds, with the log of its prior
/// weight: Student's t with 3 degrees of freedom.
pub fn delays() -> Vec<(f64, f64)> {
    let delay = |step: usize| {
        let delay = LEAST_DELAY + DELAY_STEP * step as f64;
        (delay, -2.0 * (1.0 + ((delay - USUAL_DELAY) / DELAY_SCALE).powi(2) / 3.0).ln())
    };
    (0..DELAYS).map(delay).collect()
}

/// Up to `count` of the most probable hypotheses, the best first, from the log posterior
/// of each kernel at each delay.
pub fn most_probable(log_posteriors: &[(Kernel, Vec<f64>)], count: usize) -> Vec<Hypothesis> {
    let best = log_posteriors.iter().flat_map(|(_, logs)| logs).copied().fold(f64::MIN, f64::max);
    let mut kept = Vec::new();
    for &(kernel, ref by_delay) in log_posteriors {
        let hypothesis = |(delay, log): (usize, &f64)| Hypothesis {
            kernel,
            delay,
            probability: (log - best).exp(),
        };
        let hypotheses = by_delay.iter().enumerate().map(hypothesis);
        kept.extend(hypotheses.filter(|hypothesis| hypothesis.probability >= LEAST_ODDS));
    }
    let improbabilities: Vec<f64> = kept.iter().map(|kept| -kept.probability).collect();
    normalised(ascending(&improbabilities).iter().take(count).map(|&i| kept[i]).collect())
}

pub fn normalised(mut hypotheses: Vec<Hypothesis>) -> Vec<Hypothesis> {
    let total: f64 = hypotheses.iter().map(|hypothesis| hypothesis.probability).sum();
    hypotheses.iter_mut().for_each(|hypothesis| hypothesis.probability /= total);
    hypotheses
}
