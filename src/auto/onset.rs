//! Following the response when it comes sooner or later than it did, as on another display.
//!
//! The shift is the state of a hidden Markov model, which drifts a little from each epoch to the
//! next and now and then jumps.

use super::fourier::phasor;
use super::response::{Evidence, REST_ODDS};
use super::stimuli::Stimuli;
use crate::linalg::argmax;

/// In seconds.
const STEP: f64 = 0.001;
/// Steps either way.
const RANGE: usize = 100;
pub const STATES: usize = 2 * RANGE + 1;
/// The chance, at each epoch, of one step in a given direction.
const DRIFT: f64 = 0.01;
/// The chance of a jump, which lands this many seconds from 0 on average.
const JUMP: f64 = 0.005;
const JUMP_SCALE: f64 = 0.02;

/// The posterior of the shift.
#[derive(Debug, Clone)]
pub struct Onset {
    pub probabilities: Vec<f64>,
}

impl Default for Onset {
    fn default() -> Self {
        Self { probabilities: (0..STATES).map(|state| f64::from(state == RANGE)).collect() }
    }
}

fn shift_of(state: usize) -> f64 {
    (state as f64 - RANGE as f64) * STEP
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
            let mut by_state = vec![Evidence::default(); STATES];
            for line in stimuli.lines_of(target) {
                let step = phasor(stimuli.lines[line] * STEP);
                let mut evidence = by_line[line].delayed(stimuli.lines[line] * shift_of(0));
                for sum in &mut by_state {
                    *sum = *sum + evidence;
                    evidence.coherent *= step;
                }
            }
            let score = |evidence: &Evidence| log_prior + trust * evidence.score();
            by_target.push(by_state.iter().map(score).collect::<Vec<_>>());
        }

        // The epoch may also hold no response, which says nothing of the shift.
        let at_rest = REST_ODDS.ln();
        let best = by_target.iter().flatten().copied().fold(at_rest, f64::max);
        let mut posterior = self.predicted();
        for (state, probability) in posterior.iter_mut().enumerate() {
            let terms = by_target.iter().map(|scores| scores[state]).chain([at_rest]);
            *probability *= terms.map(|term| (term - best).exp()).sum::<f64>();
        }
        let total: f64 = posterior.iter().sum();
        if total > 0.0 {
            self.probabilities = posterior.iter().map(|probability| probability / total).collect();
        }
    }

    /// The distribution one epoch later.
    fn predicted(&self) -> Vec<f64> {
        let now = &self.probabilities;
        let next = |state: usize| {
            let neighbours = now[state.saturating_sub(1)] + now[(state + 1).min(STATES - 1)];
            let landing = (-shift_of(state).abs() / JUMP_SCALE).exp() * STEP / (2.0 * JUMP_SCALE);
            (1.0 - JUMP) * ((1.0 - 2.0 * DRIFT) * now[state] + DRIFT * neighbours) + JUMP * landing
        };
        (0..STATES).map(next).collect()
    }
}
