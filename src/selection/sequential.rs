//! Selecting with `auto`, whose scores are log likelihood ratios at any window: a sequential
//! probability ratio test, with one model that goes on learning.

use super::cues::{self, Review};
use super::decision::Look;
use super::policy::{MOST_WINDOWS, Policy};
use super::rest::{check_length, stretch};
use super::strength::LearnedResponse;
use super::threshold::{least_evidence, least_to_learn};
use crate::auto::constants::*;
use crate::auto::{Auto, Lesson, Noise};
use crate::epoch::{Epoch, Trial};
use crate::error::{Result, ensure};
use crate::linalg::{argmax, ascending};
use crate::model::{Model, Study};
use crate::options::Options;
use crate::plan::Plan;
use crate::saved::{self, SELECTOR};
use crate::signal::samples_in;

/// What release 0.2.0 took from `ln(targets / chance per trial)` for its threshold.
const SAVED_SLACK: f64 = 2.7;

#[derive(Debug)]
pub struct Sequential {
    /// It is of `auto`, and has no window of its own.
    pub model: Model,
    /// Its windows are those in force, of which there is at least one.
    pub policy: Policy,
    /// Of the cues that were given last.
    pub doubted: Vec<usize>,
    sharpness: f64,
    /// The evidence that the recorded rest calls for.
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
        check_windows(options, &windows)?;
        let (settings, plan) = match &study {
            Some(study) => (study.settings.clone(), study.plan.clone()),
            None => Options { window: Some(1.0), ..options.clone() }.resolve(None)?,
        };

        let window = plan.window.unwrap_or_default();
        let within_rest = |error: crate::Error| error.within(format_args!("rest"));
        let channels = trials.first().map(|trial| trial.epoch.shape()[0]);
        let pieces = rest.map_or(Ok(Vec::new()), |rest| {
            check_rest(rest, &plan, channels, &windows)?;
            pieces(rest, plan.latency + window)?.iter().map(|x| plan.signal(x, window)).collect()
        });
        let pieces = pieces.map_err(within_rest)?;
        let fit = |left_out: &[usize]| {
            let all = study.iter().flat_map(|study| &study.trials).enumerate();
            let kept: Vec<_> =
                all.filter_map(|(i, x)| (!left_out.contains(&i)).then_some(x)).collect();
            Model::bayesian((&settings, &plan), &kept, &pieces).map(Model::without_window)
        };
        let ends =
            [0, windows.len() - 1].map(|i| samples_in(windows[i], plan.sample_rate).min(window));
        let Review { sharpness, doubted } = cues::review(&plan, trials, ends, &fit)?;

        let mut selector = Self {
            model: fit(&doubted)?,
            policy: Policy { windows, ..policy.clone() },
            doubted,
            sharpness,
            least_above_rest: f64::MIN,
        };
        if let Some(rest) = rest {
            selector.least_above_rest =
                selector.high_evidence_at(rest).map_err(within_rest)? + REST_MARGIN;
        }
        Ok(selector)
    }

    pub fn look(&self, epoch: &Epoch) -> Result<Look> {
        let (windows, index) = (&self.policy.windows, self.longest_covered(epoch)?);
        let [scores, evidence] = self.scores(&stretch(epoch, 0, self.samples_needed(index))?)?;
        let (least, is_early) = (self.least_evidence(), index + 1 < windows.len());
        Ok(Look {
            margins: evidence.iter().map(|evidence| evidence - least).collect(),
            evidence: Some(evidence),
            prior_credit: if is_early { PRIOR_CREDIT } else { 0.0 },
            scores,
            sharpness: self.sharpness,
            least_confidence: is_early.then_some(self.policy.confidence),
            window: windows[index],
        })
    }

    /// Learns from all of the epoch that lies within the last window.
    pub fn learn(
        &mut self,
        epoch: &Epoch,
        label: Option<usize>,
        prior: Option<&[f64]>,
    ) -> Result<()> {
        let samples = epoch.shape()[1].min(self.samples_needed(self.policy.windows.len() - 1));
        let least = least_to_learn(self.auto(), self.last_window()).max(self.least_evidence());
        let least_evidence = self.policy.idle.then_some(least);
        let followed = self
            .model
            .teach(&stretch(epoch, 0, samples)?, Lesson { label, prior, least_evidence })?;
        if label.is_some() {
            self.doubted = Vec::from_iter((followed < DOUBTED).then_some(0));
        }
        Ok(())
    }

    pub fn response(&self) -> LearnedResponse {
        LearnedResponse::of(self.auto(), self.least_evidence().max(0.0))
    }

    /// Keeps the earlier windows, and puts the usual ones between them and a later last one.
    pub fn set_max_window(&mut self, seconds: f64) -> Result<()> {
        let usual = Policy { max_window: Some(seconds), ..Policy::default() };
        usual.check()?;
        let mut windows = self.policy.windows.clone();
        windows.truncate(windows.len().max(2) - 1);
        windows.retain(|&window| window < seconds);
        let kept = windows.last().copied().unwrap_or(0.0);
        windows.extend(
            usual
                .windows_for(self.model.settings().method, None)
                .into_iter()
                .filter(|&window| window > kept),
        );
        windows.drain(..windows.len().saturating_sub(MOST_WINDOWS));
        check_windows(self.model.settings(), &windows)?;
        self.policy.windows = windows;
        Ok(())
    }

    pub fn save(&self) -> saved::Sequential<'_> {
        let Policy { windows, idle, .. } = &self.policy;
        let odds = self.auto().stimuli().targets() as f64 / self.policy.chance_per_trial(windows);
        saved::Sequential {
            model: self.model.to_saved(),
            windows: windows.clone(),
            sharpness: self.sharpness,
            least_confidence: self.policy.confidence,
            tolerated: Some(self.policy.false_selections_per_minute),
            least_score: if *idle { odds.ln() - SAVED_SLACK } else { f64::MIN },
            least_above_rest: self.least_above_rest,
        }
    }

    pub fn load(saved: saved::Sequential<'_>) -> Result<Self> {
        let saved::Sequential { windows, sharpness, least_score, mut least_above_rest, .. } = saved;
        let model = Model::from_saved(saved.model)?;
        let is_window = |&window: &f64| {
            Options { window: Some(window), ..model.settings().clone() }.resolve_saved(None).is_ok()
        };
        let is_sound =
            (1..=MOST_WINDOWS + 1).contains(&windows.len()) && windows.iter().all(is_window);
        if !is_sound || model.settings().window.is_some() || model.auto().is_none() {
            return Err(SELECTOR.inconsistent());
        }
        let idle = least_score > f64::MIN;
        let mut policy = Policy { confidence: saved.least_confidence, idle, ..Policy::default() };
        if let Some(tolerated) = saved.tolerated {
            policy.false_selections_per_minute = tolerated;
        } else if idle {
            let chance =
                model.settings().frequencies.len() as f64 / (least_score + SAVED_SLACK).exp();
            policy.false_selections_per_minute *= chance / policy.chance_per_trial(&windows);
            // That release's scores were for steady noise. A rhythm now gives about this much.
            least_above_rest =
                least_above_rest.min(10.0 * (least_above_rest.max(0.0) / 10.0).ln_1p());
        }
        Ok(Self {
            model,
            policy: Policy { windows, ..policy },
            doubted: Vec::new(),
            sharpness,
            least_above_rest,
        })
    }

    fn auto(&self) -> &Auto {
        self.model.auto().expect("fit and load admit no other decoder")
    }

    /// Those that tell the targets apart, and the evidence against rest.
    fn scores(&self, epoch: &Epoch) -> Result<[Vec<f64>; 2]> {
        let (signal, window) = self.model.signal_of(epoch)?;
        Ok(self.auto().scores(&signal, window, [Noise::Calm, Noise::Restless]))
    }

    fn last_window(&self) -> f64 {
        self.policy.windows[self.policy.windows.len() - 1]
    }

    fn least_evidence(&self) -> f64 {
        let tolerated = self.policy.false_selections_per_minute;
        let least =
            least_evidence(self.auto(), self.last_window(), tolerated).max(self.least_above_rest);
        if self.policy.idle { least } else { f64::MIN }
    }

    /// Samples from stimulus onset to the end of a window.
    fn samples_needed(&self, index: usize) -> usize {
        self.model.samples_needed()
            + samples_in(self.policy.windows[index], self.model.settings().sample_rate)
    }

    fn longest_covered(&self, epoch: &Epoch) -> Result<usize> {
        let (shape, needed) = (epoch.shape(), self.samples_needed(0));
        ensure!(
            shape[1] >= needed,
            ShapeMismatch,
            "the epoch has {} samples{}, but the latency and the first window of {} s need {needed}; wait for more",
            shape[1],
            crate::epoch::transposed_hint(shape),
            self.policy.windows[0]
        );
        Ok((1..self.policy.windows.len())
            .take_while(|&index| self.samples_needed(index) <= shape[1])
            .count())
    }

    /// The second highest that any trial's worth of `rest` gives. The highest may be a glance.
    fn high_evidence_at(&self, rest: &Epoch) -> Result<f64> {
        let best =
            |piece: &Epoch| self.scores(piece).map(|[scores, evidence]| evidence[argmax(&scores)]);
        let pieces = pieces(rest, self.samples_needed(self.policy.windows.len() - 1))?;
        let found = pieces.iter().map(best).collect::<Result<Vec<f64>>>()?;
        Ok(ascending(&found).iter().nth_back(1).map_or(f64::MIN, |&second| found[second]))
    }
}

fn check_windows(options: &Options, windows: &[f64]) -> Result<()> {
    let resolve = |&window| Options { window: Some(window), ..options.clone() }.resolve(None);
    windows.iter().try_for_each(|window| resolve(window).map(drop))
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
