//! Deciding online: how sure a decision is, when to stop looking, and whether anyone is looking.
//!
//! A selector holds a [`Model`] for each of several windows, and two things measured about its
//! scores: how they [behave at rest](rest), and how far a lead [can be trusted](confidence).

mod confidence;
mod rest;

use serde::{Deserialize, Serialize};

use crate::epoch::{Epoch, Trial};
use crate::error::{Result, ensure, refusal};
use crate::limits;
use crate::linalg::argmax;
use crate::model::{Model, Study};
use crate::options::Options;
use crate::saved::{self, SELECTOR};
use crate::signal::samples_in;
use rest::Baseline;

const MOST_WINDOWS: usize = 32;
/// Without calibration a response takes longer to stand out.
const UNCALIBRATED_WINDOWS: [f64; 6] = [1.0, 1.5, 2.0, 2.5, 3.0, 4.0];
/// Those shorter than the calibration's own window come before it.
const CALIBRATED_WINDOWS: [f64; 9] = [0.4, 0.5, 0.6, 0.8, 1.0, 1.25, 1.5, 2.0, 3.0];

/// When to select.
#[derive(Debug, Clone, PartialEq, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(default, rename_all = "camelCase", deny_unknown_fields)]
#[non_exhaustive]
pub struct Policy {
    /// The windows at which to look, in seconds and ascending. If empty, several from 0.4 s to the
    /// calibration's window, or from 1 to 4 s without calibration.
    pub windows: Vec<f64>,
    /// The confidence that ends a trial before the last window. Default: 0.95.
    pub confidence: f64,
    /// Whether to select nothing when nobody seems to be looking. Default: true.
    pub idle: bool,
    /// Selections that are tolerated in a minute of trials at rest. Default: 0.1.
    pub false_selections_per_minute: f64,
}

impl Default for Policy {
    fn default() -> Self {
        Self { windows: Vec::new(), confidence: 0.95, idle: true, false_selections_per_minute: 0.1 }
    }
}

/// What to do after a look at the EEG.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "kebab-case")]
pub enum State {
    /// Act on the label.
    Selected,
    /// Keep flickering, and ask again at the next window.
    Waiting,
    /// The last window has passed and nobody seems to be looking.
    None,
}

/// The answer of [`Selector::decide`].
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Decision {
    /// What to do.
    pub state: State,
    /// The best guess, whatever the state.
    pub label: usize,
    /// The chance that the guess is right, if the person is looking at a target.
    pub confidence: f64,
    /// Each target's score. Without calibration, its mean at rest has been taken off.
    pub scores: Vec<f64>,
    /// The window that was scored, in seconds.
    pub window: f64,
}

/// A decoder that selects as soon as the evidence suffices, and never if there is none.
#[derive(Debug)]
pub struct Selector {
    /// By ascending window. Never empty.
    stages: Vec<(Model, Criteria)>,
}

/// How one window's scores are judged.
#[derive(Debug, Clone)]
struct Criteria {
    baseline: Baseline,
    /// Whether the scores still favour the frequencies at which this person's background is strong.
    is_biased: bool,
    /// Turns a difference of scores into log odds.
    sharpness: f64,
    least_confidence: f64,
    /// In standard deviations above rest.
    least_evidence: f64,
}

impl Selector {
    /// `rest` is a continuous stretch of 10 s or more in which the person attended to no flicker.
    /// It is needed if there are no trials, and makes idleness easier to tell if there are.
    pub fn fit(
        options: &Options,
        trials: &[Trial],
        rest: Option<&Epoch>,
        policy: &Policy,
    ) -> Result<Self> {
        ensure!(
            options.method.can_select(),
            Unsupported,
            "a selector cannot be made of {}; use auto or cca instead",
            options.method
        );
        let Policy { confidence, false_selections_per_minute: tolerated, .. } = *policy;
        ensure!(
            confidence > 0.0 && confidence < 1.0,
            InvalidOption,
            "confidence is {confidence}, but must be a fraction between 0 and 1"
        );
        ensure!(
            tolerated > 0.0,
            InvalidOption,
            "falseSelectionsPerMinute is {tolerated}, but must be above 0"
        );
        let options =
            if trials.is_empty() { options.without_calibration() } else { options.clone() };
        let windows = windows(&options, trials, policy)?;
        // A trial at rest runs to the last window, and each look on the way is a chance to err.
        let chance_per_look = tolerated * windows[windows.len() - 1] / 60.0 / windows.len() as f64;

        let stage = |&window: &f64| {
            let options = Options { window: Some(window), ..options.clone() };
            let study =
                (!trials.is_empty()).then(|| Study::new(&options, trials, &[])).transpose()?;
            let model = match &study {
                Some(study) => study.fit(&study.trials.iter().collect::<Vec<_>>())?,
                None => Model::fit(&options, &[])?,
            };
            let baseline = match rest {
                Some(rest) => Baseline::from_rest(&model, rest)
                    .map_err(|error| error.within(format_args!("rest")))?,
                None => Baseline::from_trials(&model, trials)?,
            };
            let mut criteria = Criteria {
                is_biased: model.channels().is_none(),
                sharpness: confidence::assumed_sharpness(&baseline),
                least_confidence: confidence,
                least_evidence: if policy.idle {
                    baseline.threshold(chance_per_look)
                } else {
                    f64::MIN
                },
                baseline,
            };
            if let Some(study) = &study {
                criteria.sharpness = confidence::fitted_sharpness(&criteria, study, trials)?;
            }
            Ok((model, criteria))
        };
        Ok(Self { stages: windows.iter().map(stage).collect::<Result<_>>()? })
    }

    /// Judges the EEG from stimulus onset so far, by the longest window that it covers.
    pub fn decide(&self, epoch: &Epoch) -> Result<Decision> {
        let covered =
            self.stages.iter().rposition(|(model, _)| model.samples_needed() <= epoch.shape()[1]);
        // If none is covered, the first model says what is missing.
        let stage = covered.unwrap_or(0);
        let (model, criteria) = &self.stages[stage];
        let raw = model.predict(epoch)?.scores;
        let scores = criteria.unbiased(&raw);
        let label = argmax(&scores);
        let confidence = confidence::confidence(&scores, criteria.sharpness);

        let is_attending = criteria.baseline.evidence(&raw, label) >= criteria.least_evidence;
        let is_last = stage + 1 == self.stages.len();
        let state =
            match (is_attending && (is_last || confidence >= criteria.least_confidence), is_last) {
                (true, _) => State::Selected,
                (false, false) => State::Waiting,
                (false, true) => State::None,
            };
        Ok(Decision {
            state,
            label,
            confidence,
            scores,
            window: model.settings().window.unwrap_or_default(),
        })
    }

    /// The windows at which it looks, in seconds and ascending.
    pub fn windows(&self) -> Vec<f64> {
        self.stages.iter().filter_map(|(model, _)| model.settings().window).collect()
    }

    /// Seconds from stimulus onset to the start of every window. It is a whole number of samples,
    /// so that adding a window to it never rounds to one sample too few.
    pub fn latency(&self) -> f64 {
        let Options { latency, sample_rate, .. } = *self.stages[0].0.settings();
        samples_in(latency.unwrap_or_default(), sample_rate) as f64 / sample_rate
    }

    /// Bytes from which [`load`](Self::load) restores it, in this and every later release.
    pub fn save(&self) -> Result<Vec<u8>> {
        let stages = self.stages.iter().map(|(model, criteria)| saved::Stage {
            model: model.to_saved(),
            rest: criteria.baseline.save(),
            is_biased: criteria.is_biased,
            sharpness: criteria.sharpness,
            least_confidence: criteria.least_confidence,
            least_evidence: criteria.least_evidence,
        });
        SELECTOR.seal(&saved::Selector::Stages(stages.collect()))
    }

    /// Restores a saved selector.
    pub fn load(bytes: &[u8]) -> Result<Self> {
        let saved::Selector::Stages(stages) = saved::open_selector(bytes)?;
        if stages.is_empty() {
            return Err(SELECTOR.inconsistent());
        }
        let load = |stage: saved::Stage<'_>| {
            let saved::Stage { is_biased, sharpness, least_confidence, least_evidence, .. } = stage;
            let model = Model::from_saved(stage.model)?;
            let baseline = Baseline::load(stage.rest, model.settings().frequencies.len())
                .ok_or_else(|| SELECTOR.inconsistent())?;
            Ok((
                model,
                Criteria { baseline, is_biased, sharpness, least_confidence, least_evidence },
            ))
        };
        Ok(Self { stages: stages.into_iter().map(load).collect::<Result<_>>()? })
    }
}

impl Criteria {
    fn unbiased(&self, scores: &[f64]) -> Vec<f64> {
        if self.is_biased { self.baseline.above_rest(scores) } else { scores.to_vec() }
    }
}

fn windows(options: &Options, trials: &[Trial], policy: &Policy) -> Result<Vec<f64>> {
    let given = &policy.windows;
    if !given.is_empty() {
        limits::at_most(MOST_WINDOWS, given.len(), "windows")?;
        return (given.is_sorted_by(|a, b| a < b).then(|| given.clone())).ok_or_else(|| {
            refusal!(InvalidOption, "windows is {given:?}, but must be in ascending order")
        });
    }
    let longest = options.resolve(trials.first().map(|trial| trial.epoch.shape()))?.0.window;
    let longest = longest.unwrap_or(UNCALIBRATED_WINDOWS[UNCALIBRATED_WINDOWS.len() - 1]);
    let usual: &[f64] =
        if options.method.calibrates() { &CALIBRATED_WINDOWS } else { &UNCALIBRATED_WINDOWS };
    Ok(usual.iter().copied().filter(|window| window + 0.05 < longest).chain([longest]).collect())
}
