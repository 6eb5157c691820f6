//! How much evidence against rest it takes for `auto` to select, and to learn.

use super::policy::Policy;
use crate::auto::Auto;
use crate::auto::constants::*;

/// The evidence that rest reaches so many times `per_minute`, in trials of so many `seconds`.
///
/// Were the model exact, the chance in a trial would be under `targets × e^-evidence` (Ville's inequality).
/// Looks are few and neighbouring targets alike, so it is far lower; the constants fit real rest.
pub fn least_evidence(auto: &Auto, seconds: f64, per_minute: f64) -> f64 {
    let (stimuli, chance) = (auto.stimuli(), (per_minute * seconds / 60.0).min(1.0));
    let occasions = TARGETS_EXPONENT * (stimuli.targets() as f64).ln()
        + LENGTH_EXPONENT * (seconds / USUAL_LENGTH).ln();
    let usual = occasions - chance.ln() - VILLE_SLACK - COMMON_SLACK * chance.sqrt();
    // The prior expects so little that rest is never far below 0.
    let least =
        if auto.tuning().is_none() { usual.max(usual.midpoint(UNSEEN_LEAST)) } else { usual };
    // Without a phase to test, a rhythm passes more easily. Lights that run freely also run during
    // rest, and evoke a response from the corner of the eye.
    let margin = if stimuli.is_phase_coded() { UNLOCKED_MARGIN } else { FREE_RUNNING_MARGIN };
    least + margin * auto.unlocked()
}

/// The evidence that an epoch without a label needs to be learned from. One false selection that is
/// learned breeds more, so they must be rarer here, however many the caller tolerates.
pub fn least_to_learn(auto: &Auto, seconds: f64) -> f64 {
    let margin = auto.tuning().map_or(FIRST_LEARNING_MARGIN, |_| LEARNING_MARGIN);
    least_evidence(auto, seconds, Policy::default().false_selections_per_minute) + margin
}
