//! What a method learns from: the calibration trials in one sub-band, grouped by target.

use std::borrow::Cow;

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
    pub target: usize,
    /// `X_i`: each trial's window, centred.
    pub trials: Vec<Matrix>,
    /// The same trials from stimulus onset on, for methods that look outside the window.
    pub uncut: Vec<Cow<'a, Matrix>>,
    /// `T`: the mean of the trials.
    pub template: Matrix,
    /// `Q`: the mean of `X_i' X_i`.
    pub total: Matrix,
    pub reference: &'a Reference,
}

impl<'a> Class<'a> {
    /// From one or more trials that start at stimulus onset.
    pub fn cut(target: usize, uncut: Vec<Cow<'a, Matrix>>, layout: &'a Layout) -> Self {
        let trials = uncut.iter().map(|x| layout.cut(x)).collect();
        Self { uncut, ..Self::of_windows(target, trials, &layout.references[target]) }
    }

    /// The same target with other windows, which have nothing around them.
    pub fn with_trials(&self, trials: Vec<Matrix>) -> Self {
        Self::of_windows(self.target, trials, self.reference)
    }

    fn of_windows(target: usize, trials: Vec<Matrix>, reference: &'a Reference) -> Self {
        let (template, total) = (mean(&trials), mean(trials.iter().map(gram)));
        Self { target, trials, uncut: Vec::new(), template, total, reference }
    }

    /// One class for each target that has trials.
    pub fn group(trials: &[&'a Filtered], band: usize, layout: &'a Layout) -> Vec<Self> {
        let mut by_target = vec![Vec::new(); layout.references.len()];
        for trial in trials {
            by_target[trial.label].push(Cow::Borrowed(&trial.sub_bands[band]));
        }
        let present = by_target.into_iter().enumerate().filter(|(_, uncut)| !uncut.is_empty());
        present.map(|(target, uncut)| Self::cut(target, uncut, layout)).collect()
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
    /// The user's classes, by target. Targets without trials have none.
    pub classes: Vec<Class<'a>>,
    /// Other people's classes, by person and then by target.
    pub others: Vec<Vec<Class<'a>>>,
}

impl Calibration<'_> {
    /// `compute` for each of the user's classes.
    pub fn each<T>(&self, compute: impl FnMut(&Class<'_>) -> T) -> Vec<T> {
        self.classes.iter().map(compute).collect()
    }
}
