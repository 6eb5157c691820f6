//! What cued trials say of each other, when each is scored by a model that was fitted without it.

use super::confidence::likeliest_sharpness;
use super::rest::stretch;
use crate::auto::constants::*;
use crate::auto::cue_followed;
use crate::epoch::Trial;
use crate::error::Result;
use crate::linalg::ascending;
use crate::model::Model;
use crate::plan::Plan;

pub struct Review {
    /// Turns a difference of scores into log odds.
    pub sharpness: f64,
    /// The trials in which the person seems not to have looked at the cued target, ascending.
    pub doubted: Vec<usize>,
}

/// `windows` are the shortest and the longest, in samples. `fit` leaves out the trials that it is given.
pub fn review(
    plan: &Plan,
    trials: &[Trial],
    windows: [usize; 2],
    fit: &dyn Fn(&[usize]) -> Result<Model>,
) -> Result<Review> {
    // The folds are dealt in order of frequency, so a target that is left out keeps its neighbours.
    let frequencies: Vec<f64> =
        trials.iter().map(|trial| plan.targets.frequencies[trial.label]).collect();
    let order = ascending(&frequencies);
    let (mut held_out, mut is_doubted) = (Vec::new(), vec![false; trials.len()]);
    for fold in 0..CUE_FOLDS.min(trials.len()) {
        let left_out: Vec<usize> = order.iter().copied().skip(fold).step_by(CUE_FOLDS).collect();
        let model = fit(&left_out)?;
        for window in &windows[usize::from(windows[0] == windows[1])..] {
            for &index in &left_out {
                let Trial { epoch, label, .. } = &trials[index];
                // A trial may be flat in a shorter window than it was checked in.
                if let Ok(found) = model.predict(&stretch(epoch, 0, plan.latency + window)?) {
                    is_doubted[index] = cue_followed(&found.scores, *label) < DOUBTED;
                    held_out.push((found.scores, *label));
                }
            }
        }
    }
    Ok(Review {
        sharpness: likeliest_sharpness(USUAL_SHARPNESS, SHARPNESS_SPREAD, &held_out),
        doubted: (0..trials.len()).filter(|&index| is_doubted[index]).collect(),
    })
}
