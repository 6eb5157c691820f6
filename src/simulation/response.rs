//! The visual cortex's answer to flicker.

use std::f64::consts::TAU;

use super::{Flicker, Random, Setup};
use crate::linalg::kernels::add_scaled;

/// The fundamental's amplitude over its source, in microvolts.
const AMPLITUDE: f64 = 3.8;
const HARMONICS: u32 = 5;
/// The response builds up and dies away with this time constant, in seconds.
const RISE_TIME: f64 = 0.04;
const REFRESH_RATE: f64 = 60.0;
/// The aliases of the first harmonics, relative to those harmonics. The background is weaker there.
const ALIASES: [f64; 3] = [0.3, 0.7, 0.8];
/// The response to the onset is a wave of this many Hz, which dies away in so many seconds.
const ONSET_FREQUENCY: f64 = 6.0;
const ONSET_DECAY: f64 = 0.12;

/// One look at one target.
#[derive(Debug)]
pub(super) struct Gaze {
    flicker: Flicker,
    end: f64,
    /// Attention is never quite the same twice, and nor is the latency.
    strength: f64,
    jitter: f64,
}

impl Gaze {
    pub fn end_by(&mut self, time: f64) {
        self.end = self.end.min(time.max(self.flicker.onset));
    }

    pub fn has_faded(&self, time: f64) -> bool {
        time > self.end + 0.5 + (self.jitter - 0.01).max(0.0)
    }
}

#[derive(Debug)]
struct Source {
    pattern: Vec<f64>,
    latency: f64,
    /// The amplitude and phase of each harmonic.
    harmonics: Vec<(f64, f64)>,
}

#[derive(Debug)]
pub(super) struct VisualCortex {
    sources: [Source; 2],
    nyquist: f64,
    /// In seconds per second.
    drift: f64,
    inharmonic: f64,
}

impl VisualCortex {
    pub fn new(setup: &Setup, anatomy: &mut Random) -> Self {
        let latency = anatomy.between(0.122, 0.138);
        // The primary cortex near the midline, and a later, weaker area to one side.
        let sources = [(1.0, 0.0, 0.25), (0.5, 0.015, 0.8)].map(|(strength, lag, offset)| {
            let centre = anatomy.between(-offset, offset);
            let harmonic = |h: u32| {
                let amplitude = AMPLITUDE * setup.response * strength * f64::from(h).powf(-1.0);
                (amplitude * anatomy.between(0.75, 1.25), f64::from(h) + anatomy.between(-0.5, 0.5))
            };
            let harmonics = (1..=HARMONICS).map(harmonic).collect();
            Source {
                pattern: anatomy.scalp_pattern(setup.channels, centre, 0.45),
                latency: latency + lag,
                harmonics,
            }
        });
        Self {
            sources,
            nyquist: setup.sample_rate / 2.0,
            drift: setup.latency_drift / 60.0,
            inharmonic: setup.inharmonic,
        }
    }

    pub fn gaze(&self, flicker: Flicker, rng: &mut Random) -> Gaze {
        Gaze {
            flicker,
            end: f64::INFINITY,
            strength: (0.2 * rng.normal()).exp(),
            jitter: 0.001 * rng.normal() + self.drift * flicker.onset,
        }
    }

    /// Adds the response to one sample of every channel.
    pub fn respond(&self, gaze: &Gaze, time: f64, frame: &mut [f64]) {
        let Flicker { frequency, phase, onset } = gaze.flicker;
        for source in &self.sources {
            let seen = time - source.latency - gaze.jitter;
            if seen <= onset {
                continue;
            }
            let since = |moment: f64| (-(seen - moment).max(0.0) / RISE_TIME).exp();
            let envelope = gaze.strength * (since(gaze.end) - since(onset));
            let angle = TAU * frequency * (seen - onset) + phase;
            let wave = (1..)
                .map(f64::from)
                .zip(&source.harmonics)
                .take_while(|(h, _)| h * frequency < self.nyquist);
            let level: f64 =
                wave.map(|(h, (amplitude, shift))| amplitude * (h * angle + shift).sin()).sum();
            add_scaled(frame, envelope * level, &source.pattern);
            if self.inharmonic > 0.0 {
                let level = self.inharmonic_level(source, frequency, angle, seen - onset);
                add_scaled(frame, self.inharmonic * envelope * level, &source.pattern);
            }
        }
    }

    /// `angle` is the flicker's, `seconds` after its onset.
    fn inharmonic_level(&self, source: &Source, frequency: f64, angle: f64, seconds: f64) -> f64 {
        let aliases = (1..).map(f64::from).zip(ALIASES).zip(&source.harmonics);
        let aliases =
            aliases.filter(|((h, _), _)| (REFRESH_RATE - h * frequency).abs() < self.nyquist);
        let alias = |((h, share), (amplitude, shift)): ((f64, f64), &(f64, f64))| {
            share * amplitude * (TAU * REFRESH_RATE * seconds - h * angle + shift).sin()
        };
        let onset = (TAU * ONSET_FREQUENCY * seconds).sin() * (-seconds / ONSET_DECAY).exp();
        aliases.map(alias).sum::<f64>() + 3.0 * source.harmonics[0].0 * onset
    }
}
