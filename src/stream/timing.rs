//! Whether a sender's own time stamps can be believed, and how well its samples are timed.
//!
//! A stamp enters as an *age*: how long before it was sent a sample was taken. Arrival time less
//! age is then the time of the sample, but for the last hop of the link.

use std::collections::VecDeque;

use serde::Serialize;

use super::clock::Clock;
use crate::linalg::ascending;

// All durations are in milliseconds.
/// Ages outside this range come from another clock, or from a fit that is worse than arrival times.
const YOUNGEST: f64 = -3.0;
const OLDEST: f64 = 1_000.0;
/// Once stamps are in use, an older one means that the sender was held up, and is needed most.
const OLDEST_IN_USE: f64 = 10_000.0;
/// Drift is looked for in so many successive stretches, which start this long and then double.
const STRETCHES: usize = 6;
const FIRST_STRETCH: f64 = 1_000.0;
const MOST_DRIFT: f64 = 3.0;
/// The number of chunks over which jitter is measured.
const CHUNKS_KEPT: usize = 512;
/// A calibrated decoder loses half its accuracy at twice this scatter of onsets.
const MOST_UNCERTAINTY: f64 = 4.0;
/// Bluetooth headsets wait up to 170 ms. A dongle with a slow latency timer waits for 480.
const LONGEST_LUMP: f64 = 250.0;

/// What has become of the sender's time stamps.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum StampUse {
    /// None has come that is less than a second old.
    #[default]
    Absent,
    /// They place the samples in time.
    Used,
    /// Set aside, because a sample arrived before its stamp.
    Early,
    /// Set aside, because they drift against the arrivals, as stamps counted at the nominal rate do.
    Drifting,
}

/// How samples are placed in time.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct StreamTiming {
    /// Unless they are used, arrival times place the samples.
    pub stamps: StampUse,
    /// The milliseconds for which the sender holds a sample at the least, going by its stamps.
    /// Onsets are corrected for it. It is 0 without stamps.
    pub sender_delay: f64,
    /// The milliseconds by which 95% of recent chunks followed the quickest.
    pub jitter: f64,
    /// Whether even the quickest chunks vary in their delay, as behind a queue. Samples are then
    /// placed by the mean delay, and otherwise by the least.
    pub scattered: bool,
    /// By about how many milliseconds onsets are off at present, apart from a constant delay that
    /// calibration absorbs. Unknown for ten seconds after a start or a pause.
    pub uncertainty: Option<f64>,
    /// Whether `uncertainty` is over 4 ms, which is too much for a decoder that reads phase.
    pub uncertain_onsets: bool,
    /// The longest wait for samples in a usual second or two, in milliseconds; 0 for the first five.
    pub lump: f64,
    /// Whether `lump` is over 250 ms, which slows every decision.
    pub long_lumps: bool,
}

#[derive(Debug, Clone, Default)]
pub(super) struct Timing {
    stamps: StampUse,
    /// The least age in each completed stretch.
    least_ages: Vec<f64>,
    /// The start of the stretch under way, and its least age.
    current: Option<(f64, f64)>,
    doublings: i32,
    delays: VecDeque<f64>,
}

impl Timing {
    pub fn stamps(&self) -> StampUse {
        self.stamps
    }

    /// The best guess at when the last sample of a chunk was taken.
    pub fn sample_time(&mut self, arrival_time: f64, age: Option<f64>) -> f64 {
        let is_open = matches!(self.stamps, StampUse::Absent | StampUse::Used);
        let oldest = if self.stamps == StampUse::Used { OLDEST_IN_USE } else { OLDEST };
        if let Some(age) = age.filter(|&age| is_open && age <= oldest) {
            self.stamps = self.judge(arrival_time, age);
            if self.stamps == StampUse::Used {
                return arrival_time - age;
            }
        }
        arrival_time - self.sender_delay()
    }

    /// Notes how long after the time of its last sample a chunk arrived.
    pub fn note_delay(&mut self, delay: f64) {
        if self.delays.len() == CHUNKS_KEPT {
            self.delays.pop_front();
        }
        self.delays.push_back(delay);
    }

    pub fn report(&self, clock: &Clock, lump: f64) -> StreamTiming {
        let delays = Vec::from(self.delays.clone());
        let order = ascending(&delays);
        let late = order.get(order.len() * 95 / 100);
        let jitter = late.map_or(0.0, |&late| delays[late] - delays[order[0]]);
        let uncertainty = clock.uncertainty();
        StreamTiming {
            stamps: self.stamps,
            sender_delay: self.sender_delay(),
            jitter,
            scattered: clock.is_scattered(),
            uncertainty,
            uncertain_onsets: uncertainty > Some(MOST_UNCERTAINTY),
            lump,
            long_lumps: lump > LONGEST_LUMP,
        }
    }

    /// Once stamps are set aside, the delay that they first showed stays, so that onsets do not jump.
    fn sender_delay(&self) -> f64 {
        let delay = match self.stamps {
            StampUse::Used => {
                let latest = self.current.map(|(_, least)| least);
                latest.into_iter().chain(self.least_ages.last().copied()).reduce(f64::min)
            }
            _ => self.least_ages.first().copied(),
        };
        delay.map_or(0.0, |delay| delay.max(0.0))
    }

    fn judge(&mut self, arrival_time: f64, age: f64) -> StampUse {
        if age < YOUNGEST {
            return StampUse::Early;
        }
        let (start, least) = self.current.get_or_insert((arrival_time, age));
        *least = least.min(age);
        if arrival_time - *start < FIRST_STRETCH * 2_f64.powi(self.doublings) {
            return StampUse::Used;
        }
        self.least_ages.push(*least);
        self.current = None;
        if self.least_ages.len() == 2 * STRETCHES {
            self.least_ages = self.least_ages.chunks(2).map(|two| two[0].min(two[1])).collect();
            self.doublings += 1;
        }
        match self.least_ages.last_chunk() {
            Some(ages) if is_drifting(ages) => StampUse::Drifting,
            _ => StampUse::Used,
        }
    }
}

/// A real delay changes in steps or at random. Only a wrong rate changes it steadily.
fn is_drifting(ages: &[f64; STRETCHES]) -> bool {
    let total = ages[STRETCHES - 1] - ages[0];
    let mean_step = total / (STRETCHES - 1) as f64;
    total.abs() > MOST_DRIFT
        && ages.windows(2).all(|pair| (0.4..2.5).contains(&((pair[1] - pair[0]) / mean_step)))
}
