//! Everything in the recording that is not the response. Amplitudes are in microvolts.

use std::f64::consts::{PI, TAU};

use nalgebra::Complex;

use super::{Random, Setup};
use crate::linalg::kernels::add_scaled;

/// Relaxations of equal variance, with corners evenly spaced in octaves, add up to 1/f.
const PINK_CORNERS: [f64; 4] = [0.5, 2.0, 8.0, 32.0];
const PINK_SOURCES: u32 = 12;
const PINK: f64 = 1.6;
const ALPHA: f64 = 3.0;
const ALPHA_BANDWIDTH: f64 = 2.0;
const SENSOR: f64 = 1.5;
const MAINS: f64 = 1.0;
const MAINS_FREQUENCY: f64 = 50.0;
const OFFSET: f64 = 20_000.0;

/// White noise through one complex pole: a relaxation at 0 Hz, or a rhythm elsewhere.
#[derive(Debug)]
pub(super) struct Process {
    pole: Complex<f64>,
    drive: f64,
    state: Complex<f64>,
}

impl Process {
    pub fn new(
        frequency: f64,
        bandwidth: f64,
        amplitude: f64,
        sample_rate: f64,
        rng: &mut Random,
    ) -> Self {
        let pole = Complex::from_polar(
            (-PI * bandwidth / sample_rate).exp(),
            TAU * frequency / sample_rate,
        );
        let drive = amplitude * (1.0 - pole.norm_sqr()).sqrt();
        Self { pole, drive, state: Complex::new(rng.normal(), rng.normal()) * amplitude }
    }

    pub fn step(&mut self, rng: &mut Random) -> f64 {
        let imaginary = if self.pole.im == 0.0 { 0.0 } else { rng.normal() };
        self.state = self.state * self.pole + Complex::new(rng.normal(), imaginary) * self.drive;
        self.state.re
    }

    /// A wave of twice the rhythm's frequency and the same amplitude.
    pub fn second_harmonic(&self) -> f64 {
        (self.state * self.state).re / self.state.norm_sqr().sqrt()
    }
}

#[derive(Debug)]
struct Electrode {
    offset: f64,
    mains: f64,
}

#[derive(Debug)]
pub(super) struct Background {
    /// Each source's scalp pattern, and the processes that add up to its activity.
    sources: Vec<(Vec<f64>, Vec<Process>)>,
    electrodes: Vec<Electrode>,
    pub alpha_frequency: f64,
}

impl Background {
    pub fn new(setup: &Setup, anatomy: &mut Random, rng: &mut Random) -> Self {
        let Setup { channels, sample_rate, .. } = *setup;
        let mut sources = Vec::new();
        for index in 0..PINK_SOURCES {
            let centre = 2.4 * f64::from(index) / f64::from(PINK_SOURCES - 1) - 1.2;
            let width = anatomy.between(0.3, 1.2);
            let processes =
                PINK_CORNERS.map(|corner| Process::new(0.0, 2.0 * corner, PINK, sample_rate, rng));
            sources.push((anatomy.scalp_pattern(channels, centre, width), processes.into()));
        }
        let alpha_frequency = anatomy.between(9.0, 11.0);
        for side in [-0.4, 0.4] {
            let rhythm = Process::new(alpha_frequency, ALPHA_BANDWIDTH, ALPHA, sample_rate, rng);
            sources.push((anatomy.scalp_pattern(channels, side, 0.6), vec![rhythm]));
        }

        // The amplifier's own filter keeps out mains that it cannot sample.
        let mains = if MAINS_FREQUENCY < sample_rate / 2.0 { MAINS } else { 0.0 };
        let electrode = |_| Electrode {
            offset: OFFSET * rng.between(-1.0, 1.0),
            mains: mains * anatomy.between(0.5, 1.5),
        };
        Self { sources, electrodes: (0..channels).map(electrode).collect(), alpha_frequency }
    }

    /// Adds the next sample of every channel.
    pub fn add(&mut self, time: f64, level: f64, frame: &mut [f64], rng: &mut Random) {
        for (pattern, processes) in &mut self.sources {
            let activity: f64 = processes.iter_mut().map(|process| process.step(rng)).sum();
            add_scaled(frame, level * activity, pattern);
        }
        // Slightly off its nominal frequency, as real mains is, so it never locks to the trials.
        let hum = (TAU * (MAINS_FREQUENCY + 0.037) * time).sin();
        for (value, electrode) in frame.iter_mut().zip(&self.electrodes) {
            *value += electrode.offset + level * (electrode.mains * hum + SENSOR * rng.normal());
        }
    }
}
