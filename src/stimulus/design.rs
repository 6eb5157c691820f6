//! Choosing flickers that are easy to tell apart.
//!
//! The frequencies are the rungs of a ladder, evenly spaced within less than an octave, so that none
//! is another's harmonic. The phase advances from rung to rung (Chen et al. 2015, PNAS 112:E6058).
//! The rungs are handed out so that each is as far as it can be from those before it.

use std::f64::consts::PI;
use std::ops::Range;

use crate::error::{Result, ensure};
use crate::linalg::argmax;

const MOST_TARGETS: usize = 100;
/// Up to this many targets share one ladder, so that adding one changes none of the others.
const FEWEST_RUNGS: usize = 40;
/// In Hz. People respond weakly to much more.
const HIGHEST_FREQUENCY: f64 = 18.6;
/// The top of the ladder is also at most these shares of the refresh rate and the sample rate.
const SHARE_OF_REFRESH_RATE: f64 = 0.45;
const SHARE_OF_SAMPLE_RATE: f64 = 0.3;
/// The lowest frequency over the highest.
const SPAN: f64 = 0.52;
/// Twentieths of a cycle from one rung's phase to the next.
const PHASE_STEP: usize = 5;
/// The resting brain's own rhythm, in Hz, which the first so many targets keep out of.
const ALPHA: Range<f64> = 7.9..13.2;
const FEW: usize = 12;
const MAINS: [f64; 2] = [50.0, 60.0];
/// Harmonics above this one are too weak to be mistaken for a target.
const HARMONICS: u8 = 5;
/// A harmonic or an alias is weak, so it may lie this many times nearer than a target may.
const LENIENCE: f64 = 4.0;
/// In Hz. More room than this is no help, and the lower frequency wins.
const AMPLE_ROOM: f64 = 1.5;

/// Frequencies in Hz and phases in radians for 1 to 100 targets, on a display of `refresh_rate`
/// and with EEG of `sample_rate`. Up to 40 targets are the first of those for 40.
pub fn design_targets(
    count: usize,
    refresh_rate: f64,
    sample_rate: f64,
) -> Result<(Vec<f64>, Vec<f64>)> {
    ensure!(
        (1..=MOST_TARGETS).contains(&count),
        InvalidArgument { option: "count", value: count, least: 1_usize, most: MOST_TARGETS },
        "count is {count}, but must be from 1 to {MOST_TARGETS}"
    );
    for (name, rate, least) in
        [("refreshRate", refresh_rate, 20.0), ("sampleRate", sample_rate, 30.0)]
    {
        ensure!(
            (least..=1e6).contains(&rate),
            InvalidOption { option: name, value: rate, least },
            "{name} is {rate}, but must be from {least} to 1000000 Hz"
        );
    }
    // Two measurements of one display differ a little, and should give the same design.
    let rates = Rates { refresh: refresh_rate.round(), sample: sample_rate };
    let rungs = rates.ladder(count.max(FEWEST_RUNGS));
    let mut rooms: Vec<f64> = rungs.iter().map(|&rung| rates.room_alone(rung)).collect();

    let take = |index: usize| {
        let worth = |(&rung, &room): (&f64, &f64)| {
            if index < FEW && ALPHA.contains(&rung) { room / 100.0 } else { room }
        };
        let best = argmax(&rungs.iter().zip(&rooms).map(worth).collect::<Vec<_>>());
        for (room, &rung) in rooms.iter_mut().zip(&rungs) {
            *room = room.min(rates.room_between(rung, rungs[best]));
        }
        rooms[best] = -1.0;
        (rungs[best], PI * (best * PHASE_STEP % 20) as f64 / 10.0)
    };
    Ok((0..count).map(take).unzip())
}

/// The first two targets that have the same frequency and phase, or so nearly that they look alike.
pub fn twins(frequencies: &[f64], phases: Option<&[f64]>) -> Option<[usize; 2]> {
    let phase = |target: usize| phases.and_then(|phases| phases.get(target)).unwrap_or(&0.0);
    let mut pairs = (0..frequencies.len()).flat_map(|b| (0..b).map(move |a| [a, b]));
    pairs.find(|&[a, b]| {
        (frequencies[a] - frequencies[b]).abs() < 0.002 && (phase(a) - phase(b)).cos() > 0.9998
    })
}

struct Rates {
    refresh: f64,
    sample: f64,
}

impl Rates {
    /// Whole hundredths of a hertz, slid down to where the aliases fall furthest between the rungs.
    fn ladder(&self, rungs: usize) -> Vec<f64> {
        let top = HIGHEST_FREQUENCY
            .min(SHARE_OF_REFRESH_RATE * self.refresh)
            .min(SHARE_OF_SAMPLE_RATE * self.sample);
        let top = (100.0 * top) as usize;
        let spacing = ((1.0 - SPAN) * top as f64) as usize / (rungs - 1);
        let slid = |by: usize| -> Vec<f64> {
            (0..rungs).rev().map(|down| (top - by - down * spacing) as f64 / 100.0).collect()
        };
        let clearance = |by: usize| {
            let ladder = slid(by);
            let pairs = ladder.iter().flat_map(|&a| ladder.iter().map(move |&b| self.miss(a, b)));
            pairs.fold(f64::INFINITY, f64::min)
        };
        slid(argmax(&(0..spacing).map(clearance).collect::<Vec<_>>()))
    }

    /// By how many Hz the harmonics of `flicker`, and their aliases, miss `frequency`.
    fn miss(&self, flicker: f64, frequency: f64) -> f64 {
        let mut least = f64::INFINITY;
        for harmonic in (2..=HARMONICS).map(|order| f64::from(order) * flicker) {
            for line in [harmonic, self.refresh - harmonic, self.sample - harmonic] {
                least = least.min((line.abs() - frequency).abs());
            }
        }
        least
    }

    fn room_alone(&self, frequency: f64) -> f64 {
        let mains = self.miss(frequency, MAINS[0]).min(self.miss(frequency, MAINS[1]));
        AMPLE_ROOM.min(LENIENCE * mains.min(self.miss(frequency, frequency)))
    }

    fn room_between(&self, a: f64, b: f64) -> f64 {
        (a - b).abs().min(LENIENCE * self.miss(a, b).min(self.miss(b, a)))
    }
}
