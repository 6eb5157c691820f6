//! How much evidence against rest it takes for `auto` to select.

use crate::auto::Auto;
use crate::auto::constants::*;

/// The evidence that a trial at rest ever reaches with this `chance`.
///
/// Were the model exact, that chance would be under `targets × e^-evidence` (Ville's inequality).
/// Looks are few and neighbouring targets alike, so it is far lower; the constants fit real rest.
pub fn least_evidence(auto: &Auto, chance: f64) -> f64 {
    let (stimuli, chance) = (auto.stimuli(), chance.min(1.0));
    let mut least = TARGETS_EXPONENT * (stimuli.targets() as f64).ln()
        - chance.ln()
        - VILLE_SLACK
        - COMMON_SLACK * chance.sqrt();
    if auto.tuning().is_none() {
        // The prior expects so little that its evidence varies less.
        least = UNSEEN_CENTRE + UNSEEN_SPREAD * (least - UNSEEN_CENTRE);
    }
    // Lights that run freely also run during rest, and evoke a response from the corner of the eye.
    least + if stimuli.is_phase_coded() { 0.0 } else { FREE_RUNNING_MARGIN * auto.unlocked() }
}
