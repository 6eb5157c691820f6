//! All that is kept of the epochs so far, and the posterior that follows from it.

use super::analyser::{Analyser, Spectrum};
use super::background::Background;
use super::estimation::{estimate, prior_response};
use super::guesses::{self, Guess, MOST_GUESSES, NEGLIGIBLE};
use super::onset::Onset;
use super::remainder::Remainder;
use super::response::{self, Evidence, Response};
use super::statistics::{Observation, Statistics};
use super::stimuli::Stimuli;
use super::whitener::{Whitened, Whitener};
use crate::linalg::inverse_or_zero;
use crate::scoring::Tuning;

/// Each epoch that is learned from leaves this much of the weight of those before it.
const KEPT: f64 = 0.995;
/// The trials, for each lookalike of a target, after which evidence of a shift counts in full.
const TRIALS_PER_LOOKALIKE: f64 = 16.0;

/// What is saved.
#[derive(Debug, Clone)]
pub struct Memory {
    pub background: Background,
    /// Of the epochs whose labels are known, or will not be revised.
    pub settled: Statistics,
    /// The latest epochs without a label, oldest first.
    pub guesses: Vec<Guess>,
    pub onset: Onset,
    pub remainder: Option<Remainder>,
}

impl Memory {
    /// Of a background alone.
    pub fn new(stimuli: &Stimuli, background: Background) -> Self {
        Self {
            settled: Statistics::empty(stimuli, background.channels()),
            background,
            guesses: Vec::new(),
            onset: Onset::default(),
            remainder: None,
        }
    }

    fn response(&self, stimuli: &Stimuli, whitener: &Whitener) -> Response {
        let mut statistics = self.settled.clone();
        self.guesses.iter().for_each(|guess| guess.add_to(&mut statistics));
        estimate(stimuli, &statistics, &whitener.prior_covariance)
    }

    fn tuning(&self, response: &Response) -> Option<Tuning> {
        let (kernel, delay) = response.likeliest?;
        let shares = |kept: &Remainder| kept.shares.iter().map(|s| s * kept.weight).collect();
        Some(Tuning {
            decimation: 1,
            delays: 1,
            sharing: kernel.shared,
            reach: kernel.length_scale,
            response_delay: delay,
            remainder: self.remainder.as_ref().map(shares).unwrap_or_default(),
            trial_to_trial: kernel.varying,
            trials: self.settled.epochs + self.guesses.iter().map(Guess::epochs).sum::<f64>(),
            onset_shift: self.onset.shift(),
        })
    }
}

/// A memory, made ready to score epochs.
#[derive(Debug)]
pub struct Posterior {
    pub memory: Memory,
    pub whitener: Whitener,
    pub response: Response,
    /// What it has found of the response, once it has seen any.
    pub tuning: Option<Tuning>,
}

impl Posterior {
    pub fn new(stimuli: &Stimuli, memory: Memory) -> Self {
        let whitener = Whitener::new(stimuli, &memory.background);
        Self::of(memory.response(stimuli, &whitener), whitener, memory)
    }

    /// With nothing learned, the response is the prior and an epoch is whitened by itself.
    pub fn prior(stimuli: &Stimuli, analyser: &Analyser, spectrum: &Spectrum) -> Self {
        let empty = Background::empty(stimuli, spectrum.bins.ncols());
        let mut own = empty.clone();
        own.add(stimuli, analyser, &spectrum.bins, 1.0, &[]);
        let (memory, whitener) = (Memory::new(stimuli, empty), Whitener::new(stimuli, &own));
        Self::of(memory.response(stimuli, &whitener), whitener, memory)
    }

    fn of(response: Response, whitener: Whitener, memory: Memory) -> Self {
        Self { tuning: memory.tuning(&response), memory, whitener, response }
    }

    /// From epochs of one length, of which there must be one. Those without a label are of rest.
    pub fn fit(
        stimuli: &Stimuli,
        analyser: &Analyser,
        epochs: &[(Spectrum, Option<usize>)],
    ) -> Self {
        let bins: Vec<_> = epochs.iter().map(|(epoch, label)| (&epoch.bins, *label)).collect();
        let mut memory = Memory::new(stimuli, Background::of(stimuli, analyser, &bins));
        let whitener = Whitener::new(stimuli, &memory.background);
        let (mut trials, mut own_lines) = (Vec::new(), Vec::new());
        own_lines.resize_with(stimuli.targets(), || None);
        for (spectrum, label) in epochs {
            let Some(label) = *label else { continue };
            let wanted = own_lines[label].get_or_insert_with(|| analyser.lines_of(stimuli, label));
            let Whitened { seconds, lines, weights, bins, .. } =
                whitener.apply_at(wanted, analyser, spectrum);
            let observation = Observation { target: label, seconds, coefficients: lines, weights };
            memory.settled.add_labelled(&observation);
            trials.push((bins, label));
        }
        let response = memory.response(stimuli, &whitener);
        memory.remainder = Remainder::fit(stimuli, analyser, &response.components, &trials);
        Self::of(response, whitener, memory)
    }

    /// Each target's log likelihood ratio against no response.
    pub fn scores(&self, stimuli: &Stimuli, analyser: &Analyser, spectrum: &Spectrum) -> Vec<f64> {
        let epoch = self.whitener.apply(analyser, spectrum);
        self.scores_from(stimuli, analyser, &epoch, &self.response.by_line(stimuli, &epoch))
    }

    fn scores_from(
        &self,
        stimuli: &Stimuli,
        analyser: &Analyser,
        epoch: &Whitened,
        by_line: &[Evidence],
    ) -> Vec<f64> {
        let shift = self.memory.onset.shift();
        let mut evidence = response::by_target(stimuli, by_line, shift);
        if let Some(remainder) = &self.memory.remainder {
            remainder.add_evidence(&mut evidence, analyser, epoch, shift);
        }
        evidence.into_iter().map(Evidence::score).collect()
    }

    /// Takes in one epoch: first what it says of the onset, then of the background, and last of the
    /// response. Gives the scores that it had before.
    pub fn learn(
        &mut self,
        stimuli: &Stimuli,
        analyser: &Analyser,
        spectrum: &Spectrum,
        label: Option<usize>,
    ) -> Vec<f64> {
        let epoch = self.whitener.apply(analyser, spectrum);
        let by_line = self.response.by_line(stimuli, &epoch);
        let predicted = self.scores_from(stimuli, analyser, &epoch, &by_line);
        // Among lookalikes a shift passes for another label, unless the response is well known.
        let lookalikes = stimuli.lookalikes(stimuli.order[stimuli.targets() / 2], epoch.seconds);
        let known = 1.0 + self.memory.settled.epochs;
        let trust = known / known.max(TRIALS_PER_LOOKALIKE * (lookalikes - 1.0));
        self.memory.onset.update(stimuli, &by_line, label, trust);
        let mut scores = self.scores_from(stimuli, analyser, &epoch, &by_line);
        if !self.memory.settled.has_labels {
            let prior = prior_response(stimuli, &self.whitener.prior_covariance);
            let by_prior = response::by_target(stimuli, &prior.by_line(stimuli, &epoch), 0.0);
            for (score, evidence) in scores.iter_mut().zip(by_prior) {
                *score = guesses::hedged(*score, evidence.score());
            }
        }
        let Memory { background, settled, guesses, onset, remainder } = &mut self.memory;

        let attended: Vec<(usize, f64)> = match label {
            Some(label) => vec![(label, 1.0)],
            None => {
                let chances = guesses::chances(&scores, scores.len()).into_iter().enumerate();
                chances.filter(|&(_, chance)| chance > NEGLIGIBLE).collect()
            }
        };
        background.forget(stimuli);
        background.add(stimuli, analyser, &spectrum.bins, inverse_or_zero(epoch.power), &attended);
        background.normalise();
        self.whitener = Whitener::new(stimuli, background);

        settled.discount(KEPT);
        remainder.iter_mut().for_each(|remainder| remainder.weight *= KEPT);
        let epoch = self.whitener.apply(analyser, spectrum);
        if let Some(label) = label {
            settled.add_labelled(&Observation::new(stimuli, &epoch, label, onset.shift()));
        } else {
            guesses.push(Guess::new(stimuli, &epoch, &scores, onset.shift()));
            if guesses.len() > MOST_GUESSES {
                guesses.remove(0).add_to(settled);
            }
            guesses::revise(guesses, stimuli, settled, &self.whitener.prior_covariance);
        }
        self.response = self.memory.response(stimuli, &self.whitener);
        self.tuning = self.memory.tuning(&self.response);
        predicted
    }
}
