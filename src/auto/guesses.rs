//! Epochs whose labels had to be guessed, kept for a while so that the guesses can be revised.

use super::constants::*;
use super::estimation::estimate;
use super::evidence::{chance, log_sum};
use super::fourier::single_precision;
use super::response::Response;
use super::statistics::{Observation, Statistics};
use super::stimuli::Stimuli;
use super::whitener::Whitened;
use crate::linalg::{Matrix, argmax, ascending};

/// One epoch, as each of the targets that it most likely showed.
#[derive(Debug, Clone)]
pub struct Guess {
    pub candidates: Vec<Observation>,
    /// The chance of each. What is left of 1 is the chance that nobody was looking.
    pub chances: Vec<f64>,
    /// What it counts for beside a labelled epoch. Among targets that differ mainly in phase, a
    /// wrong phase would confirm itself, so there it counts for less.
    pub weight: f64,
}

impl Guess {
    pub fn new(
        stimuli: &Stimuli,
        epoch: &Whitened,
        scores: &[f64],
        shift: f64,
        weight: f64,
    ) -> Self {
        let candidate = |target: usize| {
            let observation = Observation::new(stimuli, epoch, target, shift);
            Observation { coefficients: single_precision(observation.coefficients), ..observation }
        };
        let likeliest: Vec<usize> = ascending(scores)
            .into_iter()
            .rev()
            .filter(|&target| scores[target] != f64::NEG_INFINITY)
            .take(CANDIDATES)
            .collect();
        let scores: Vec<f64> = likeliest.iter().map(|&target| scores[target]).collect();
        Self {
            weight: weight / stimuli.lookalikes(likeliest[0], epoch.seconds),
            chances: chances(&scores, stimuli.targets()),
            candidates: likeliest.into_iter().map(candidate).collect(),
        }
    }

    /// What it counts for in all.
    pub fn epochs(&self) -> f64 {
        self.weight * self.chances.iter().sum::<f64>()
    }

    pub fn add_to(&self, statistics: &mut Statistics) {
        for (candidate, &chance) in self.candidates.iter().zip(&self.chances) {
            if chance > NEGLIGIBLE {
                statistics.add_guessed(candidate, chance * self.weight);
            }
        }
    }
}

/// The score that a label is guessed by, from those of the learned response and of the prior.
pub fn hedged(learned: f64, prior: f64) -> f64 {
    log_sum(learned + (1.0 - PRIOR_CHANCE).ln(), prior + PRIOR_CHANCE.ln())
}

/// The posterior of some of the `targets`, from their scores.
pub fn chances(scores: &[f64], targets: usize) -> Vec<f64> {
    let at_rest = (REST_ODDS * targets as f64).ln();
    let total = scores.iter().copied().fold(at_rest, log_sum);
    scores.iter().map(|score| (score - total).exp()).collect()
}

/// Guesses a fold again, from a response that is estimated without that fold, so that no
/// epoch votes for its own label. The newest guess is last, and has only just been made.
pub fn revise(
    guesses: &mut [Guess],
    stimuli: &Stimuli,
    settled: &Statistics,
    directions: &Matrix,
    prior: Option<&Response>,
) {
    let by_age = guesses.iter_mut().rev().enumerate();
    let (held_out, others): (Vec<_>, Vec<_>) = by_age.partition(|(age, _)| age % GUESS_FOLDS == 1);
    // Once labels have anchored the response, it takes much doubt to move it.
    let doubt = |guess: &Guess| guess.weight * (1.0 - guess.chances[argmax(&guess.chances)]);
    let anchor = f64::from(settled.has_labels) * NEGLIGIBLE * settled.epochs;
    if held_out.is_empty() || held_out.iter().map(|(_, guess)| doubt(guess)).sum::<f64>() < anchor {
        return;
    }
    let mut statistics = settled.clone();
    others.iter().for_each(|(_, guess)| guess.add_to(&mut statistics));
    let response = estimate(stimuli, &statistics, directions);
    for (_, guess) in held_out {
        let score = |seen| {
            let learned = response.score(stimuli, seen);
            prior.map_or(learned, |prior| hedged(learned, prior.score(stimuli, seen)))
        };
        let scores: Vec<f64> = guess.candidates.iter().map(score).collect();
        guess.chances = chances(&scores, stimuli.targets());
    }
}

/// The chance that the person looked at the cued target, from scores that have not learned from it.
pub fn cue_followed(scores: &[f64], label: usize) -> f64 {
    let each = (CUE_MISTAKEN / scores.len() as f64).ln();
    let others = scores.iter().enumerate().filter(|&(target, _)| target != label);
    chance(
        scores[label] - others.fold(CUE_IGNORED.ln(), |sum, (_, score)| log_sum(sum, each + score)),
    )
}
