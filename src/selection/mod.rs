//! Deciding online: how sure a decision is, when to stop looking, and whether anyone is looking.

mod confidence;
mod cues;
mod decision;
mod policy;
mod rest;
mod sequential;
mod staged;
mod strength;
mod threshold;

pub use decision::{Decision, State};
pub use policy::Policy;
pub use strength::LearnedResponse;

use crate::epoch::{Epoch, Trial};
use crate::error::{Result, ensure, refusal};
use crate::model::Model;
use crate::options::Options;
use crate::saved::{self, SELECTOR};
use crate::signal::samples_in;
use sequential::Sequential;
use staged::Staged;

/// A decoder that selects as soon as the evidence suffices, and never if there is none.
#[derive(Debug)]
pub struct Selector(Kind);

#[derive(Debug)]
enum Kind {
    Sequential(Box<Sequential>),
    Staged(Staged),
}

impl Selector {
    /// `rest` is a continuous stretch of 10 s or more in which the person attended to no flicker.
    /// It makes idleness easier to tell, and every method but `auto` needs either it or trials.
    pub fn fit(
        options: &Options,
        trials: &[Trial],
        rest: Option<&Epoch>,
        policy: &Policy,
    ) -> Result<Self> {
        ensure!(
            options.method.can_select(),
            Unsupported { option: "method" },
            "a selector cannot be made of {}; use auto or cca instead",
            options.method
        );
        policy.check()?;
        Ok(Self(if options.method.is_bayesian() {
            Kind::Sequential(Box::new(Sequential::fit(options, trials, rest, policy)?))
        } else {
            Kind::Staged(Staged::fit(options, trials, rest, policy)?)
        }))
    }

    /// Judges the EEG from stimulus onset so far, by the longest window that it covers.
    pub fn decide(&self, epoch: &Epoch) -> Result<Decision> {
        self.decide_with(epoch, None)
    }

    /// Like [`decide`](Self::decide), with a prior weight of 0 or more for each target, in any
    /// scale. A prior makes a likely target quicker, and does not make rest select more often.
    pub fn decide_with(&self, epoch: &Epoch, prior: Option<&[f64]>) -> Result<Decision> {
        match &self.0 {
            Kind::Sequential(selector) => selector.look(epoch),
            Kind::Staged(selector) => selector.look(epoch),
        }?
        .decide(prior)
    }

    /// Decides, and then learns from the epoch, with its label where that is known. Call it once
    /// for each selection. Only a selector that [`learns`](Self::learns) can.
    ///
    /// An epoch without a label that could pass for rest is not learned from, and a
    /// [doubted cue](Self::doubted_cues) counts for little.
    pub fn learn(&mut self, epoch: &Epoch, label: Option<usize>) -> Result<Decision> {
        self.learn_with(epoch, label, None)
    }

    /// Like [`learn`](Self::learn), with the prior that the epoch was decided with.
    pub fn learn_with(
        &mut self,
        epoch: &Epoch,
        label: Option<usize>,
        prior: Option<&[f64]>,
    ) -> Result<Decision> {
        let selector = self.learning("learn online")?;
        let decision = selector.look(epoch)?.decide(prior)?;
        selector.learn(epoch, label, prior)?;
        Ok(decision)
    }

    /// Changes the last window, in seconds, of a selector that [`learns`](Self::learns).
    pub fn set_max_window(&mut self, seconds: f64) -> Result<()> {
        self.learning("change its windows")?.set_max_window(seconds)
    }

    /// What it has learned of the response, if it [`learns`](Self::learns).
    pub fn response(&self) -> Option<LearnedResponse> {
        if let Kind::Sequential(selector) = &self.0 { Some(selector.response()) } else { None }
    }

    /// Those of the cues given last in which the person seems not to have looked at the cued
    /// target: indices into the trials after [`fit`](Self::fit), and 0 or none after
    /// [`learn`](Self::learn) with a label. Only a selector that [`learns`](Self::learns) doubts any.
    pub fn doubted_cues(&self) -> &[usize] {
        if let Kind::Sequential(selector) = &self.0 { &selector.doubted } else { &[] }
    }

    /// Whether it can [`learn`](Self::learn). Those of `auto` can, unless release 0.1.0 saved them.
    pub fn learns(&self) -> bool {
        matches!(self.0, Kind::Sequential(_))
    }

    /// How much later the response now comes than it did at first, in seconds.
    pub fn onset_shift(&self) -> f64 {
        self.model().tuning().map_or(0.0, |tuning| tuning.onset_shift)
    }

    /// The windows at which it looks, in seconds and ascending.
    pub fn windows(&self) -> Vec<f64> {
        match &self.0 {
            Kind::Sequential(selector) => selector.policy.windows.clone(),
            Kind::Staged(selector) => selector.windows(),
        }
    }

    /// Seconds from stimulus onset to the start of every window. It is a whole number of samples,
    /// so that adding a window to it never rounds to one sample too few.
    pub fn latency(&self) -> f64 {
        let Options { latency, sample_rate, .. } = *self.model().settings();
        samples_in(latency.unwrap_or_default(), sample_rate) as f64 / sample_rate
    }

    /// Bytes from which [`load`](Self::load) restores it, in this and every later release.
    pub fn save(&self) -> Result<Vec<u8>> {
        SELECTOR.seal(&match &self.0 {
            Kind::Sequential(selector) => saved::Selector::Sequential(Box::new(selector.save())),
            Kind::Staged(selector) => saved::Selector::Stages(selector.save()),
        })
    }

    /// Restores a saved selector.
    pub fn load(bytes: &[u8]) -> Result<Self> {
        Ok(Self(match saved::open_selector(bytes)? {
            saved::Selector::Sequential(saved) => {
                Kind::Sequential(Box::new(Sequential::load(*saved)?))
            }
            saved::Selector::Stages(stages) => Kind::Staged(Staged::load(stages)?),
        }))
    }

    fn learning(&mut self, action: &str) -> Result<&mut Sequential> {
        match &mut self.0 {
            Kind::Sequential(selector) => Ok(selector),
            Kind::Staged(_) => Err(refusal!(
                Unsupported,
                "this selector does not {action}; fit a new one with the method auto"
            )),
        }
    }

    fn model(&self) -> &Model {
        match &self.0 {
            Kind::Sequential(selector) => &selector.model,
            Kind::Staged(selector) => selector.first_model(),
        }
    }
}
