//! A fitted decoder.

mod fit;
mod format;
mod inspect;
mod learn;
mod study;

use std::sync::Arc;

pub use inspect::Inspection;
pub(crate) use study::Study;

use crate::auto::{Auto, Noise};
use crate::epoch::{Epoch, transposed_hint};
use crate::error::{Result, ensure};
use crate::latest::Latest;
use crate::limits;
use crate::linalg::{Matrix, argmax};
use crate::methods::Method;
use crate::options::Options;
use crate::plan::{Layout, Plan, SubBands};
use crate::scoring::{Observation, Rule, Sizes};

/// A decoder's answer for one epoch.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Prediction {
    /// The target with the highest score, as an index into the frequencies.
    pub label: usize,
    /// The fused score of each target.
    pub scores: Vec<f64>,
}

impl Prediction {
    fn of(scores: Vec<f64>) -> Self {
        Self { label: argmax(&scores), scores }
    }
}

/// A fitted decoder. It comes from [`fit`](Self::fit) or [`load`](Self::load).
#[derive(Debug)]
pub struct Model {
    settings: Options,
    plan: Plan,
    /// `None` where any channels will do.
    channels: Option<usize>,
    decoder: Decoder,
    /// By sub-band and target, kept only to be shown. Empty unless every target has trials.
    templates: Vec<Vec<Matrix>>,
    layout: Latest<Layout>,
}

#[derive(Debug)]
enum Decoder {
    /// A rule for each sub-band.
    FilterBank(Vec<Rule>),
    Bayesian(Box<Auto>),
}

impl Model {
    /// Names the target that the person was looking at. The epoch starts at stimulus onset, and
    /// may be longer than the latency and the window need.
    pub fn predict(&self, epoch: &Epoch) -> Result<Prediction> {
        if let Decoder::Bayesian(auto) = &self.decoder {
            let (signal, window) = self.signal_of(epoch)?;
            let [scores] = auto.scores(&signal, window, [Noise::Calm]);
            return Ok(Prediction::of(scores));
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

    /// The decoder, if it is `auto` as it has been since release 0.2.0.
    pub(crate) fn auto(&self) -> Option<&Auto> {
        if let Decoder::Bayesian(auto) = &self.decoder { Some(auto) } else { None }
    }

    /// Makes a Bayesian model score each epoch to its end.
    pub(crate) fn without_window(mut self) -> Self {
        (self.settings.window, self.plan.window) = (None, None);
        self
    }

    pub(crate) fn score(&self, sub_bands: &SubBands, layout: &Layout) -> Prediction {
        Prediction::of(match &self.decoder {
            Decoder::Bayesian(auto) => {
                let [scores] = auto.scores(&sub_bands[0], layout.window, [Noise::Calm]);
                scores
            }
            Decoder::FilterBank(rules) => {
                let score = |(rule, x): (&Rule, _)| rule.score(&Observation::new(x, layout));
                self.plan.fusion.fuse(rules.iter().zip(sub_bands).map(score))
            }
        })
    }

    /// The window in an epoch of this shape, if the model can decode it.
    pub(crate) fn check_shape(&self, shape @ [channels, samples]: [usize; 2]) -> Result<usize> {
        let expected = self.channels.unwrap_or(channels);
        ensure!(
            channels == expected,
            ShapeMismatch { value: channels, least: expected, most: expected, unit: "channels" },
            "the epoch has {channels} channels and {samples} samples{}, but the model has {expected} channels; \
             pass the channels that it was fitted on, in the same order",
            transposed_hint(shape)
        );
        let window = self.plan.window_in(shape)?;
        if let Decoder::FilterBank(rules) = &self.decoder {
            check_window(self.settings.method, &self.plan, rules, [channels, window])?;
        }
        let columns = (self.plan.band_count() + self.plan.parameters.delays + 6) * channels;
        limits::room_for(columns as f64 * (self.plan.latency + window) as f64)?;
        Ok(window)
    }

    fn layout_for(&self, epoch: &Epoch) -> Result<Arc<Layout>> {
        let window = self.check_shape(epoch.shape())?;
        let made = || Ok(self.layout.keep(window, Arc::new(Layout::new(&self.plan, window)?)));
        self.layout.get(window).map_or_else(made, Ok)
    }

    /// An epoch as a Bayesian decoder takes it, and its window.
    pub(crate) fn signal_of(&self, epoch: &Epoch) -> Result<(Matrix, usize)> {
        let window = self.check_shape(epoch.shape())?;
        Auto::check_size(&self.plan, epoch.shape()[0], 1)?;
        Ok((self.plan.signal(epoch, window)?, window))
    }
}

fn check_window(method: Method, plan: &Plan, rules: &[Rule], shape: [usize; 2]) -> Result<()> {
    let [channels, window] = shape;
    let sizes = Sizes::new(plan, channels, window);
    let terms = rules.iter().flat_map(|rule| &rule.terms);
    let Some(columns) = terms.filter_map(|term| term.cca_columns(sizes)).max() else {
        return Ok(());
    };
    ensure!(
        window > channels + columns,
        WindowTooShort { option: "window" },
        "{method} needs a window of more than {} samples to compare {channels} channels with {columns} reference signals, \
         but it has {window}{}; use a longer window or fewer channels",
        channels + columns,
        transposed_hint([channels, plan.latency + window])
    );
    Ok(())
}
