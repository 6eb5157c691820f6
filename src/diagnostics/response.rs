//! The signal-to-noise ratio at each target's harmonics: the power there, over the mean power at
//! the frequencies beside it.

use serde::Deserialize;

use super::cleaning::{MAINS, hann, tapered};
use super::probe::Probe;
use super::{check_rate, shape_of};
use crate::epoch::Trial;
use crate::error::{Result, ensure};
use crate::limits;
use crate::signal::samples_in;

/// Under a Hann taper a sinusoid spreads this many bins to either side. A bin is 1 / window wide.
const MAIN_LOBE: f64 = 2.0;
/// Where the noise is measured, in bins from the harmonic.
const NOISE_BINS: [f64; 6] = [-4.0, -3.0, -2.0, 2.0, 3.0, 4.0];
const DEFAULT_HARMONICS: usize = 5;

/// The stimuli, and the part of each trial to measure.
#[derive(Debug, Clone, Default, PartialEq, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
#[non_exhaustive]
pub struct SnrOptions {
    /// Samples per second.
    pub sample_rate: f64,
    /// Each target's flicker, in Hz.
    pub frequencies: Vec<f64>,
    /// Seconds from stimulus onset to the start of the window. Default: 0.
    pub latency: Option<f64>,
    /// The most seconds to measure. Default: the rest of the trial.
    pub window: Option<f64>,
    /// Default: 5.
    pub harmonics: Option<usize>,
    /// Frequencies of hum in Hz, near which nothing is measured. Default: 50 and 60.
    pub mains: Option<Vec<f64>>,
}

/// Decibels, in row-major order of [`shape`](Self::shape). A value is NaN if the target has no
/// trial, the channel is flat, the harmonic is at the mains or past the Nyquist frequency, or the
/// window is too short to tell one harmonic from the next.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct SignalToNoise {
    /// From the mean power of the single trials, whatever their phases.
    pub single: Vec<f64>,
    /// From the power of the mean trial, which keeps only what is locked to the onset.
    pub averaged: Vec<f64>,
    /// `[targets, harmonics, channels]`.
    pub shape: [usize; 3],
    /// The seconds that were measured.
    pub window: f64,
}

/// Measures the response in each target's trials.
pub fn signal_to_noise(options: &SnrOptions, trials: &[Trial]) -> Result<SignalToNoise> {
    let [channels, samples] = shape_of(trials)?;
    let (start, length) = options.span(samples)?;
    let harmonics = options.harmonics.unwrap_or(DEFAULT_HARMONICS);
    limits::at_most(limits::HARMONICS, harmonics, "harmonics")?;
    let targets = options.frequencies.len();
    limits::at_most(limits::TARGETS, targets, "targets")?;
    for Trial { label, .. } in trials {
        ensure!(
            *label < targets,
            InvalidLabels,
            "a label is {label}, but labels are 0-based indices into the {targets} frequencies"
        );
    }

    let taper = hann(length);
    let window = length as f64 / options.sample_rate;
    let mains = options.mains.as_deref().unwrap_or(&MAINS);
    let hum: Vec<f64> = mains.iter().map(|frequency| frequency * window).collect();
    let (mut single, mut averaged) = (Vec::new(), Vec::new());
    for (target, frequency) in options.frequencies.iter().enumerate() {
        let mut by_channel = vec![Vec::new(); channels];
        for trial in trials.iter().filter(|trial| trial.label == target) {
            for (windows, samples) in by_channel.iter_mut().zip(trial.epoch.channels()) {
                windows.push(tapered(&samples[start..][..length], &taper));
            }
        }
        for harmonic in 1..=harmonics {
            let comb = Comb::new(frequency * window, harmonic, &hum, length);
            for windows in &by_channel {
                let windows: Vec<_> = windows.iter().map(Vec::as_slice).collect();
                single.push(comb.decibels(|probe| probe.power(&windows, false)));
                averaged.push(comb.decibels(|probe| probe.power(&windows, true)));
            }
        }
    }
    Ok(SignalToNoise { single, averaged, shape: [targets, harmonics, channels], window })
}

impl SnrOptions {
    /// The window's first sample and its length, in a trial of so many samples.
    fn span(&self, samples: usize) -> Result<(usize, usize)> {
        check_rate(self.sample_rate)?;
        for frequency in &self.frequencies {
            ensure!(
                *frequency > 0.0,
                InvalidOption { option: "frequencies", value: frequency },
                "frequencies holds {frequency}; give Hz above 0"
            );
        }
        let latency = self.latency.unwrap_or(0.0);
        let start = samples_in(latency, self.sample_rate);
        ensure!(
            latency >= 0.0 && start < samples,
            InvalidOption {
                option: "latency",
                value: latency,
                least: 0.0,
                most: samples as f64 / self.sample_rate
            },
            "latency is {latency}, but must lie within the trials' {} s",
            samples as f64 / self.sample_rate
        );
        let most = self.window.map_or(samples, |seconds| samples_in(seconds, self.sample_rate));
        ensure!(
            most > 0,
            InvalidOption { option: "window", least: 0.0 },
            "window must be above 0 seconds"
        );
        Ok((start, most.min(samples - start)))
    }
}

/// The frequencies at which one harmonic and its noise are measured.
struct Comb {
    signal: Option<Probe>,
    noise: Vec<Probe>,
}

impl Comb {
    /// `fundamental` and `hum` are in bins, which are cycles in a window of `length` samples.
    fn new(fundamental: f64, harmonic: usize, hum: &[f64], length: usize) -> Self {
        let centre = fundamental * harmonic as f64;
        let probe = |bin: f64| {
            let is_humming = hum.iter().any(|hum| (bin - hum).abs() < MAIN_LOBE);
            (bin < length as f64 / 2.0 && !is_humming)
                .then(|| Probe::new(bin / length as f64, &vec![1.0; length]))
        };
        // Noise is measured clear of the next harmonic, and of the drift at 0 Hz.
        let clear = NOISE_BINS.iter().filter(|offset| offset.abs() + MAIN_LOBE <= fundamental);
        Self { signal: probe(centre), noise: clear.filter_map(|by| probe(centre + by)).collect() }
    }

    fn decibels(&self, power: impl Fn(&Probe) -> f64) -> f64 {
        let noise = self.noise.iter().map(&power).sum::<f64>() / self.noise.len() as f64;
        let level = 10.0 * (self.signal.as_ref().map_or(f64::NAN, power) / noise).log10();
        if level.is_finite() { level } else { f64::NAN }
    }
}
