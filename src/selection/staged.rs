//! Selecting with a method whose scores are not probabilities.
//!
//! There is a [`Model`] for each window, and two things are measured about its scores: how they
//! [behave at rest](super::rest), and how far a lead [can be trusted](super::confidence).

use super::confidence;
use super::decision::Look;
use super::policy::Policy;
use super::rest::Baseline;
use crate::epoch::{Epoch, Trial};
use crate::error::{Result, ensure};
use crate::model::{Model, Study};
use crate::options::Options;
use crate::saved::{self, SELECTOR};

/// The stages by ascending window. Never empty.
#[derive(Debug)]
pub struct Staged(Vec<Stage>);

/// One window's model, and how its scores are judged.
#[derive(Debug)]
struct Stage {
    model: Model,
    baseline: Baseline,
    /// Whether the scores still favour the frequencies at which this person's background is strong.
    is_biased: bool,
    /// Turns a difference of scores into log odds.
    sharpness: f64,
    least_confidence: f64,
    /// In standard deviations above rest.
    least_evidence: f64,
}

impl Staged {
    pub fn fit(
        options: &Options,
        trials: &[Trial],
        rest: Option<&Epoch>,
        policy: &Policy,
    ) -> Result<Self> {
        let shape = trials.first().map(|trial| trial.epoch.shape());
        let calibrated =
            if policy.windows.is_empty() { options.resolve(shape)?.0.window } else { None };
        let windows = policy.windows_for(options.method, calibrated);
        let trials_cover = |window: f64| {
            Options { window: Some(window), ..options.clone() }.resolve(shape).is_ok()
        };
        if let Some(last) = policy.max_window.filter(|_| options.resolve(shape).is_ok()) {
            ensure!(
                trials_cover(last) || !(options.method.calibrates() || rest.is_none()),
                InvalidOption { option: "maxWindow", value: last },
                "maxWindow is {last} s, which is longer than the trials; {} needs {}, so use that or auto",
                options.method,
                if options.method.calibrates() { "trials as long" } else { "rest in their place" }
            );
        }
        // Each look on the way is a chance to err.
        let chance_per_look = policy.chance_per_trial(&windows) / windows.len() as f64;

        let stage = |&window: &f64| {
            let trials =
                if policy.max_window.is_none() || trials_cover(window) { trials } else { &[] };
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
            let mut stage = Stage {
                is_biased: model.channels().is_none(),
                sharpness: confidence::assumed_sharpness(&baseline),
                least_confidence: policy.confidence,
                least_evidence: if policy.idle {
                    baseline.threshold(chance_per_look)
                } else {
                    f64::MIN
                },
                baseline,
                model,
            };
            if let Some(study) = &study {
                let unbiased = |scores: &[f64]| stage.unbiased(scores);
                stage.sharpness =
                    confidence::fitted_sharpness(stage.sharpness, &unbiased, study, trials)?;
            }
            Ok(stage)
        };
        windows.iter().map(stage).collect::<Result<_>>().map(Self)
    }

    pub fn look(&self, epoch: &Epoch) -> Result<Look> {
        let covered =
            self.0.iter().rposition(|stage| stage.model.samples_needed() <= epoch.shape()[1]);
        // If none is covered, the first model says what is missing.
        let index = covered.unwrap_or(0);
        let stage = &self.0[index];
        let raw = stage.model.predict(epoch)?.scores;
        let evidence = stage.baseline.evidence(&raw);
        Ok(Look {
            scores: stage.unbiased(&raw),
            sharpness: stage.sharpness,
            margins: evidence.iter().map(|evidence| evidence - stage.least_evidence).collect(),
            evidence: None,
            prior_credit: 0.0,
            least_confidence: (index + 1 < self.0.len()).then_some(stage.least_confidence),
            window: stage.model.settings().window.unwrap_or_default(),
        })
    }

    pub fn windows(&self) -> Vec<f64> {
        self.0.iter().filter_map(|stage| stage.model.settings().window).collect()
    }

    pub fn first_model(&self) -> &Model {
        &self.0[0].model
    }

    pub fn save(&self) -> Vec<saved::Stage<'_>> {
        let stages = self.0.iter().map(|stage| saved::Stage {
            model: stage.model.to_saved(),
            rest: stage.baseline.save(),
            is_biased: stage.is_biased,
            sharpness: stage.sharpness,
            least_confidence: stage.least_confidence,
            least_evidence: stage.least_evidence,
        });
        stages.collect()
    }

    pub fn load(stages: Vec<saved::Stage<'_>>) -> Result<Self> {
        if stages.is_empty() {
            return Err(SELECTOR.inconsistent());
        }
        let load = |stage: saved::Stage<'_>| {
            let saved::Stage { is_biased, sharpness, least_confidence, least_evidence, .. } = stage;
            let model = Model::from_saved(stage.model)?;
            let baseline = Baseline::load(stage.rest, model.settings().frequencies.len())
                .ok_or_else(|| SELECTOR.inconsistent())?;
            Ok(Stage { model, baseline, is_biased, sharpness, least_confidence, least_evidence })
        };
        stages.into_iter().map(load).collect::<Result<_>>().map(Self)
    }
}

impl Stage {
    fn unbiased(&self, scores: &[f64]) -> Vec<f64> {
        if self.is_biased { self.baseline.above_rest(scores) } else { scores.to_vec() }
    }
}
