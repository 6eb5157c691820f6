//! What to ask before decoding: whether the EEG is sound, whether it holds a response, and how
//! late the display is.

mod channels;
mod cleaning;
mod display;
mod finding;
mod permutation;
mod probe;
mod response;
mod scalp;
mod trials;
mod welch;

pub use channels::{ChannelFault, ScreenedChannel, Screening, screen_channels};
pub use display::{DisplayDelay, display_delay};
pub use finding::{Finding, FoundResponse, MarkedEeg, Verdict, find_responses};
pub use permutation::{ResponseTest, TargetResponse, test_response};
pub use response::{SignalToNoise, SnrOptions, signal_to_noise};
pub use scalp::{ScalpMap, scalp_map, scalp_position};
pub use trials::outlying_trials;

use crate::epoch::Trial;
use crate::error::{Result, ensure, refusal};
use crate::linalg::median;

/// An amplitude under this share of the usual one is no signal.
const FLAT_RATIO: f64 = 0.01;

/// The median of some amplitudes, or 0 if there are none. Of two it is the lower, so that one sound
/// channel is enough to show up a noisy one.
fn typical(mut amplitudes: impl Iterator<Item = f64>) -> f64 {
    median(&mut amplitudes).lower.max(0.0)
}

fn mean(values: impl Iterator<Item = f64>) -> f64 {
    let (sum, count) = values.fold((0.0, 0.0), |(sum, count), value| (sum + value, count + 1.0));
    sum / count
}

fn standard_deviation(values: &[f64]) -> f64 {
    let centre = mean(values.iter().copied());
    let squares: f64 = values.iter().map(|value| (value - centre).powi(2)).sum();
    (squares / (values.len() - 1) as f64).sqrt()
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
