//! A whole simulated experiment.

use std::f64::consts::FRAC_PI_2;

use serde::Deserialize;

use super::{Flicker, Setup, Simulator};
use crate::epoch::{Epoch, Trial};
use crate::error::{Result, ensure};
use crate::limits;
use crate::linalg::{Matrix, ascending};
use crate::plan::Targets;
use crate::signal::samples_in;

/// Seconds between trials, in which the last response dies away.
const PAUSE: f64 = 0.3;

/// What the simulated person is shown.
#[derive(Debug, Clone, PartialEq, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Session {
    /// Each target's flicker, in Hz. Default: those of [`benchmark_targets`], with their phases.
    pub frequencies: Option<Vec<f64>>,
    /// Each target's phase, in radians. Default: zeros.
    pub phases: Option<Vec<f64>>,
    /// Each block shows every target once, in random order. Default: 6.
    pub blocks: usize,
    /// Seconds of flicker in a trial, and so of an epoch. Default: 1.14.
    pub duration: f64,
}

impl Default for Session {
    fn default() -> Self {
        Self { frequencies: None, phases: None, blocks: 6, duration: 1.14 }
    }
}

/// The frequencies and phases of the Benchmark speller's 40 keys, in rows of eight (Wang et al.
/// 2017, IEEE Trans. Neural Syst. Rehabil. Eng. 25:1746).
pub fn benchmark_targets() -> (Vec<f64>, Vec<f64>) {
    let key = |(row, column): (u32, u32)| {
        (f64::from(40 + 5 * column + row) / 5.0, FRAC_PI_2 * f64::from((row + column) % 4))
    };
    (0..40).map(|index| key((index / 8, index % 8))).unzip()
}

/// Records a session from a [`Simulator`].
pub fn simulate(setup: &Setup, session: &Session) -> Result<Vec<Trial>> {
    let mut simulator = Simulator::new(setup)?;
    let (rate, Session { blocks, duration, .. }) = (setup.sample_rate, session);
    let (frequencies, phases) = benchmark_targets();
    let targets = match &session.frequencies {
        Some(frequencies) => Targets::new(rate, frequencies, session.phases.as_deref())?,
        None => Targets::new(rate, &frequencies, Some(session.phases.as_ref().unwrap_or(&phases)))?,
    };
    let (samples, pause) = (samples_in(*duration, rate), samples_in(PAUSE, rate));
    ensure!(
        samples > 0 && *duration <= 90.0,
        InvalidOption { option: "duration", value: *duration, least: 0.0, most: 90.0 },
        "duration is {duration}, but must be above 0 and at most 90 seconds"
    );
    limits::at_most(limits::TRIALS, blocks.saturating_mul(targets.count()), "trials")?;
    limits::room_for(limits::values(
        &[*blocks, targets.count(), setup.channels, samples],
        "the session",
    )? as f64)?;

    let mut trials = Vec::new();
    for block in 0..*blocks {
        let lots: Vec<f64> =
            (0..targets.count()).map(|_| simulator.rng.between(0.0, 1.0)).collect();
        for label in ascending(&lots) {
            let onset = (trials.len() * (samples + pause)) as f64 / rate;
            simulator.look_at(Flicker {
                frequency: targets.frequencies[label],
                phase: targets.phases[label],
                onset,
            })?;
            simulator.look_away(onset + duration)?;
            let by_channel =
                Matrix::from_vec(setup.channels, samples, simulator.read(samples)?).transpose();
            trials.push(Trial {
                epoch: Epoch::new(by_channel.data.into(), [setup.channels, samples])?,
                label,
                block,
            });
            simulator.read(pause)?;
        }
    }
    Ok(trials)
}
