//! Each channel's trace and spectrum, and the channels that stand out from the rest.

use serde::Serialize;

use super::cleaning::{without_drift, without_hum};
use super::welch::Welch;
use super::{FLAT_RATIO, check_rate, typical};
use crate::error::{Result, ensure};

/// A normal variable's standard deviation over its median absolute value.
const DEVIATION_PER_MEDIAN: f64 = 1.4826;
const NOISY_RATIO: f64 = 4.0;

/// How a channel stands out. It is judged against the other channels, so the unit does not matter.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum ChannelFault {
    /// Under a hundredth of the usual amplitude: switched off, shorted or at the end of its range.
    Flat,
    /// Over four times the usual amplitude.
    Noisy,
}

/// One channel of a [`Screening`].
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct ScreenedChannel {
    /// The samples without offset, drift and hum, for drawing. A missing one is NaN.
    pub trace: Vec<f32>,
    /// The power spectral density, in the samples' unit squared per Hz.
    pub density: Vec<f64>,
    /// The trace's standard deviation, estimated from its median so that blinks do not count.
    pub amplitude: f64,
    /// The root mean square of what was removed at 50 and 60 Hz.
    pub hum: f64,
    /// `None` for a channel like the others.
    pub fault: Option<ChannelFault>,
}

/// The result of [`screen_channels`].
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Screening {
    /// Those of each density, in Hz.
    pub frequencies: Vec<f64>,
    /// The usual amplitude: the median over the channels that are not flat.
    pub amplitude: f64,
    /// In the order given.
    pub channels: Vec<ScreenedChannel>,
}

/// Screens channels whose samples come in unbroken stretches of `stretch` samples: the length of a
/// continuous recording, or of each of the trials that are laid end to end.
pub fn screen_channels(
    channels: impl IntoIterator<Item = impl AsRef<[f64]>>,
    stretch: usize,
    sample_rate: f64,
) -> Result<Screening> {
    check_rate(sample_rate)?;
    ensure!(stretch > 0, ShapeMismatch, "there are no samples to screen");
    let welch = Welch::new(sample_rate, stretch);
    let screen = |samples: &[f64]| {
        let runs = samples
            .chunks(stretch)
            .flat_map(|stretch| stretch.chunk_by(|a, b| a.is_finite() && b.is_finite()));
        // A missing sample is a run of its own, and stays NaN.
        let (mut trace, mut hum) = (Vec::new(), Vec::new());
        for run in runs.clone() {
            let level = without_drift(run, sample_rate);
            let clean = without_hum(level.clone(), sample_rate);
            hum.extend(level.iter().zip(&clean).map(|(level, clean)| level - clean));
            trace.extend(clean);
        }
        ScreenedChannel {
            trace: trace.iter().map(|&sample| sample as f32).collect(),
            density: welch.density(runs),
            amplitude: DEVIATION_PER_MEDIAN * median_size(trace),
            // A sinusoid's median size is its root mean square.
            hum: median_size(hum),
            fault: None,
        }
    };
    let mut channels: Vec<_> = channels.into_iter().map(|each| screen(each.as_ref())).collect();

    let amplitude = usual(channels.iter().map(|channel| channel.amplitude).collect());
    for channel in &mut channels {
        channel.fault = match channel.amplitude {
            own if own <= FLAT_RATIO * amplitude => Some(ChannelFault::Flat),
            own if own > NOISY_RATIO * amplitude => Some(ChannelFault::Noisy),
            _ => None,
        };
    }
    Ok(Screening { frequencies: welch.frequencies(), amplitude, channels })
}

fn median_size(samples: Vec<f64>) -> f64 {
    typical(samples.into_iter().filter(|sample| sample.is_finite()).map(f64::abs))
}

/// Most of an amplifier's inputs may be unused, and hold nothing but rounding error.
fn usual(amplitudes: Vec<f64>) -> f64 {
    let largest = amplitudes.iter().copied().fold(0.0, f64::max);
    typical(amplitudes.into_iter().filter(|&amplitude| amplitude > 1e-6 * largest))
}
