//! Closed eyes: no response, and an alpha rhythm that waxes and wanes.
//!
//! The constants are set so that its strength, width, waxing and spread over the scalp are those of
//! nine people at rest in Zyma et al. 2019 (Data 4:14).

use super::background::Process;
use super::{Random, Setup};
use crate::linalg::kernels::add_scaled;

/// The least and the most that a person's main source gives, in microvolts.
const AMPLITUDE: (f64, f64) = (4.5, 8.0);
/// Each source's share of that, its centre and its width: a broad one, and one to either side.
const SOURCES: [(f64, f64, f64); 3] = [(1.0, 0.0, 1.2), (0.7, -0.8, 0.4), (0.7, 0.8, 0.4)];
/// In Hz: how much faster the rhythm is than with open eyes, and how far it wanders.
const QUICKENING: f64 = 0.5;
const BANDWIDTH: f64 = 1.3;
/// The waves are not sinusoids. This is the second harmonic's amplitude, relative to the first's.
const OVERTONE: f64 = 0.17;
/// All sources wax and wane together: the deviation of their log amplitude, and its bandwidth in Hz.
const WAXING: f64 = 0.35;
const WAXING_BANDWIDTH: f64 = 0.1;
/// The time constant with which the rhythm comes and goes, in seconds.
const SETTLING: f64 = 0.3;

#[derive(Debug)]
pub(super) struct Eyes {
    /// Their own, so that closing them leaves the rest of a recording as it was.
    rng: Random,
    sources: [(Vec<f64>, Process); 3],
    waxing: Process,
    /// From 0 with open eyes to 1 with closed ones.
    closure: f64,
    step: f64,
}

impl Eyes {
    pub fn new(setup: &Setup, alpha_frequency: f64, anatomy: &mut Random) -> Self {
        let Setup { channels, sample_rate, .. } = *setup;
        let mut rng = Random::new(setup.seed, u64::from(setup.person ^ (1 << 31)));
        let amplitude = anatomy.between(AMPLITUDE.0, AMPLITUDE.1);
        let sources = SOURCES.map(|(share, centre, width)| {
            let frequency = alpha_frequency + QUICKENING;
            let rhythm =
                Process::new(frequency, BANDWIDTH, share * amplitude, sample_rate, &mut rng);
            (anatomy.scalp_pattern(channels, centre, width), rhythm)
        });
        let waxing = Process::new(0.0, WAXING_BANDWIDTH, WAXING, sample_rate, &mut rng);
        let closure = f64::from(setup.eyes_closed);
        Self { rng, sources, waxing, closure, step: 1.0 / (SETTLING * sample_rate) }
    }

    /// Takes one sample of the response away as far as the eyes are closed, and adds the rhythm.
    pub fn cover(&mut self, setup: &Setup, frame: &mut [f64]) {
        self.closure += self.step * (f64::from(setup.eyes_closed) - self.closure);
        if self.closure < 1e-6 {
            return;
        }
        frame.iter_mut().for_each(|value| *value *= 1.0 - self.closure);
        let level = setup.noise * self.closure * self.waxing.step(&mut self.rng).exp();
        for (pattern, rhythm) in &mut self.sources {
            let wave = rhythm.step(&mut self.rng) + OVERTONE * rhythm.second_harmonic();
            add_scaled(frame, level * wave, pattern);
        }
    }
}
