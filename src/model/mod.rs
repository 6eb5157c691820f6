//! A fitted decoder.

mod adaptive;
mod fit;
mod format;
mod inspect;

use std::sync::{Arc, Mutex, PoisonError};

pub(crate) use fit::Study;
pub use inspect::Inspection;

use crate::auto::Auto;
use crate::epoch::{Epoch, transposed_hint};
use crate::error::{Result, ensure};
use crate::limits;
use crate::linalg::Matrix;
use crate::methods::oacca;
use crate::options::Options;
use crate::plan::{Layout, Plan, SubBands};
use crate::scoring::{Observation, Rule, Sizes, Tuning};

/// A decoder's answer for one epoch.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Prediction {
    /// The target with the highest score, as an index into the frequencies.
    pub label: usize,
    /// The fused score of each target.
    pub scores: Vec<f64>,
}

/// A fitted decoder. It comes from [`fit`](Self::fit) or [`load`](Self::load).
#[derive(Debug)]
pub struct Model {
    settings: Options,
    plan: Plan,
    /// `None` where any channels will do.
    channels: Option<usize>,
    /// One for each sub-band.
    rules: Vec<Rule>,
    /// In place of the rules, with what it has found.
    auto: Option<Auto>,
    tuning: Option<Tuning>,
    /// By sub-band and target, kept only to be shown. Empty unless every target has trials.
    templates: Vec<Vec<Matrix>>,
    /// That of the window. A model without a fixed window keeps the one it needed last.
    layout: Mutex<Option<Arc<Layout>>>,
}

impl Model {
    /// Names the target that the person was looking at. The epoch starts at stimulus onset, and
    /// may be longer than the latency and the window need.
    pub fn predict(&self, epoch: &Epoch) -> Result<Prediction> {
        if let Some(auto) = &self.auto {
            return self.predict_by(auto, epoch);
        }
        let layout = self.layout_for(epoch)?;
        Ok(self.score(&layout.split(&self.plan, epoch)?, &layout))
    }

    /// The options in force, with every default filled in. Fitting with them repeats this model.
    pub fn settings(&self) -> &Options {
        &self.settings
    }

    /// The channels that an epoch must have, unless any number will do.
    pub fn channels(&self) -> Option<usize> {
        self.channels
    }

    /// Samples from stimulus onset to the end of a fixed window.
    pub(crate) fn samples_needed(&self) -> usize {
        self.plan.latency + self.plan.window.unwrap_or(0)
    }

    pub(crate) fn score(&self, sub_bands: &SubBands, layout: &Layout) -> Prediction {
        if let Some(auto) = &self.auto {
            return Prediction::of(auto.scores(&sub_bands[0], layout.window));
        }
        let by_band = self
            .rules
            .iter()
            .zip(sub_bands)
            .map(|(rule, x)| rule.score(&Observation::new(x, layout)));
        Prediction::of(self.plan.fusion.fuse(by_band))
    }

    pub(crate) fn adapt(&mut self, sub_bands: &SubBands, layout: &Layout) {
        let observations: Vec<_> = sub_bands.iter().map(|x| Observation::new(x, layout)).collect();
        oacca::learn(&mut self.rules, &observations, self.plan.fusion);
        self.channels = Some(sub_bands[0].ncols());
    }

    /// The window in an epoch of this shape, if the model can decode it.
    pub(crate) fn check_shape(&self, shape @ [channels, samples]: [usize; 2]) -> Result<usize> {
        let expected = self.channels.unwrap_or(channels);
        ensure!(
            channels == expected,
            ShapeMismatch,
            "the epoch has {channels} channels and {samples} samples{}, but the model has {expected} channels; \
             pass the channels that it was fitted on, in the same order",
            transposed_hint(shape)
        );
        let window = self.plan.window_in(shape)?;
        self.check_window(channels, window)?;
        let columns = (self.plan.band_count() + self.plan.parameters.delays + 6) * channels;
        limits::room_for(columns as f64 * (self.plan.latency + window) as f64)?;
        Ok(window)
    }

    fn layout_for(&self, epoch: &Epoch) -> Result<Arc<Layout>> {
        let window = self.check_shape(epoch.shape())?;
        let mut kept = self.layout.lock().unwrap_or_else(PoisonError::into_inner);
        match kept.as_ref().filter(|layout| layout.window == window) {
            Some(layout) => Ok(Arc::clone(layout)),
            None => Ok(Arc::clone(kept.insert(Arc::new(Layout::new(&self.plan, window)?)))),
        }
    }

    fn check_window(&self, channels: usize, window: usize) -> Result<()> {
        let sizes = Sizes::new(&self.plan, channels, window);
        let terms = self.rules.iter().flat_map(|rule| &rule.terms);
        let Some(columns) = terms.filter_map(|term| term.cca_columns(sizes)).max() else {
            return Ok(());
        };
        ensure!(
            window > channels + columns,
            WindowTooShort,
            "{} needs a window of more than {} samples to compare {channels} channels with {columns} reference signals, \
             but it has {window}{}; use a longer window or fewer channels",
            self.settings.method,
            channels + columns,
            transposed_hint([channels, self.plan.latency + window])
        );
        Ok(())
    }
}
