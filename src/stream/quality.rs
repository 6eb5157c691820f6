//! Whether an electrode is giving usable EEG.

use std::f64::consts::TAU;

use serde::Serialize;

// Levels are in microvolts.
/// Below the noise of any amplifier with an electrode attached.
const FLAT: f64 = 0.05;
/// A constant this far from zero is the end of the converter's range.
const RAIL: f64 = 100_000.0;
/// A signal that spends this share of its time at exactly its extreme is being clipped.
const CLIPPED_SHARE: f64 = 0.2;
const STRONG_MAINS: f64 = 50.0;
const NOISY: f64 = 100.0;

/// The worst thing about a channel.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum ChannelStatus {
    /// At the end of the amplifier's range: the electrode is probably off.
    Railed,
    /// Constant: the channel is switched off or shorted.
    Flat,
    /// Strong mains hum: the contact is poor.
    Mains,
    /// Far larger than EEG: movement or muscle.
    Noisy,
    /// None of these.
    Good,
}

/// The state of one channel over its latest samples.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct ChannelQuality {
    /// The verdict.
    pub status: ChannelStatus,
    /// Root mean square in microvolts, without offset, drift and mains.
    pub amplitude: f64,
    /// Root mean square in microvolts at 50 and 60 Hz.
    pub mains: f64,
}

impl ChannelQuality {
    pub(super) fn of(samples: &[f64], sample_rate: f64) -> Self {
        let middle = (samples.len() - 1) as f64 / 2.0;
        let mut rest = samples.to_vec();
        remove(&mut rest, &|_| 1.0);
        remove(&mut rest, &|at| at - middle);
        let varying = power(&rest);
        for hertz in [50.0, 60.0].into_iter().filter(|&hertz| hertz < sample_rate / 2.0) {
            remove(&mut rest, &|at| (TAU * hertz / sample_rate * at).sin());
            remove(&mut rest, &|at| (TAU * hertz / sample_rate * at).cos());
        }
        let amplitude = power(&rest).sqrt();
        let mains = (varying - power(&rest)).max(0.0).sqrt();

        let status = match varying.sqrt() < FLAT {
            true if samples[0].abs() > RAIL => ChannelStatus::Railed,
            true => ChannelStatus::Flat,
            false if is_clipped(samples) => ChannelStatus::Railed,
            false if mains > STRONG_MAINS => ChannelStatus::Mains,
            false if amplitude > NOISY => ChannelStatus::Noisy,
            false => ChannelStatus::Good,
        };
        Self { status, amplitude, mains }
    }
}

/// Subtracts the multiple of `shape` that fits best.
fn remove(samples: &mut [f64], shape: &dyn Fn(f64) -> f64) {
    let shape: Vec<f64> = (0..samples.len()).map(|at| shape(at as f64)).collect();
    let along = |values: &[f64]| values.iter().zip(&shape).map(|(a, b)| a * b).sum::<f64>();
    let gain = along(samples) / along(&shape).max(f64::MIN_POSITIVE);
    for (sample, part) in samples.iter_mut().zip(&shape) {
        *sample -= gain * part;
    }
}

fn power(samples: &[f64]) -> f64 {
    samples.iter().map(|sample| sample * sample).sum::<f64>() / samples.len() as f64
}

fn is_clipped(samples: &[f64]) -> bool {
    let (low, high) = (samples.iter())
        .fold((f64::MAX, f64::MIN), |(low, high), &sample| (low.min(sample), high.max(sample)));
    let at_extremes = samples.iter().filter(|&&sample| sample == low || sample == high).count();
    at_extremes as f64 > CLIPPED_SHARE * samples.len() as f64
}

#[cfg(test)]
mod tests {
    use super::*;

    fn quality(signal: impl Fn(f64) -> f64) -> ChannelQuality {
        let samples: Vec<f64> = (0..250).map(|at| signal(f64::from(at) / 250.0)).collect();
        ChannelQuality::of(&samples, 250.0)
    }

    fn tone(hertz: f64, rms: f64, time: f64) -> f64 {
        rms * 2_f64.sqrt() * (TAU * hertz * time + 0.3).cos()
    }

    #[test]
    fn amplitude_and_mains_are_told_apart_under_offset_and_drift() {
        let measured = quality(|t| 40_000.0 + 900.0 * t + tone(11.0, 12.0, t) + tone(60.0, 5.0, t));
        assert_eq!(measured.status, ChannelStatus::Good);
        assert!((measured.amplitude - 12.0).abs() < 0.1, "{measured:?}");
        assert!((measured.mains - 5.0).abs() < 0.1, "{measured:?}");
    }

    #[test]
    fn each_fault_gets_its_name() {
        let eeg = |t| tone(11.0, 12.0, t);
        assert_eq!(quality(|_| 0.0).status, ChannelStatus::Flat);
        assert_eq!(quality(|_| -187_500.02).status, ChannelStatus::Railed);
        assert_eq!(quality(|t| eeg(t).min(5.0)).status, ChannelStatus::Railed);
        assert_eq!(quality(|t| eeg(t) + tone(50.0, 80.0, t)).status, ChannelStatus::Mains);
        assert_eq!(quality(|t| 20.0 * eeg(t)).status, ChannelStatus::Noisy);
    }
}
