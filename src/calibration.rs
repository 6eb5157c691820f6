//! What a method learns from: the calibration trials in one sub-band, grouped by target.

use crate::linalg::{Matrix, gram, mean};
use crate::plan::{Layout, Plan, SubBands};
use crate::signal::Reference;

/// A labelled epoch that has been through the filter bank.
pub struct Filtered {
    pub sub_bands: SubBands,
    pub label: usize,
}

/// One person's trials of one target.
pub struct Class<'a> {
    /// `X_i`: each trial's window, centred.
    pub trials: Vec<Matrix>,
    /// The same trials from stimulus onset on, for methods that look outside the window.
    pub uncut: Vec<&'a Matrix>,
    /// `T`: the mean of the trials.
    pub template: Matrix,
    /// `Q`: the mean of `X_i' X_i`.
    pub total: Matrix,
    pub reference: &'a Reference,
}

impl<'a> Class<'a> {
    pub fn new(trials: Vec<Matrix>, uncut: Vec<&'a Matrix>, reference: &'a Reference) -> Self {
        Self {
            template: mean(&trials),
            total: mean(trials.iter().map(gram)),
            trials,
            uncut,
            reference,
        }
    }

    /// One class for each target, from trials that cover them all.
    pub fn group(trials: &[&'a Filtered], band: usize, layout: &'a Layout) -> Vec<Self> {
        let mut uncut = vec![Vec::new(); layout.references.len()];
        trials.iter().for_each(|trial| uncut[trial.label].push(&trial.sub_bands[band]));
        let class = |(uncut, reference): (Vec<&'a Matrix>, _)| {
            Self::new(uncut.iter().map(|x| layout.cut(x)).collect(), uncut, reference)
        };
        uncut.into_iter().zip(&layout.references).map(class).collect()
    }

    /// `S`: the mean of `X_i' X_j` over all pairs of different trials, of which there must be one.
    pub fn between(&self) -> Matrix {
        let count = self.trials.len() as f64;
        (gram(&self.template) * count - &self.total) / (count - 1.0)
    }
}

/// All that a method may use to fit one sub-band.
pub struct Calibration<'a> {
    pub plan: &'a Plan,
    pub layout: &'a Layout,
    /// The user's classes, by target. Empty if the user gave no calibration.
    pub classes: Vec<Class<'a>>,
    /// Other people's classes, by person and then by target.
    pub others: Vec<Vec<Class<'a>>>,
}

impl Calibration<'_> {
    /// The user's trials of all targets together.
    pub fn trial_count(&self) -> usize {
        self.classes.iter().map(|class| class.trials.len()).sum()
    }

    /// `compute` for each of the user's classes.
    pub fn each<T>(&self, compute: impl FnMut(&Class<'_>) -> T) -> Vec<T> {
        self.classes.iter().map(compute).collect()
    }
}
