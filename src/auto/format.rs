//! From the decoder to its [stored form](crate::saved), and back.

use super::Auto;
use super::analyser::Analyser;
use super::background::Background;
use super::guesses::Guess;
use super::learner::Learner;
use super::memory::Memory;
use super::onset::{Onset, STATES};
use super::photodiode::Photodiode;
use super::remainder::Remainder;
use super::statistics::{Observation, Statistics};
use super::stimuli::Stimuli;
use crate::limits;
use crate::linalg::{Matrix, vector};
use crate::plan::{Plan, SHORTEST_WINDOW};
use crate::saved::{self, Array};

impl Auto {
    /// `None` if it has seen nothing.
    pub fn save(&self) -> Option<saved::Experience<'_>> {
        let Memory { background, settled, guesses, onset, remainder, photodiode } =
            &self.learner.as_ref()?.memory;
        let guess = |guess: &'_ Guess| saved::Guess {
            targets: guess.candidates.iter().map(|seen| seen.target).collect(),
            seconds: guess.candidates[0].seconds,
            coefficients: guess
                .candidates
                .iter()
                .map(|seen| seen.coefficients.clone().into())
                .collect(),
            line_weights: guess.candidates.iter().map(|seen| list(&seen.weights)).collect(),
            chances: list(&guess.chances),
            weight: guess.weight,
        };
        Some(saved::Experience {
            version: Some(saved::SUMS_VERSION),
            photodiode: Some([photodiode.channel, photodiode.target, photodiode.epochs]),
            cross_spectra: Array::each(&background.products),
            bins: list(&background.counts),
            trials: list(&settled.trials),
            seconds: list(&settled.seconds),
            sums: Array::from(&settled.sums),
            scatter: Array::each(&settled.scatter),
            epochs: settled.epochs,
            guessed: settled.guessed,
            has_labels: settled.has_labels,
            guesses: guesses.iter().map(guess).collect(),
            onset_shifts: list(&onset.probabilities),
            remainder: remainder.as_ref().map(|remainder| saved::Remainder {
                samples: remainder.samples,
                components: Array::from(&remainder.components),
                templates: Array::each(&remainder.templates),
                shares: remainder.shares.clone(),
                weight: remainder.weight,
            }),
        })
    }

    /// `None` unless every size agrees with the plan, and every number is finite.
    pub fn load(plan: &Plan, channels: usize, saved: saved::Experience<'_>) -> Option<Self> {
        Self::check_size(plan, channels, 0).ok()?;
        let mut auto = Self::new(plan);
        let stimuli = &auto.stimuli;
        let (lines, families) = (stimuli.lines.len(), stimuli.families.len());
        let cells = Background::cells(stimuli);
        let guess = |guess| load_guess(guess, stimuli, channels);
        let [channel, target, epochs] = saved.photodiode.unwrap_or_default();
        let is_sound = channel < channels && target < stimuli.targets() && epochs <= limits::TRIALS;
        let memory = Memory {
            photodiode: is_sound.then_some(Photodiode { channel, target, epochs })?,
            background: Background {
                products: matrices(saved.cross_spectra, cells, [channels, channels])?,
                counts: amounts(saved.bins, cells)?,
            },
            settled: Statistics {
                trials: amounts(saved.trials, lines)?,
                seconds: amounts(saved.seconds, lines)?,
                sums: matrix(saved.sums, [2 * lines, channels])?,
                scatter: matrices(saved.scatter, families, [channels, channels])?,
                epochs: saved.epochs,
                guessed: saved.guessed,
                has_labels: saved.has_labels,
            },
            guesses: saved.guesses.into_iter().map(guess).collect::<Option<_>>()?,
            onset: Onset { probabilities: amounts(saved.onset_shifts, STATES)? },
            remainder: match saved.remainder {
                Some(remainder) => Some(load_remainder(remainder, stimuli, channels)?),
                None => None,
            },
        };
        auto.learner = Some(Learner::new(stimuli, memory));
        Some(auto)
    }
}

fn load_guess(saved: saved::Guess<'_>, stimuli: &Stimuli, channels: usize) -> Option<Guess> {
    let (count, families) = (saved.targets.len(), stimuli.families.len());
    if !(1..=stimuli.targets()).contains(&count) || saved.line_weights.len() != count {
        return None;
    }
    let coefficients = matrices(saved.coefficients, count, [2 * families, channels])?;
    let candidate = |((target, coefficients), weights)| {
        let weights = amounts(weights, families).filter(|_| target < stimuli.targets())?;
        Some(Observation { target, seconds: saved.seconds, coefficients, weights })
    };
    let parts = saved.targets.into_iter().zip(coefficients).zip(saved.line_weights);
    Some(Guess {
        candidates: parts.map(candidate).collect::<Option<_>>()?,
        chances: amounts(saved.chances, count)?,
        weight: saved.weight,
    })
}

fn load_remainder(
    saved: saved::Remainder<'_>,
    stimuli: &Stimuli,
    channels: usize,
) -> Option<Remainder> {
    let saved::Remainder { samples, components, templates, shares, weight } = saved;
    if !(SHORTEST_WINDOW..=limits::SAMPLES).contains(&samples) {
        return None;
    }
    let shape = [2 * Analyser::bin_frequencies(stimuli, samples).len(), shares.len()];
    Some(Remainder {
        samples,
        components: matrix(components, [channels, shares.len()])?,
        templates: matrices(templates, stimuli.targets(), shape)?,
        shares,
        weight,
    })
}

fn list(values: &[f64]) -> Array<'static> {
    vector(values).into()
}

fn matrix(array: Array<'_>, [rows, columns]: [usize; 2]) -> Option<Matrix> {
    array.with_shape(rows, columns).filter(|x| x.as_slice().iter().all(|value| value.is_finite()))
}

fn matrices(arrays: Vec<Array<'_>>, count: usize, shape: [usize; 2]) -> Option<Vec<Matrix>> {
    (arrays.len() == count).then(|| arrays.into_iter().map(|x| matrix(x, shape)).collect())?
}

/// A list of counts, weights or chances, which are never negative.
fn amounts(array: Array<'_>, count: usize) -> Option<Vec<f64>> {
    let values = matrix(array, [count, 1])?.as_slice().to_vec();
    values.iter().all(|&value| value >= 0.0).then_some(values)
}
