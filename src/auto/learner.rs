//! A memory that is ready to score epochs, and to learn from them.

use super::analyser::{Analyser, Spectrum};
use super::background::Background;
use super::constants::*;
use super::estimation::prior_response;
use super::evidence::{Noise, chance};
use super::guesses::{Guess, chances, cue_followed, hedged, revise};
use super::memory::Memory;
use super::photodiode::Photodiode;
use super::remainder::Remainder;
use super::response::{Response, Seen};
use super::statistics::Observation;
use super::stimuli::Stimuli;
use super::whitener::{Whitened, Whitener};
use crate::linalg::{Matrix, argmax, inverse_or_zero, product};
use crate::tuning::Tuning;

/// What is known of an epoch that is learned from.
#[derive(Debug, Clone, Copy, Default)]
pub struct Lesson<'a> {
    pub label: Option<usize>,
    /// A weight for each target, of which 0 rules it out.
    pub prior: Option<&'a [f64]>,
    /// Without a label, it is taken for rest unless its evidence against rest reaches this.
    pub least_evidence: Option<f64>,
}

#[derive(Debug)]
pub struct Learner {
    pub memory: Memory,
    pub whitener: Whitener,
    pub response: Response,
    /// What it has found of the response, once it has seen any.
    pub tuning: Option<Tuning>,
}

impl Learner {
    pub fn new(stimuli: &Stimuli, memory: Memory) -> Self {
        let whitener = Whitener::new(stimuli, &memory.background);
        Self::of(memory.response(stimuli, &whitener), whitener, memory)
    }

    /// With nothing learned, the response is the prior and an epoch is its own background.
    pub fn prior(stimuli: &Stimuli, analyser: &Analyser, spectrum: &Spectrum) -> Self {
        let mut own = Background::empty(stimuli, spectrum.bins.ncols());
        own.add(stimuli, analyser, &spectrum.bins, 1.0, &[]);
        let whitener = Whitener::new(stimuli, &own);
        Self::of(prior_response(stimuli, &whitener.directions), whitener, Memory::new(stimuli, own))
    }

    fn of(response: Response, whitener: Whitener, memory: Memory) -> Self {
        Self { tuning: memory.tuning(&response), memory, whitener, response }
    }

    /// From epochs of one length, of which there must be one. Those without a label are of rest.
    pub fn fit(
        stimuli: &Stimuli,
        analyser: &Analyser,
        epochs: &[(&Matrix, Option<usize>)],
    ) -> Self {
        let mut photodiode = Photodiode::default();
        for &(epoch, label) in epochs.iter().step_by(epochs.len().div_ceil(3 * PHOTODIODE_EPOCHS)) {
            photodiode.update(stimuli, analyser, epoch, label);
        }
        let spectrum = |epoch| analyser.spectrum(epoch).without(photodiode.found());
        let epochs: Vec<_> =
            epochs.iter().map(|&(epoch, label)| (spectrum(epoch), label)).collect();

        let bins: Vec<_> = epochs.iter().map(|(epoch, label)| (&epoch.bins, *label)).collect();
        let background = Background::of(stimuli, analyser, &bins);
        let mut memory = Memory { photodiode, ..Memory::new(stimuli, background) };
        let whitener = Whitener::new(stimuli, &memory.background);
        let channels = Matrix::identity(epochs[0].0.bins.ncols(), epochs[0].0.bins.ncols());
        let (mut trials, mut own_lines) = (Vec::new(), Vec::new());
        own_lines.resize_with(stimuli.targets(), || None);
        for (spectrum, label) in &epochs {
            let Some(label) = *label else { continue };
            let wanted = own_lines[label].get_or_insert_with(|| analyser.lines_of(stimuli, label));
            let Whitened { seconds, lines, weights, bins, .. } =
                whitener.apply(wanted, analyser, spectrum, &channels);
            let observation = Observation { target: label, seconds, coefficients: lines, weights };
            memory.settled.add_labelled(&observation, 1.0);
            trials.push((bins, label));
        }
        let response = memory.response(stimuli, &whitener);
        memory.remainder = Remainder::fit(stimuli, analyser, &response.components, &trials);
        Self::of(response, whitener, memory)
    }

    /// Each target's log likelihood ratio against no response.
    pub fn scores(
        &self,
        stimuli: &Stimuli,
        analyser: &Analyser,
        epoch: &Whitened,
        seen: &Seen<'_>,
        noise: Noise,
    ) -> Vec<f64> {
        let shift = self.memory.onset.shift();
        let beyond =
            self.memory.remainder.as_ref().map(|kept| kept.matches(analyser, epoch, shift));
        self.response.scores(stimuli, seen, noise, shift, &beyond.unwrap_or_default())
    }

    /// Takes in one epoch: first what it says of the channels and the onset, then of the background,
    /// and last of the response. Gives the chance that it showed its label, or without one any target.
    pub fn learn(
        &mut self,
        stimuli: &Stimuli,
        analyser: &Analyser,
        signal: &Matrix,
        lesson: Lesson<'_>,
    ) -> f64 {
        let photodiode = self.follow_photodiode(stimuli, analyser, signal, lesson.label);
        let spectrum = analyser.spectrum(signal).without(photodiode);
        let channels = Matrix::identity(signal.ncols(), signal.ncols());
        let epoch = self.whitener.apply(&analyser.lines, analyser, &spectrum, &channels);
        let z = &product(&epoch.lines, &self.response.components);
        let seen = Seen { first: 0, z, seconds: epoch.seconds, weights: &epoch.weights };
        self.follow_onset(stimuli, &seen, lesson.label);

        let mut scores = self.scores(stimuli, analyser, &epoch, &seen, Noise::Calm);
        let is_guesswork = !self.memory.settled.has_labels && lesson.label.is_none();
        let prior = is_guesswork.then(|| prior_response(stimuli, &self.whitener.directions));
        if let Some(prior) = &prior {
            let seen = Seen { z: &product(&epoch.lines, &prior.components), ..seen };
            let by_prior = prior.scores(stimuli, &seen, Noise::Calm, 0.0, &[]);
            scores
                .iter_mut()
                .zip(by_prior)
                .for_each(|(score, prior)| *score = hedged(*score, prior));
        }
        for (score, &weight) in scores.iter_mut().zip(lesson.prior.unwrap_or_default()) {
            *score = if weight > 0.0 { *score } else { f64::NEG_INFINITY };
        }

        let attended = match lesson.label {
            Some(label) => cue_followed(&scores, label),
            None => {
                let evidence =
                    self.scores(stimuli, analyser, &epoch, &seen, Noise::Restless)[argmax(&scores)];
                let presumed = chance(evidence + PRESUMED_ATTENTION);
                lesson.least_evidence.map_or(presumed, |least| f64::from(evidence >= least))
            }
        };
        // Were cues that disagree dropped, a response that has changed could never be learned again.
        let weight = if lesson.label.is_some() { attended.max(DOUBTED) } else { attended };
        if weight > NEGLIGIBLE {
            self.follow_background(
                stimuli,
                analyser,
                &spectrum,
                epoch.power,
                lesson.label,
                &scores,
            );
            let Memory { settled, guesses, onset, remainder, .. } = &mut self.memory;
            settled.discount(1.0 - FORGETTING);
            remainder.iter_mut().for_each(|remainder| remainder.weight *= 1.0 - FORGETTING);
            if let Some(label) = lesson.label {
                settled
                    .add_labelled(&Observation::new(stimuli, &epoch, label, onset.shift()), weight);
            } else {
                guesses.push(Guess::new(stimuli, &epoch, &scores, onset.shift(), weight));
                while guesses.len() > OPEN_GUESSES {
                    guesses.remove(0).add_to(settled);
                }
                revise(guesses, stimuli, settled, &self.whitener.directions, prior.as_ref());
            }
            self.response = self.memory.response(stimuli, &self.whitener);
        }
        self.tuning = self.memory.tuning(&self.response);
        attended
    }

    /// Gives the channel to leave out.
    fn follow_photodiode(
        &mut self,
        stimuli: &Stimuli,
        analyser: &Analyser,
        signal: &Matrix,
        label: Option<usize>,
    ) -> Option<usize> {
        let before = self.memory.photodiode.found();
        self.memory.photodiode.update(stimuli, analyser, signal, label);
        let channel = self.memory.photodiode.found()?;
        if before != Some(channel) {
            self.memory.forget_channel(channel);
            *self = Self::new(stimuli, self.memory.clone());
        }
        Some(channel)
    }

    fn follow_background(
        &mut self,
        stimuli: &Stimuli,
        analyser: &Analyser,
        spectrum: &Spectrum,
        power: f64,
        label: Option<usize>,
        scores: &[f64],
    ) {
        let guessed = || {
            chances(scores, scores.len())
                .into_iter()
                .enumerate()
                .filter(|&(_, chance)| chance > NEGLIGIBLE)
                .collect()
        };
        let attended = label.map_or_else(guessed, |label| vec![(label, 1.0)]);
        let background = &mut self.memory.background;
        background.forget(stimuli);
        background.add(stimuli, analyser, &spectrum.bins, inverse_or_zero(power), &attended);
        background.normalise();
        self.whitener = Whitener::new(stimuli, background);
    }

    fn follow_onset(&mut self, stimuli: &Stimuli, seen: &Seen<'_>, label: Option<usize>) {
        // Among lookalikes a shift passes for another label, unless the response is well known.
        let lookalikes = stimuli.lookalikes(stimuli.order[stimuli.targets() / 2], seen.seconds);
        let known = 1.0 + self.memory.settled.epochs;
        let trust = known / known.max(TRIALS_PER_LOOKALIKE * (lookalikes - 1.0));
        let by_line = self.response.forms[0].weigh(stimuli, seen, Noise::Restless);
        self.memory.onset.update(stimuli, &by_line, label, trust);
    }
}
