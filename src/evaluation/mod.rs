//! Honest accuracy: every trial is decoded by a model that has seen nothing of its block.

mod folds;
mod pairs;
mod spectra;
mod statistics;

use serde::{Deserialize, Serialize};

pub(crate) use folds::Folds;
pub use pairs::{PairedTest, Pairing, paired_test};
pub use spectra::{Spectra, spectra};
pub use statistics::{Chance, Estimate, chance_level, itr, mean_accuracy, mean_interval};

use crate::epoch::Trial;
use crate::error::{Result, ensure};
use crate::limits;
use crate::model::Study;
use crate::options::Options;

/// The pause between selections on the Benchmark and BETA data sets, in seconds.
const DEFAULT_GAZE_SHIFT: f64 = 0.5;
const LARGEST_SWEEP: usize = 1000;

/// What to measure beyond the options' own window with all other blocks as calibration.
#[derive(Debug, Clone, Default, PartialEq, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(default, rename_all = "camelCase", deny_unknown_fields)]
#[non_exhaustive]
pub struct Protocol {
    /// Window lengths to sweep, in seconds.
    pub windows: Vec<f64>,
    /// Numbers of calibration blocks to sweep. They follow the test block, wrapping round.
    pub calibration_blocks: Vec<usize>,
    /// Seconds added to the window for the ITR. Default: 0.5. The latency is not added.
    pub gaze_shift: Option<f64>,
}

/// The result of [`evaluate`].
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Evaluation {
    /// With the options as given, calibrating on all other blocks.
    pub overall: Outcome,
    /// One for each window and, within it, each number of calibration blocks of the [`Protocol`].
    pub sweep: Vec<Outcome>,
}

/// How well one setting decodes.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Outcome {
    /// In seconds.
    pub window: f64,
    /// Blocks that each model was fitted on.
    pub calibration_blocks: usize,
    /// The window plus the gaze shift.
    pub seconds_per_selection: f64,
    /// The fraction of all trials that were decoded rightly.
    pub accuracy: f64,
    /// Its 95% confidence interval by Wilson's method, which takes the trials for independent.
    pub accuracy_interval: Option<[f64; 2]>,
    /// The ITR of [`accuracy`](Self::accuracy), in bits per minute. This is the one to report.
    pub pooled_itr: f64,
    /// The ITRs at the ends of the accuracy's interval.
    pub pooled_itr_interval: Option<[f64; 2]>,
    /// The mean of the blocks' ITRs, as papers give it. Blocks of few trials make it too high.
    pub itr: f64,
    /// Its 95% confidence interval.
    pub itr_interval: Option<[f64; 2]>,
    /// In ascending order of block.
    pub blocks: Vec<BlockOutcome>,
    /// Counts of trials, by true target and then by decoded target.
    pub confusion: Vec<Vec<usize>>,
    /// The decoded target of each trial.
    pub predictions: Vec<usize>,
}

/// How well one held-out block decodes.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct BlockOutcome {
    /// As the trials name it.
    pub block: usize,
    /// Trials in it.
    pub trials: usize,
    /// Those that were decoded rightly.
    pub correct: usize,
    /// Their fraction.
    pub accuracy: f64,
    /// In bits per minute.
    pub itr: f64,
}

/// Leaves one block out at a time. `others` are as for
/// [`Model::fit_with_others`](crate::Model::fit_with_others). After each block, `progress` hears
/// how many are done out of how many, and can end the evaluation by returning
/// [`Error::cancelled`](crate::Error::cancelled).
pub fn evaluate(
    options: &Options,
    trials: &[Trial],
    others: &[Vec<Trial>],
    protocol: &Protocol,
    progress: &mut dyn FnMut(usize, usize) -> Result<()>,
) -> Result<Evaluation> {
    let gaze_shift = protocol.gaze_shift.unwrap_or(DEFAULT_GAZE_SHIFT);
    ensure!(
        (0.0..=60.0).contains(&gaze_shift),
        InvalidOption { option: "gazeShift", value: gaze_shift, least: 0.0, most: 60.0 },
        "gazeShift is {gaze_shift}, but must be from 0 to 60 seconds"
    );
    let folds = Folds::new(trials)?;
    let all_others = folds.count() - 1;
    for &count in &protocol.calibration_blocks {
        ensure!(
            count <= all_others,
            InvalidOption { option: "calibrationBlocks", value: count, most: all_others },
            "calibrationBlocks has {count}, but only {all_others} blocks remain beside the test block"
        );
    }

    let (windows, counts) = (&protocol.windows, &protocol.calibration_blocks);
    limits::at_most(
        LARGEST_SWEEP,
        windows.len().max(1).saturating_mul(counts.len().max(1)),
        "settings in a sweep",
    )?;
    let overall = (options.window, all_others);
    let mut sweep = Vec::new();
    if !(windows.is_empty() && counts.is_empty()) {
        let counts = if counts.is_empty() { &[all_others][..] } else { counts };
        for window in
            windows.iter().copied().map(Some).chain(windows.is_empty().then_some(options.window))
        {
            sweep.extend(counts.iter().map(|&count| (window, count)));
        }
    }
    let place_of_overall = sweep.iter().position(|&setting| setting == overall);
    let settings: Vec<_> =
        sweep.iter().copied().chain(place_of_overall.is_none().then_some(overall)).collect();

    let (mut done, total) = (0, settings.len() * folds.count());
    let mut outcomes = Vec::new();
    // Each window is filtered afresh, since cutting a longer one would borrow from the future.
    for alike in settings.chunk_by(|a, b| a.0 == b.0) {
        let study = Study::new(&Options { window: alike[0].0, ..options.clone() }, trials, others)?;
        for &(_, count) in alike {
            let mut predictions = vec![0; trials.len()];
            for fold in 0..folds.count() {
                for (index, prediction) in folds.test(&study, trials, fold, count)? {
                    predictions[index] = prediction.label;
                }
                done += 1;
                progress(done, total)?;
            }
            outcomes.push(Outcome::new(&study, &folds, predictions, count, gaze_shift)?);
        }
    }
    let overall = outcomes[place_of_overall.unwrap_or(sweep.len())].clone();
    outcomes.truncate(sweep.len());
    Ok(Evaluation { overall, sweep: outcomes })
}

impl Outcome {
    fn new(
        study: &Study,
        folds: &Folds,
        predictions: Vec<usize>,
        calibration_blocks: usize,
        gaze_shift: f64,
    ) -> Result<Self> {
        let targets = study.plan.targets.count();
        let window = study.settings.window.unwrap_or_default();
        let seconds_per_selection = window + gaze_shift;
        let mut confusion = vec![vec![0; targets]; targets];
        study
            .trials
            .iter()
            .zip(&predictions)
            .for_each(|(trial, &decoded)| confusion[trial.label][decoded] += 1);

        let itr_of = |accuracy: f64| match targets {
            1 => Ok(0.0),
            _ => itr(targets, accuracy, seconds_per_selection),
        };
        let block_outcome = |(block, members): (usize, &[usize])| {
            let correct = members
                .iter()
                .filter(|&&index| predictions[index] == study.trials[index].label)
                .count();
            let accuracy = correct as f64 / members.len() as f64;
            let itr = itr_of(accuracy)?;
            Ok(BlockOutcome { block, trials: members.len(), correct, accuracy, itr })
        };
        let blocks = folds.blocks().map(block_outcome).collect::<Result<Vec<_>>>()?;
        let itr = mean_interval(&blocks.iter().map(|block| block.itr).collect::<Vec<_>>())?;
        let correct: usize = blocks.iter().map(|block| block.correct).sum();
        let accuracy = correct as f64 / predictions.len() as f64;
        let [low, high] = statistics::wilson_interval(accuracy, predictions.len() as f64);
        Ok(Self {
            window,
            calibration_blocks,
            seconds_per_selection,
            accuracy,
            accuracy_interval: Some([low, high]),
            pooled_itr: itr_of(accuracy)?,
            pooled_itr_interval: Some([itr_of(low)?, itr_of(high)?]),
            itr: itr.mean,
            itr_interval: itr.interval,
            blocks,
            confusion,
            predictions,
        })
    }
}
