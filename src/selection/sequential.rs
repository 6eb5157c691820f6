//! Selecting with `auto`, whose scores are log likelihood ratios at any window: a sequential
//! probability ratio test, with one model that goes on learning.

use std::ops::Range;

use super::confidence::likeliest_sharpness;
use super::decision::Look;
use super::policy::{MOST_WINDOWS, Policy};
use super::rest::{check_length, stretch};
use crate::calibration::Filtered;
use crate::epoch::{Epoch, Trial};
use crate::error::{Result, ensure};
use crate::linalg::ascending;
use crate::model::{Model, Study};
use crate::options::Options;
use crate::plan::Plan;
use crate::saved::{self, SELECTOR};
use crate::signal::samples_in;

/// Real EEG has heavier tails than the model, so its log odds are scaled by about this. Held-out
/// trials refine it, under a prior with this spread in the log.
const USUAL_SHARPNESS: f64 = 0.85;
const SHARPNESS_SPREAD: f64 = 0.3;
const FOLDS: usize = 3;
/// More held-out trials would cost time and barely move one parameter.
const ENOUGH_HELD_OUT: usize = 100;
/// By Ville's inequality, rest ever reaches a score `t` with a chance under `exp(-t)`. Few looks
/// and their overshoot leave the true chance lower, by about this much in the exponent.
const VILLE_SLACK: f64 = 2.7;
/// Lights that are not locked to the trials also run during rest, and evoke some response from
/// the corner of the eye, so there a score must be this much higher.
const UNLOCKED_MARGIN: f64 = 3.7;
/// Until the response has been seen in so many trials, a rhythm of the background can pass for it.
const FAMILIAR_TRIALS: f64 = 8.0;
/// In Hz. Alpha can be as narrow as a response, so until then a score in it must be this much higher.
const ALPHA_BAND: Range<f64> = 8.0..13.0;
const ALPHA_MARGIN: f64 = 10.0;
/// Before the last window, a likely target needs less evidence against rest and an unlikely one
/// more. With a share under 1, every prior makes false selections rarer than an even one does.
const PRIOR_CREDIT: f64 = 0.5;
/// How far a score must be above the second highest of the recorded rest. The highest may be a glance.
const REST_MARGIN: f64 = 1.0;
const MOST_REST_PIECES: usize = 60;

#[derive(Debug)]
pub struct Sequential {
    /// It has no window of its own.
    pub model: Model,
    /// In seconds. Never empty.
    pub windows: Vec<f64>,
    sharpness: f64,
    least_confidence: f64,
    /// The score that shows attention to a locked flicker.
    least_score: f64,
    /// The same as the recorded rest shows it.
    least_above_rest: f64,
}

impl Sequential {
    pub fn fit(
        options: &Options,
        trials: &[Trial],
        rest: Option<&Epoch>,
        policy: &Policy,
    ) -> Result<Self> {
        let study = (!trials.is_empty()).then(|| Study::new(options, trials, &[])).transpose()?;
        let calibrated = study.as_ref().map_or(options.window, |study| study.settings.window);
        let windows = policy.windows_for(options.method, calibrated);
        let resolve =
            |window: f64| Options { window: Some(window), ..options.clone() }.resolve(None);
        windows.iter().try_for_each(|&window| resolve(window).map(drop))?;
        let (settings, plan) = match &study {
            Some(study) => (study.settings.clone(), study.plan.clone()),
            None => resolve(1.0)?,
        };

        let window = plan.window.unwrap_or_default();
        let within_rest = |error: crate::Error| error.within(format_args!("rest"));
        let channels = trials.first().map(|trial| trial.epoch.shape()[0]);
        let pieces = rest.map_or(Ok(Vec::new()), |rest| {
            check_rest(rest, &plan, channels, &windows)?;
            pieces(rest, plan.latency + window)?.iter().map(|x| plan.signal(x, window)).collect()
        });
        let pieces = pieces.map_err(within_rest)?;
        let filtered: Vec<_> = study.iter().flat_map(|study| &study.trials).collect();
        let fit = |trials: &[&Filtered]| Model::bayesian((&settings, &plan), trials, &pieces);
        let model = fit(&filtered)?;
        let shortest = samples_in(windows[0], plan.sample_rate).min(window);
        let longest = samples_in(windows[windows.len() - 1], plan.sample_rate).min(window);
        let held_out = held_out(&plan, (trials, &filtered), [shortest, longest], &fit)?;

        let odds = plan.targets.count() as f64 / policy.chance_per_trial(&windows);
        let mut selector = Self {
            model: model.without_window(),
            windows,
            sharpness: likeliest_sharpness(USUAL_SHARPNESS, SHARPNESS_SPREAD, &held_out),
            least_confidence: policy.confidence,
            least_score: if policy.idle { odds.ln() - VILLE_SLACK } else { f64::MIN },
            least_above_rest: f64::MIN,
        };
        if let Some(rest) = rest.filter(|_| policy.idle) {
            selector.least_above_rest =
                selector.high_score_at(rest).map_err(within_rest)? + REST_MARGIN;
        }
        Ok(selector)
    }

    pub fn look(&self, epoch: &Epoch) -> Result<Look> {
        let index = self.longest_covered(epoch)?;
        let scores = self.model.predict(&stretch(epoch, 0, self.samples_needed(index))?)?.scores;
        let window = self.windows[index];
        let (trials, varying) =
            self.model.tuning().map_or((0.0, 0.0), |found| (found.trials, found.trial_to_trial));
        let unfamiliar = (1.0 - trials / FAMILIAR_TRIALS).max(0.0);
        let frequencies = &self.model.settings().frequencies;
        let margin = |(target, score): (usize, &f64)| {
            let mut extra = UNLOCKED_MARGIN * varying * varying;
            if unfamiliar > 0.0 {
                extra = extra.max(unfamiliar * rhythm_margin(&scores, frequencies, target, window));
            }
            score - (self.least_score + extra).max(self.least_above_rest)
        };
        let is_early = index + 1 < self.windows.len();
        Ok(Look {
            margins: scores.iter().enumerate().map(margin).collect(),
            prior_credit: if is_early { PRIOR_CREDIT } else { 0.0 },
            scores,
            sharpness: self.sharpness,
            least_confidence: is_early.then_some(self.least_confidence),
            window,
        })
    }

    /// Learns from all of the epoch that lies within the last window.
    pub fn learn(&mut self, epoch: &Epoch, label: Option<usize>) -> Result<()> {
        let samples = epoch.shape()[1].min(self.samples_needed(self.windows.len() - 1));
        self.model.learn_with(&stretch(epoch, 0, samples)?, label).map(drop)
    }

    pub fn save(&self) -> saved::Sequential<'_> {
        saved::Sequential {
            model: self.model.to_saved(),
            windows: self.windows.clone(),
            sharpness: self.sharpness,
            least_confidence: self.least_confidence,
            least_score: self.least_score,
            least_above_rest: self.least_above_rest,
        }
    }

    pub fn load(saved: saved::Sequential<'_>) -> Result<Self> {
        let saved::Sequential {
            model,
            windows,
            sharpness,
            least_confidence,
            least_score,
            least_above_rest,
        } = saved;
        let model = Model::from_saved(model)?;
        let is_window = |&window: &f64| {
            Options { window: Some(window), ..model.settings().clone() }.resolve_saved(None).is_ok()
        };
        let is_sound =
            (1..=MOST_WINDOWS + 1).contains(&windows.len()) && windows.iter().all(is_window);
        if !is_sound || model.settings().window.is_some() {
            return Err(SELECTOR.inconsistent());
        }
        Ok(Self { model, windows, sharpness, least_confidence, least_score, least_above_rest })
    }

    /// Samples from stimulus onset to the end of a window.
    fn samples_needed(&self, index: usize) -> usize {
        self.model.samples_needed()
            + samples_in(self.windows[index], self.model.settings().sample_rate)
    }

    fn longest_covered(&self, epoch: &Epoch) -> Result<usize> {
        let (shape, needed) = (epoch.shape(), self.samples_needed(0));
        ensure!(
            shape[1] >= needed,
            ShapeMismatch,
            "the epoch has {} samples{}, but the latency and the first window of {} s need {needed}; wait for more",
            shape[1],
            crate::epoch::transposed_hint(shape),
            self.windows[0]
        );
        Ok((1..self.windows.len())
            .take_while(|&index| self.samples_needed(index) <= shape[1])
            .count())
    }

    /// The second highest score that any trial's worth of `rest` reaches at the last window.
    fn high_score_at(&self, rest: &Epoch) -> Result<f64> {
        let best = |piece: &Epoch| self.model.predict(piece).map(|found| found.scores[found.label]);
        let pieces = pieces(rest, self.samples_needed(self.windows.len() - 1))?;
        let scores = pieces.iter().map(best).collect::<Result<Vec<f64>>>()?;
        Ok(ascending(&scores).iter().nth_back(1).map_or(f64::MIN, |&second| scores[second]))
    }
}

/// How much higher a score must be, lest it come from a rhythm of the background. The more targets
/// there are, the likelier one lies on such a rhythm. But rhythms and artefacts are broad and raise
/// other frequencies too, so the best of those that the window can resolve counts against it.
fn rhythm_margin(scores: &[f64], frequencies: &[f64], target: usize, window: f64) -> f64 {
    // A target that shares a strong harmonic with this one is raised by a true response too.
    let is_resolved = |frequency: f64| {
        let are_apart = |own: f64, other: f64| {
            (other * frequency - own * frequencies[target]).abs() * window > 1.4
        };
        [1.0, 2.0].into_iter().all(|own| [1.0, 2.0, 3.0].into_iter().all(|h| are_apart(own, h)))
    };
    let rivals = scores.iter().zip(frequencies).filter(|(_, frequency)| is_resolved(**frequency));
    let rival = rivals.fold(0.0, |best: f64, (score, _)| best.max(*score));
    let alpha = if ALPHA_BAND.contains(&frequencies[target]) { ALPHA_MARGIN } else { 0.0 };
    1.5 + 1.4 * (scores.len() as f64).ln() + alpha.max(3.0 * rival)
}

/// The scores and labels of trials that a model was fitted without, at two `windows` in samples.
/// The folds are dealt in order of frequency, so a target that is left out keeps its neighbours.
fn held_out(
    plan: &Plan,
    (trials, filtered): (&[Trial], &[&Filtered]),
    windows: [usize; 2],
    fit: &dyn Fn(&[&Filtered]) -> Result<Model>,
) -> Result<Vec<(Vec<f64>, usize)>> {
    let frequencies: Vec<f64> =
        trials.iter().map(|trial| plan.targets.frequencies[trial.label]).collect();
    let (order, mut found) = (ascending(&frequencies), Vec::new());
    let windows = if windows[0] == windows[1] { &windows[..1] } else { &windows };
    for fold in 0..FOLDS.min(trials.len()) {
        if found.len() >= ENOUGH_HELD_OUT * windows.len() {
            break;
        }
        let others = order.iter().enumerate().filter(|(rank, _)| rank % FOLDS != fold);
        let model =
            fit(&others.map(|(_, &index)| filtered[index]).collect::<Vec<_>>())?.without_window();
        for window in windows {
            for Trial { epoch, label, .. } in
                order.iter().skip(fold).step_by(FOLDS).map(|&i| &trials[i])
            {
                // A trial may be flat in a shorter window than it was checked in.
                let prediction = model.predict(&stretch(epoch, 0, plan.latency + window)?);
                found.extend(prediction.map(|prediction| (prediction.scores, *label)));
            }
        }
    }
    Ok(found)
}

fn check_rest(rest: &Epoch, plan: &Plan, channels: Option<usize>, windows: &[f64]) -> Result<()> {
    let found = rest.shape()[0];
    ensure!(
        channels.is_none_or(|channels| channels == found),
        ShapeMismatch,
        "it has {found} channels, but the trials have {}; record both alike",
        channels.unwrap_or_default()
    );
    let longest = samples_in(windows[windows.len() - 1], plan.sample_rate);
    check_length(rest, plan.latency + longest, plan.sample_rate)
}

/// Consecutive epochs of `samples`.
fn pieces(rest: &Epoch, samples: usize) -> Result<Vec<Epoch>> {
    let count = (rest.shape()[1] / samples).min(MOST_REST_PIECES);
    (0..count).map(|piece| stretch(rest, piece * samples, samples)).collect()
}
