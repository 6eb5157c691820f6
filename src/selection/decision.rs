//! A selector's answer, and the prior that goes into it.

use serde::Serialize;

use crate::auto::chance;
use crate::error::{Result, ensure};
use crate::linalg::argmax;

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

/// The answer of [`Selector::decide`](crate::Selector::decide).
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Decision {
    /// What to do.
    pub state: State,
    /// The best guess, whatever the state.
    pub label: usize,
    /// The chance that the guess is right, if the person is looking at a target.
    pub confidence: f64,
    /// With `auto`: the chance, from even odds, that the epoch holds a response to that guess and
    /// not rest. If it is high in a trial that selected nothing, a longer look is needed.
    pub presence: Option<f64>,
    /// The confidence of every target, given the prior.
    pub probabilities: Vec<f64>,
    /// Each target's score, without the prior.
    pub scores: Vec<f64>,
    /// The window that was scored, in seconds.
    pub window: f64,
}

/// What one window shows, before any prior.
pub struct Look {
    pub scores: Vec<f64>,
    /// Turns a difference of scores into log odds.
    pub sharpness: f64,
    /// How far each target's evidence lies above what rest explains.
    pub margins: Vec<f64>,
    /// Each target's log odds against rest, where the scores allow them.
    pub evidence: Option<Vec<f64>>,
    /// The share of a target's log prior, relative to an even one, that counts towards its margin.
    pub prior_credit: f64,
    /// The confidence that ends the trial, or `None` at the last window.
    pub least_confidence: Option<f64>,
    pub window: f64,
}

impl Look {
    pub fn decide(self, prior: Option<&[f64]>) -> Result<Decision> {
        let mut logs: Vec<f64> = self.scores.iter().map(|score| self.sharpness * score).collect();
        if let Some(prior) = prior {
            check_prior(prior, logs.len())?;
            logs.iter_mut().zip(prior).for_each(|(log, weight)| *log += weight.ln());
        }
        let label = argmax(&logs);
        let odds: Vec<f64> = logs.iter().map(|log| (log - logs[label]).exp()).collect();
        let confidence = odds.iter().sum::<f64>().recip();
        let credit = prior.filter(|_| self.prior_credit > 0.0).map_or(0.0, |prior| {
            let relative: f64 = prior.iter().map(|weight| weight / prior[label]).sum();
            self.prior_credit * (prior.len() as f64 / relative).ln()
        });
        let state = match (self.margins[label] + credit >= 0.0, self.least_confidence) {
            (true, None) => State::Selected,
            (true, Some(least)) if confidence >= least => State::Selected,
            (_, Some(_)) => State::Waiting,
            (false, None) => State::None,
        };
        let probabilities = odds.iter().map(|odds| odds * confidence).collect();
        Ok(Decision {
            state,
            label,
            confidence,
            presence: self.evidence.map(|evidence| chance(evidence[label])),
            probabilities,
            scores: self.scores,
            window: self.window,
        })
    }
}

fn check_prior(prior: &[f64], targets: usize) -> Result<()> {
    ensure!(
        prior.len() == targets,
        InvalidOption { option: "prior" },
        "prior has {} weights, but there are {targets} targets; give one each",
        prior.len()
    );
    for (target, weight) in prior.iter().enumerate() {
        ensure!(
            (0.0..f64::INFINITY).contains(weight),
            InvalidOption { option: "prior", index: target, value: weight, least: 0.0 },
            "prior[{target}] is {weight}, but must be a finite weight of 0 or more"
        );
    }
    ensure!(
        prior.iter().any(|&weight| weight > 0.0),
        InvalidOption { option: "prior" },
        "every weight in prior is 0; at least one target must be possible"
    );
    Ok(())
}
