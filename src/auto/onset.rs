//! Following the response when it comes sooner or later than it did, as on another display.
//!
//! The shift is the state of a hidden Markov model, which drifts a little from each epoch to the
//! next and now and then jumps.

use super::constants::*;
use super::evidence::{Evidence, Match};
use super::fourier::phasor;
use super::stimuli::Stimuli;
use crate::linalg::argmax;

pub const STATES: usize = 2 * ONSET_RANGE + 1;

/// The posterior of the shift.
#[derive(Debug, Clone)]
pub struct Onset {
    pub probabilities: Vec<f64>,
}

impl Default for Onset {
    fn default() -> Self {
        Self { probabilities: (0..STATES).map(|state| f64::from(state == ONSET_RANGE)).collect() }
    }
}

fn shift_of(state: usize) -> f64 {
    (state as f64 - ONSET_RANGE as f64) * ONSET_STEP
}

impl Onset {
    /// The likeliest shift, in seconds.
    pub fn shift(&self) -> f64 {
        shift_of(argmax(&self.probabilities))
    }

    /// Takes in one epoch. `label` is its target, if that is known. `trust` scales its scores.
    pub fn update(
        &mut self,
        stimuli: &Stimuli,
        by_line: &[Evidence],
        label: Option<usize>,
        trust: f64,
    ) {
        let targets = label.map_or(0..stimuli.targets(), |label| label..label + 1);
        let log_prior = -(targets.len() as f64).ln();
        let mut by_target = Vec::new();
        for target in targets {
            let (mut by_state, mut all_energy, mut incoherent) = ([0.0; STATES], 0.0, 0.0);
            for line in stimuli.lines_of(target) {
                let step = phasor(stimuli.lines[line] * ONSET_STEP);
                // A line counts for less the more its power could be a rhythm.
                let trusted = by_line[line].precision().min(1.0);
                let Evidence { weight, power, unexplained, coherent, energy, log_spread, .. } =
                    by_line[line].delayed(stimuli.lines[line] * shift_of(0));
                incoherent += weight * (trusted * (power - unexplained) - log_spread);
                all_energy += weight * trusted * energy;
                let mut coherent = coherent * weight * trusted;
                for sum in &mut by_state {
                    *sum += coherent.re;
                    coherent *= step;
                }
            }
            let score = |&coherent: &f64| {
                let sum = Match { coherent, energy: all_energy };
                let (factor, cost) = sum.attention();
                log_prior + trust * (incoherent + sum.at(factor) - cost)
            };
            by_target.push(by_state.iter().map(score).collect::<Vec<_>>());
        }

        // The epoch may also hold no response, which says nothing of the shift.
        let at_rest = REST_ODDS.ln();
        let best = by_target.iter().flatten().copied().fold(at_rest, f64::max);
        let farthest = if label.is_none() && stimuli.has_twins() { TWIN_JUMP } else { f64::MAX };
        let mut posterior = self.predicted(farthest);
        for (state, probability) in posterior.iter_mut().enumerate() {
            let terms = by_target.iter().map(|scores| scores[state]).chain([at_rest]);
            *probability *= terms.map(|term| (term - best).exp()).sum::<f64>();
        }
        let total: f64 = posterior.iter().sum();
        if total > 0.0 {
            self.probabilities = posterior.iter().map(|probability| probability / total).collect();
        }
    }

    /// The distribution one epoch later, if no jump is longer than `farthest` seconds.
    fn predicted(&self, farthest: f64) -> Vec<f64> {
        let (now, shift) = (&self.probabilities, self.shift());
        let next = |state: usize| {
            let neighbours = now[state.saturating_sub(1)] + now[(state + 1).min(STATES - 1)];
            let landing =
                (-shift_of(state).abs() / JUMP_SCALE).exp() * ONSET_STEP / (2.0 * JUMP_SCALE);
            (1.0 - ONSET_JUMP) * ((1.0 - 2.0 * ONSET_DRIFT) * now[state] + ONSET_DRIFT * neighbours)
                + ONSET_JUMP * landing * f64::from((shift_of(state) - shift).abs() <= farthest)
        };
        (0..STATES).map(next).collect()
    }
}
