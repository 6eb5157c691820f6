//! What to ask before decoding: whether a recording is sound, and whether it holds a response.

mod channels;
mod cleaning;
mod response;
mod scalp;
mod trials;
mod welch;

pub use channels::{ChannelFault, ScreenedChannel, Screening, screen_channels};
pub use response::{SignalToNoise, SnrOptions, signal_to_noise};
pub use scalp::{ScalpMap, scalp_map, scalp_position};
pub use trials::outlying_trials;

use crate::epoch::Trial;
use crate::error::{Result, ensure, refusal};

/// An amplitude under this share of the usual one is no signal.
const FLAT_RATIO: f64 = 0.01;

/// The middle value, or the lower of the middle two. 0 if there is none.
fn median(mut values: Vec<f64>) -> f64 {
    let Some(last) = values.len().checked_sub(1) else { return 0.0 };
    *values.select_nth_unstable_by(last / 2, f64::total_cmp).1
}

fn check_rate(sample_rate: f64) -> Result<()> {
    ensure!(
        (1.0..=1e6).contains(&sample_rate),
        InvalidArgument { option: "sampleRate", value: sample_rate, least: 1.0, most: 1e6 },
        "sampleRate is {sample_rate}, but must be from 1 to 1000000 samples per second"
    );
    Ok(())
}

/// The `[channels, samples]` of trials that are alike and finite.
fn shape_of(trials: &[Trial]) -> Result<[usize; 2]> {
    let first = trials.first().ok_or_else(|| refusal!(TooFewTrials, "there are no trials"))?;
    let shape = first.epoch.shape();
    for (index, Trial { epoch, .. }) in trials.iter().enumerate() {
        ensure!(
            epoch.shape() == shape,
            ShapeMismatch { trial: index },
            "trial {index} differs in shape from trial 0"
        );
        let is_finite = epoch.data().iter().all(|sample| sample.is_finite());
        ensure!(
            is_finite,
            NonFinite { trial: index },
            "trial {index} has a sample that is NaN or infinite"
        );
    }
    Ok(shape)
}
