//! Blinks and bursts of muscle. Amplitudes are in microvolts.

use std::f64::consts::PI;

use super::{Random, Setup};
use crate::linalg::kernels::add_scaled;

/// What is left of a blink at the back of the head, and how long it lasts in seconds.
const BLINK: f64 = 60.0;
const BLINK_SECONDS: f64 = 0.3;
const MUSCLE: f64 = 20.0;
const MUSCLE_SECONDS: f64 = 0.8;

/// Events of one kind, which come at random and swell and fade.
#[derive(Debug)]
struct Events {
    chance_per_sample: f64,
    seconds: f64,
    start: f64,
    pattern: Vec<f64>,
}

impl Events {
    /// From 0 to 1.
    fn envelope(&mut self, time: f64, rng: &mut Random) -> f64 {
        if time >= self.start + self.seconds {
            if rng.between(0.0, 1.0) >= self.chance_per_sample {
                return 0.0;
            }
            self.start = time;
        }
        (PI * (time - self.start) / self.seconds).sin().powi(2)
    }
}

#[derive(Debug)]
pub(super) struct Artefacts {
    /// Their own, so that adding them leaves the rest of a recording as it was.
    rng: Random,
    blinks: Events,
    muscle: Events,
}

impl Artefacts {
    pub fn new(setup: &Setup) -> Self {
        let mut rng = Random::new(setup.seed, u64::from(!setup.person));
        let mut events = |per_minute: f64, seconds, centre, width| Events {
            chance_per_sample: per_minute / 60.0 / setup.sample_rate,
            seconds,
            start: f64::NEG_INFINITY,
            pattern: rng.scalp_pattern(setup.channels, centre, width),
        };
        // The eyes are far from every electrode. The neck is close to those at one end.
        let blinks = events(setup.blinks, BLINK_SECONDS, 0.0, 3.0);
        let muscle = events(setup.muscle, MUSCLE_SECONDS, 1.0, 0.8);
        Self { rng, blinks, muscle }
    }

    /// Adds the next sample of every channel.
    pub fn add(&mut self, time: f64, frame: &mut [f64]) {
        let blink = self.blinks.envelope(time, &mut self.rng);
        if blink > 0.0 {
            add_scaled(frame, BLINK * blink, &self.blinks.pattern);
        }
        let burst = self.muscle.envelope(time, &mut self.rng);
        if burst > 0.0 {
            // Each electrode picks up motor units of its own.
            for (value, gain) in frame.iter_mut().zip(&self.muscle.pattern) {
                *value += MUSCLE * burst * gain * self.rng.normal();
            }
        }
    }
}
