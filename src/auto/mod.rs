//! `auto`, this project's own method: one posterior of the person's response, which starts from a
//! prior and sharpens with every epoch, labelled or not. docs/auto.md has the equations.
//!
//! An epoch becomes Fourier coefficients at each target's [lines](stimuli), which are
//! [whitened](whitener) by the [background]. A target scores the log of how much likelier they are
//! with its [response] than with none.

mod analyser;
mod background;
mod chains;
mod density;
mod estimation;
mod format;
mod fourier;
mod guesses;
mod hypotheses;
mod interference;
mod memory;
mod onset;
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
use crate::scoring::Tuning;
use analyser::Analyser;
use memory::Posterior;
use stimuli::Stimuli;

/// Components that are shown. The rest are rarely more than noise.
const SHOWN_COMPONENTS: usize = 4;

/// The decoder. An epoch is a matrix from stimulus onset on, of which `window` samples are scored.
#[derive(Debug)]
pub struct Auto {
    stimuli: Stimuli,
    /// `None` until it has seen an epoch.
    posterior: Option<Posterior>,
    analyser: Latest<Analyser>,
}

impl Auto {
    /// One that has seen nothing.
    pub fn new(plan: &Plan) -> Self {
        Self { stimuli: Stimuli::new(plan), posterior: None, analyser: Latest::empty() }
    }

    /// From epochs of any of the targets. Those without a label are of rest.
    pub fn fit(plan: &Plan, window: usize, epochs: &[(&Matrix, Option<usize>)]) -> Self {
        let mut auto = Self::new(plan);
        if !epochs.is_empty() {
            let analyser = auto.analyser(window);
            let spectra: Vec<_> =
                epochs.iter().map(|&(epoch, label)| (analyser.spectrum(epoch), label)).collect();
            auto.posterior = Some(Posterior::fit(&auto.stimuli, &analyser, &spectra));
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

    /// Each target's log likelihood ratio against no response.
    pub fn scores(&self, epoch: &Matrix, window: usize) -> Vec<f64> {
        let analyser = self.analyser(window);
        let spectrum = analyser.spectrum(epoch);
        let scores = |posterior: &Posterior| posterior.scores(&self.stimuli, &analyser, &spectrum);
        let prior = || Posterior::prior(&self.stimuli, &analyser, &spectrum);
        self.posterior.as_ref().map_or_else(|| scores(&prior()), scores)
    }

    /// Scores an epoch and then learns from it, guessing its label if there is none.
    pub fn learn(&mut self, epoch: &Matrix, window: usize, label: Option<usize>) -> Vec<f64> {
        let (stimuli, analyser) = (&self.stimuli, self.analyser(window));
        let spectrum = analyser.spectrum(epoch);
        let prior = || Posterior::prior(stimuli, &analyser, &spectrum);
        self.posterior.get_or_insert_with(prior).learn(stimuli, &analyser, &spectrum, label)
    }

    /// What it has found of the response, once it has seen any.
    pub fn tuning(&self) -> Option<&Tuning> {
        self.posterior.as_ref()?.tuning.as_ref()
    }

    /// The leading components' broadband filters and scalp patterns, once it has seen a response.
    pub fn filters_and_patterns(&self) -> Option<(Matrix, Matrix)> {
        let Posterior { memory, whitener, response, .. } = self.posterior.as_ref()?;
        response.likeliest?;
        let count = SHOWN_COMPONENTS.min(response.components.ncols());
        let filters =
            product(&whitener.broadband, &response.components.columns(0, count).into_owned());
        let patterns = product(&mean(&memory.background.products), &filters);
        Some((filters, patterns))
    }

    fn analyser(&self, window: usize) -> Arc<Analyser> {
        let made = || self.analyser.keep(window, Arc::new(Analyser::new(&self.stimuli, window)));
        self.analyser.get(window).unwrap_or_else(made)
    }
}
