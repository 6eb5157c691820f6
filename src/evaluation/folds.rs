//! Holding out one block at a time.

use crate::epoch::Trial;
use crate::error::{Result, ensure};
use crate::model::{Prediction, Study};

/// Each block's name and the indices of its trials, in ascending order of name.
pub struct Folds(Vec<(usize, Vec<usize>)>);

impl Folds {
    pub fn new(trials: &[Trial]) -> Result<Self> {
        ensure!(!trials.is_empty(), TooFewTrials, "there are no trials to evaluate; pass some");
        let mut blocks: Vec<(usize, Vec<usize>)> = Vec::new();
        for (index, trial) in trials.iter().enumerate() {
            match blocks.binary_search_by_key(&trial.block, |block| block.0) {
                Ok(place) => blocks[place].1.push(index),
                Err(place) => blocks.insert(place, (trial.block, vec![index])),
            }
        }
        Ok(Self(blocks))
    }

    pub fn count(&self) -> usize {
        self.0.len()
    }

    pub fn blocks(&self) -> impl Iterator<Item = (usize, &[usize])> {
        self.0.iter().map(|(block, members)| (*block, members.as_slice()))
    }

    /// Decodes the trials of one fold with a model of the `count` blocks after it, wrapping round.
    pub fn test(
        &self,
        study: &Study,
        trials: &[Trial],
        fold: usize,
        count: usize,
    ) -> Result<Vec<(usize, Prediction)>> {
        let (block, members) = &self.0[fold];
        let following = (1..=count).flat_map(|step| &self.0[(fold + step) % self.count()].1);
        let calibration: Vec<_> = following.map(|&index| &study.trials[index]).collect();
        let mut model = study.fit(&calibration).map_err(|error| error.without_block(*block))?;
        // A method that is not fitted on the calibration may still learn from it, without labels.
        if study.settings.method.learns_in_use() && !study.settings.method.calibrates() {
            calibration.iter().for_each(|trial| model.adapt(&trial.sub_bands, &study.layout));
        }

        model.check_shape(trials[0].epoch.shape())?;
        let decode = |&index: &usize| {
            // A test trial must not be filtered past the window, as some calibration is.
            let prediction = match study.plan.parameters.past_window {
                0 => model.score(&study.trials[index].sub_bands, &study.layout),
                _ => model.predict(&trials[index].epoch)?,
            };
            Ok((index, prediction))
        };
        members.iter().map(decode).collect()
    }
}
