//! Epochs whose labels had to be guessed, kept for a while so that the guesses can be revised.

use super::estimation::{estimate, prior_response};
use super::fourier::single_precision;
use super::response::REST_ODDS;
use super::statistics::{Observation, Statistics};
use super::stimuli::Stimuli;
use super::whitener::Whitened;
use crate::linalg::{Matrix, ascending};

/// Guesses that stay open to revision, and the targets that each keeps open.
pub const MOST_GUESSES: usize = 24;
pub const MOST_CANDIDATES: usize = 8;
/// A guess is revised at every so many epochs, from a response fitted without its fold.
const FOLDS: usize = 5;
/// With fewer settled epochs than this, wrong guesses could take over, so two folds are revised.
const FEW_SETTLED: f64 = 12.0;
/// A prior broad enough for everyone gives odds that are too even for any one person.
const SHARPENING: f64 = 1.3;
/// A response that was learned from wrong guesses finds some target for every epoch, and would
/// confirm itself for ever. So until a label is given, guesses allow this chance that only the
/// prior holds.
const PRIOR_CHANCE: f64 = 1.0 / 3.0;
/// Smaller chances are not worth the time.
pub const NEGLIGIBLE: f64 = 0.005;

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
    pub fn new(stimuli: &Stimuli, epoch: &Whitened, scores: &[f64], shift: f64) -> Self {
        let candidate = |target: usize| {
            let observation = Observation::new(stimuli, epoch, target, shift);
            Observation { coefficients: single_precision(observation.coefficients), ..observation }
        };
        let likeliest: Vec<usize> =
            ascending(scores).into_iter().rev().take(MOST_CANDIDATES).collect();
        let scores: Vec<f64> = likeliest.iter().map(|&target| scores[target]).collect();
        Self {
            weight: stimuli.lookalikes(likeliest[0], epoch.seconds).recip(),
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
    let best = learned.max(prior);
    best + ((1.0 - PRIOR_CHANCE) * (learned - best).exp() + PRIOR_CHANCE * (prior - best).exp())
        .ln()
}

/// The posterior of some of the `targets`, from their scores.
pub fn chances(scores: &[f64], targets: usize) -> Vec<f64> {
    let at_rest = (REST_ODDS * targets as f64).ln();
    let logs = || scores.iter().map(|score| SHARPENING * score);
    let best = logs().fold(at_rest, f64::max);
    let total: f64 = logs().chain([at_rest]).map(|log| (log - best).exp()).sum();
    logs().map(|log| (log - best).exp() / total).collect()
}

/// Guesses a fold again, from a response that is estimated without that fold, so that no
/// epoch votes for its own label. The newest guess is last, and has only just been made.
pub fn revise(
    guesses: &mut [Guess],
    stimuli: &Stimuli,
    settled: &Statistics,
    prior_covariance: &Matrix,
) {
    let prior = (!settled.has_labels).then(|| prior_response(stimuli, prior_covariance));
    let folds: &[usize] = if settled.epochs < FEW_SETTLED { &[1, 3] } else { &[1] };
    for &fold in folds {
        let by_age = guesses.iter_mut().rev().enumerate();
        let (held_out, others): (Vec<_>, Vec<_>) = by_age.partition(|(age, _)| age % FOLDS == fold);
        if held_out.is_empty() {
            return;
        }
        let mut statistics = settled.clone();
        others.iter().for_each(|(_, guess)| guess.add_to(&mut statistics));
        let response = estimate(stimuli, &statistics, prior_covariance);
        for (_, guess) in held_out {
            let score = |seen| {
                let learned = response.score(seen);
                prior.as_ref().map_or(learned, |prior| hedged(learned, prior.score(seen)))
            };
            let scores: Vec<f64> = guess.candidates.iter().map(score).collect();
            guess.chances = chances(&scores, stimuli.targets());
        }
    }
}
