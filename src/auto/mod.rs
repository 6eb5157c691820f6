//! `auto`, this project's own method: one posterior of the person's response, which starts from a
//! prior and sharpens with every epoch, labelled or not. docs/auto.md has the equations.
//!
//! An epoch becomes Fourier coefficients at each target's [lines](stimuli), which are
//! [whitened](whitener) by the [background]. A target scores the log of how much likelier they are
//! with its [response] than with none.

mod analyser;
mod background;
mod chains;
pub(crate) mod constants;
mod covariance;
mod density;
mod estimation;
mod evidence;
mod format;
mod fourier;
mod guesses;
mod hypotheses;
mod interference;
mod learner;
mod memory;
mod onset;
mod photodiode;
mod remainder;
mod response;
mod smoother;
mod statistics;
mod stimuli;
mod whitener;

use std::sync::Arc;

use crate::error::Result;
use crate::latest::Latest;
use crate::limits;
use crate::linalg::{Matrix, mean, product};
use crate::plan::Plan;
use crate::tuning::Tuning;
use analyser::Analyser;
pub use evidence::{Noise, chance};
pub use guesses::cue_followed;
use learner::Learner;
pub use learner::Lesson;
use response::Seen;
use stimuli::Stimuli;

/// The decoder. An epoch is a matrix from stimulus onset on, of which `window` samples are scored.
#[derive(Debug)]
pub struct Auto {
    stimuli: Stimuli,
    /// `None` until it has seen an epoch.
    learner: Option<Learner>,
    /// A selector takes its windows in turn.
    analyser: Latest<Analyser, 18>,
}

impl Auto {
    /// One that has seen nothing.
    pub fn new(plan: &Plan) -> Self {
        Self { stimuli: Stimuli::new(plan), learner: None, analyser: Latest::empty() }
    }

    /// From epochs of any of the targets. Those without a label are of rest.
    pub fn fit(plan: &Plan, window: usize, epochs: &[(&Matrix, Option<usize>)]) -> Self {
        let mut auto = Self::new(plan);
        if !epochs.is_empty() {
            auto.learner = Some(Learner::fit(&auto.stimuli, &auto.analyser(window), epochs));
        }
        auto
    }

    /// Refuses sizes at which holding the spectra of so many epochs would take too much memory.
    pub fn check_size(plan: &Plan, channels: usize, epochs: usize) -> Result<()> {
        let (lines, channels) =
            ((2 * plan.harmonics * plan.targets.count()) as f64, channels as f64);
        let spectra = (32.0 * lines + 1024.0 * epochs as f64) * channels;
        limits::room_for(spectra + 64.0 * lines + 200.0 * channels * channels)
    }

    /// Each target's log likelihood ratio against no response, in each kind of noise.
    pub fn scores<const N: usize>(
        &self,
        epoch: &Matrix,
        window: usize,
        noises: [Noise; N],
    ) -> [Vec<f64>; N] {
        let (stimuli, analyser) = (&self.stimuli, self.analyser(window));
        let spectrum = analyser.spectrum(epoch);
        let learner = match &self.learner {
            Some(learner) => learner,
            None => &Learner::prior(stimuli, &analyser, &spectrum),
        };
        let epoch = learner.whitener.apply(
            &analyser.lines,
            &analyser,
            &spectrum,
            &learner.response.components,
        );
        let seen =
            Seen { first: 0, z: &epoch.lines, seconds: epoch.seconds, weights: &epoch.weights };
        noises.map(|noise| learner.scores(stimuli, &analyser, &epoch, &seen, noise))
    }

    /// Learns from an epoch, guessing its label if there is none. Gives the chance that the person
    /// looked at that label, or without one at any target.
    pub fn learn(&mut self, epoch: &Matrix, window: usize, lesson: Lesson<'_>) -> f64 {
        let (stimuli, analyser) = (&self.stimuli, self.analyser(window));
        let prior = || Learner::prior(stimuli, &analyser, &analyser.spectrum(epoch));
        self.learner.get_or_insert_with(prior).learn(stimuli, &analyser, epoch, lesson)
    }

    /// The evidence against rest that a look of so many seconds is expected to give, over the targets.
    pub fn expected_evidence(&self, seconds: f64) -> f64 {
        let Some(Learner { response, whitener, .. }) = &self.learner else { return 0.0 };
        let weights = whitener.weights(&self.analyser(self.stimuli.sample_rate as usize).lines);
        let found = response.expected(&self.stimuli, seconds, &weights);
        found.iter().sum::<f64>() / found.len() as f64
    }

    /// The seconds of response that it rests on. Guessed and older ones count for less.
    pub fn seconds_seen(&self) -> f64 {
        let Some(learner) = &self.learner else { return 0.0 };
        let statistics = learner.memory.statistics();
        statistics.epochs * statistics.mean_seconds()
    }

    /// The chance that the response is not locked to the trials.
    pub fn unlocked(&self) -> f64 {
        self.learner.as_ref().map_or(1.0, |learner| learner.response.unlocked)
    }

    pub fn stimuli(&self) -> &Stimuli {
        &self.stimuli
    }

    /// What it has found of the response, once it has seen any.
    pub fn tuning(&self) -> Option<&Tuning> {
        self.learner.as_ref()?.tuning.as_ref()
    }

    /// The leading components' broadband filters and scalp patterns, once it has seen a response.
    pub fn filters_and_patterns(&self) -> Option<(Matrix, Matrix)> {
        let Learner { memory, whitener, response, .. } = self.learner.as_ref()?;
        response.likeliest?;
        let filters = product(&whitener.broadband, &response.components);
        let patterns = product(&mean(&memory.background.products), &filters);
        Some((filters, patterns))
    }

    fn analyser(&self, window: usize) -> Arc<Analyser> {
        let made = || self.analyser.keep(window, Arc::new(Analyser::new(&self.stimuli, window)));
        self.analyser.get(window).unwrap_or_else(made)
    }
}
