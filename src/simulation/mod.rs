//! A seeded, simulated person and amplifier, for demos and tests.
//!
//! The response has harmonics, a visual latency, two sources with scalp patterns of their own, and
//! a strength and timing that vary from trial to trial. It is buried in 1/f background, alpha,
//! sensor noise, mains and DC offsets. Blinks, muscle, closed eyes, a drifting latency and a
//! response beyond the harmonics can be added. Only the samples leave the simulator.

mod artefacts;
mod background;
mod eyes;
mod response;
mod trials;

use std::collections::VecDeque;

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;
use serde::Deserialize;

pub use trials::{Session, benchmark_targets, simulate};

use crate::error::{Result, ensure};
use crate::limits;
use artefacts::Artefacts;
use background::Background;
use eyes::Eyes;
use response::{Gaze, VisualCortex};

/// Gazes that may wait for their onset.
const MOST_GAZES: usize = 10_000;

/// Who is simulated, and how they are recorded.
#[derive(Debug, Clone, PartialEq, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(default, rename_all = "camelCase", deny_unknown_fields)]
#[non_exhaustive]
pub struct Setup {
    /// Samples per second. Default: 250.
    pub sample_rate: f64,
    /// Electrodes over the back of the head. Default: 9.
    pub channels: usize,
    /// Picks the noise and the order of trials.
    pub seed: u32,
    /// Picks the scalp patterns, the latency and the harmonics.
    pub person: u32,
    /// The background's amplitude, relative to an ordinary recording. Default: 1.
    pub noise: f64,
    /// The response's amplitude, likewise. 0 switches it off. Default: 1.
    pub response: f64,
    /// Blinks in a minute. Default: 0.
    pub blinks: f64,
    /// Bursts of neck muscle in a minute. Default: 0.
    pub muscle: f64,
    /// Seconds by which the latency grows in a minute. Default: 0.
    pub latency_drift: f64,
    /// The strength of what is not harmonic: the response to the onset, and the aliases of a 60 Hz
    /// display. 1 is of the order seen in laboratory EEG. Default: 0.
    pub inharmonic: f64,
    /// Whether the eyes are closed. There is then no response, and a strong alpha rhythm that waxes
    /// and wanes, which `noise` scales too. Default: false.
    pub eyes_closed: bool,
}

impl Default for Setup {
    fn default() -> Self {
        Self {
            sample_rate: 250.0,
            channels: 9,
            seed: 0,
            person: 0,
            noise: 1.0,
            response: 1.0,
            blinks: 0.0,
            muscle: 0.0,
            latency_drift: 0.0,
            inharmonic: 0.0,
            eyes_closed: false,
        }
    }
}

/// A flickering target, as the eye meets it.
#[derive(Debug, Clone, Copy, PartialEq, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(deny_unknown_fields)]
pub struct Flicker {
    /// In Hz.
    pub frequency: f64,
    /// At the onset, in radians.
    #[serde(default)]
    pub phase: f64,
    /// In seconds from the simulator's first sample.
    pub onset: f64,
}

/// A continuous stream of simulated EEG.
#[derive(Debug)]
pub struct Simulator {
    setup: Setup,
    rng: Random,
    cortex: VisualCortex,
    background: Background,
    artefacts: Artefacts,
    eyes: Eyes,
    gazes: VecDeque<Gaze>,
    next_sample: u64,
}

impl Simulator {
    /// A person who is looking at nothing yet.
    pub fn new(setup: &Setup) -> Result<Self> {
        let Setup { sample_rate, channels, .. } = *setup;
        ensure!(
            (50.0..=20_000.0).contains(&sample_rate),
            InvalidOption { option: "sampleRate", value: sample_rate, least: 50.0, most: 20_000.0 },
            "sampleRate is {sample_rate}, but must be from 50 to 20000"
        );
        ensure!(
            channels > 0,
            InvalidOption { option: "channels", value: channels, least: 1.0 },
            "channels is 0, but must be at least 1"
        );
        limits::at_most(limits::CHANNELS, channels, "channels")?;
        check_level("noise", setup.noise)?;
        check_level("response", setup.response)?;
        check_level("inharmonic", setup.inharmonic)?;
        for (name, rate) in [("blinks", setup.blinks), ("muscle", setup.muscle)] {
            ensure!(
                (0.0..=600.0).contains(&rate),
                InvalidOption { option: name, value: rate, least: 0.0, most: 600.0 },
                "{name} is {rate}, but must be from 0 to 600 in a minute"
            );
        }
        let drift = setup.latency_drift;
        ensure!(
            drift.abs() <= 0.1,
            InvalidOption { option: "latencyDrift", value: drift, least: -0.1, most: 0.1 },
            "latencyDrift is {drift}, but must be from -0.1 to 0.1 seconds in a minute"
        );

        let mut anatomy = Random::new(setup.person, 0);
        let mut rng = Random::new(setup.seed, u64::from(setup.person) + 1);
        let cortex = VisualCortex::new(setup, &mut anatomy);
        let background = Background::new(setup, &mut anatomy, &mut rng);
        Ok(Self {
            eyes: Eyes::new(setup, background.alpha_frequency, &mut anatomy),
            cortex,
            background,
            artefacts: Artefacts::new(setup),
            setup: setup.clone(),
            rng,
            gazes: VecDeque::new(),
            next_sample: 0,
        })
    }

    /// Turns the gaze to a target from its onset on, and so away from the one before.
    pub fn look_at(&mut self, flicker: Flicker) -> Result<()> {
        let Flicker { frequency, phase, onset } = flicker;
        ensure!(
            frequency > 0.0 && frequency.is_finite() && phase.is_finite(),
            InvalidArgument,
            "the flicker has frequency {frequency} and phase {phase}; both must be finite, and the frequency above 0"
        );
        limits::at_most(MOST_GAZES, self.gazes.len() + 1, "gazes waiting for their onset")?;
        self.look_away(onset)?;
        self.gazes.push_back(self.cortex.gaze(flicker, &mut self.rng));
        Ok(())
    }

    /// Ends the gaze at `time`, in seconds from the first sample.
    pub fn look_away(&mut self, time: f64) -> Result<()> {
        ensure!(
            time.is_finite(),
            InvalidArgument,
            "the time is {time}, but must be in seconds from the first sample"
        );
        self.gazes.iter_mut().for_each(|gaze| gaze.end_by(time));
        Ok(())
    }

    /// Changes [`Setup::noise`].
    pub fn set_noise(&mut self, level: f64) -> Result<()> {
        check_level("noise", level)?;
        self.setup.noise = level;
        Ok(())
    }

    /// Changes [`Setup::eyes_closed`], from the next sample on.
    pub fn set_eyes_closed(&mut self, closed: bool) {
        self.setup.eyes_closed = closed;
    }

    /// The next samples in microvolts, with all channels of a sample together.
    pub fn read(&mut self, samples: usize) -> Result<Vec<f64>> {
        let mut values = vec![0.0; limits::values(&[samples, self.setup.channels], "the samples")?];
        for frame in values.chunks_exact_mut(self.setup.channels) {
            let time = self.next_sample as f64 / self.setup.sample_rate;
            self.next_sample += 1;
            self.gazes.retain(|gaze| !gaze.has_faded(time));
            self.gazes.iter().for_each(|gaze| self.cortex.respond(gaze, time, frame));
            self.eyes.cover(&self.setup, frame);
            self.background.add(time, self.setup.noise, frame, &mut self.rng);
            self.artefacts.add(time, frame);
        }
        Ok(values)
    }
}

fn check_level(name: &str, level: f64) -> Result<()> {
    ensure!(
        (0.0..=1000.0).contains(&level),
        InvalidOption { option: name, value: level, least: 0.0, most: 1000.0 },
        "{name} is {level}, but must be from 0 to 1000; 1 is ordinary"
    );
    Ok(())
}

/// The simulator's source of chance.
#[derive(Debug)]
struct Random(Pcg64Mcg);

impl Random {
    fn new(seed: u32, stream: u64) -> Self {
        Self(Pcg64Mcg::seed_from_u64(u64::from(seed) ^ (stream << 32)))
    }

    /// Marsaglia's polar method, which needs no tables.
    fn normal(&mut self) -> f64 {
        loop {
            let (x, y) = (self.between(-1.0, 1.0), self.between(-1.0, 1.0));
            let square = x * x + y * y;
            if square > 0.0 && square < 1.0 {
                return x * (-2.0 * square.ln() / square).sqrt();
            }
        }
    }

    fn between(&mut self, low: f64, high: f64) -> f64 {
        low + (high - low) * self.0.random::<f64>()
    }

    /// How a source under `centre` spreads over a row of electrodes that runs from -1 to 1.
    fn scalp_pattern(&mut self, channels: usize, centre: f64, width: f64) -> Vec<f64> {
        let gain = |channel: usize| {
            let place = (2 * channel + 1) as f64 / channels as f64 - 1.0;
            (-0.5 * ((place - centre) / width).powi(2)).exp() * (1.0 + 0.15 * self.normal())
        };
        (0..channels).map(gain).collect()
    }
}
