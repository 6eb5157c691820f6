//! The models whose decoder is [`Auto`], and learning in use.

use std::sync::Mutex;

use super::{Model, Prediction};
use crate::auto::Auto;
use crate::calibration::Filtered;
use crate::epoch::Epoch;
use crate::error::{Result, ensure};
use crate::linalg::{Matrix, argmax, mean};
use crate::methods::{Fit, Method};
use crate::options::Options;
use crate::plan::{Layout, Plan};

impl Model {
    /// Predicts, and then learns from that decision. Only a method that
    /// [learns in use](Method::learns_in_use) can. Call it once for each selection, and not
    /// for each sliding window.
    pub fn learn(&mut self, epoch: &Epoch) -> Result<Prediction> {
        self.learn_with(epoch, None)
    }

    /// Like [`learn`](Self::learn), with the target that was looked at where that is known. OACCA
    /// goes by its own decision all the same.
    pub fn learn_with(&mut self, epoch: &Epoch, label: Option<usize>) -> Result<Prediction> {
        let (method, targets) = (self.settings.method, self.plan.targets.count());
        ensure!(
            method.learns_in_use(),
            Unsupported,
            "{method} does not learn online; use {}, or fit again with more trials",
            Method::names_where(Method::learns_in_use)
        );
        if let Some(label) = label {
            ensure!(
                label < targets,
                InvalidLabels,
                "label is {label}, but labels are 0-based indices into the {targets} frequencies{}",
                if label == targets { "; if yours are 1-based, subtract 1" } else { "" }
            );
        }
        let prediction = self.predict(epoch)?;
        if !matches!(method.spec().fit, Fit::Bayesian) {
            let layout = self.layout_for(epoch)?;
            self.adapt(&layout.split(&self.plan, epoch)?, &layout);
            return Ok(prediction);
        }

        let (signal, window) = self.signal_of(epoch)?;
        let mut auto = self.auto.take().unwrap_or_else(|| self.auto_from_templates(window));
        auto.learn(&signal, window, label);
        self.channels = Some(signal.ncols());
        self.set_auto(auto);
        Ok(prediction)
    }

    /// `trials` may be of any of the targets, and `rest` holds epochs of the same length.
    pub(crate) fn bayesian(
        (settings, plan): (&Options, &Plan),
        trials: &[&Filtered],
        rest: &[Matrix],
    ) -> Result<Self> {
        let labelled = trials.iter().map(|trial| (&trial.sub_bands[0], Some(trial.label)));
        let epochs: Vec<_> = labelled.chain(rest.iter().map(|epoch| (epoch, None))).collect();
        let channels = epochs.first().map(|(epoch, _)| epoch.ncols());
        Auto::check_size(plan, channels.unwrap_or(1), epochs.len())?;
        let mut model = Self {
            settings: settings.clone(),
            plan: plan.clone(),
            channels,
            rules: Vec::new(),
            auto: None,
            tuning: None,
            templates: Vec::new(),
            layout: Mutex::new(None),
        };
        model.set_auto(Auto::fit(plan, plan.window.unwrap_or_default(), &epochs));
        Ok(model)
    }

    /// Keeps each target's mean window to be shown, if every target has trials.
    pub(super) fn with_templates(mut self, trials: &[&Filtered], layout: &Layout) -> Self {
        let template = |target: usize| {
            let own = trials.iter().filter(|trial| trial.label == target);
            let mut windows = own.map(|trial| layout.cut(&trial.sub_bands[0])).peekable();
            windows.peek().is_some().then(|| mean(windows))
        };
        self.templates.extend((0..self.plan.targets.count()).map(template).collect::<Option<_>>());
        self
    }

    /// Makes a model whose decoder is [`Auto`] score each epoch to its end.
    pub(crate) fn without_window(mut self) -> Self {
        (self.settings.window, self.plan.window) = (None, None);
        self
    }

    pub(super) fn set_auto(&mut self, auto: Auto) {
        (self.tuning, self.auto, self.rules) = (auto.tuning(), Some(auto), Vec::new());
    }

    pub(super) fn predict_by(&self, auto: &Auto, epoch: &Epoch) -> Result<Prediction> {
        let (signal, window) = self.signal_of(epoch)?;
        Ok(Prediction::of(auto.scores(&signal, window)))
    }

    fn signal_of(&self, epoch: &Epoch) -> Result<(Matrix, usize)> {
        let window = self.check_shape(epoch.shape())?;
        Auto::check_size(&self.plan, epoch.shape()[0], 1)?;
        Ok((self.plan.signal(epoch, window)?, window))
    }

    /// An `auto` model of release 0.1.0 kept no statistics to go on from, so its templates stand in
    /// for one trial of each target.
    fn auto_from_templates(&self, window: usize) -> Auto {
        let latency = self.plan.latency;
        let from_onset = |template: &Matrix| {
            let sample = |j: usize, channel| template[(j.saturating_sub(latency), channel)];
            Matrix::from_fn(latency + window, template.ncols(), sample)
        };
        let epochs: Vec<Matrix> = self.templates.iter().flatten().map(from_onset).collect();
        let labels = (0..self.plan.targets.count()).map(Some);
        Auto::fit(&self.plan, window, &epochs.iter().zip(labels).collect::<Vec<_>>())
    }
}

impl Prediction {
    pub(super) fn of(scores: Vec<f64>) -> Self {
        Self { label: argmax(&scores), scores }
    }
}
