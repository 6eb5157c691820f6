//! Learning in use.

use super::{Decoder, Model, Prediction};
use crate::auto::{Auto, Lesson};
use crate::epoch::Epoch;
use crate::error::{Result, ensure};
use crate::linalg::Matrix;
use crate::methods::{Method, oacca};
use crate::plan::{Layout, SubBands};
use crate::scoring::Observation;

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
        let method = self.settings.method;
        ensure!(
            method.learns_in_use(),
            Unsupported,
            "{method} does not learn online; use {}, or fit again with more trials",
            Method::names_where(Method::learns_in_use)
        );
        if method.is_bayesian() {
            let prediction = self.predict(epoch)?;
            return self.teach(epoch, Lesson { label, ..Lesson::default() }).map(|_| prediction);
        }
        self.check_label(label)?;
        let layout = self.layout_for(epoch)?;
        let sub_bands = layout.split(&self.plan, epoch)?;
        let prediction = self.score(&sub_bands, &layout);
        self.adapt(&sub_bands, &layout);
        Ok(prediction)
    }

    /// Lets `auto` learn, and gives [what it made of the epoch](Auto::learn).
    pub(crate) fn teach(&mut self, epoch: &Epoch, lesson: Lesson<'_>) -> Result<f64> {
        self.check_label(lesson.label)?;
        let (signal, window) = self.signal_of(epoch)?;
        self.channels = Some(signal.ncols());
        if self.auto().is_none() {
            self.decoder = Decoder::Bayesian(Box::new(self.auto_from_templates(window)));
        }
        let Decoder::Bayesian(auto) = &mut self.decoder else { return Ok(0.0) };
        Ok(auto.learn(&signal, window, lesson))
    }

    fn check_label(&self, label: Option<usize>) -> Result<()> {
        let targets = &self.plan.targets;
        label.map_or(Ok(()), |label| targets.check_label(label, label == targets.count()))
    }

    /// Lets the rules that can learn from their own decision do so.
    pub(crate) fn adapt(&mut self, sub_bands: &SubBands, layout: &Layout) {
        let Decoder::FilterBank(rules) = &mut self.decoder else { return };
        let observations: Vec<_> = sub_bands.iter().map(|x| Observation::new(x, layout)).collect();
        oacca::learn(rules, &observations, self.plan.fusion);
        self.channels = Some(sub_bands[0].ncols());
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
