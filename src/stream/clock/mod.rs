//! The amplifier's sample clock, as seen from the receiver's.
//!
//! A link only ever delays samples, so the clock is a line beside their arrival times. On most links
//! the quickest chunks always take equally long, and the line *under* the arrivals is by far the
//! steadiest. Behind a queue, or a radio that sends when it likes, the earliest arrivals are
//! accidents, and the line *through* them is steadier. Both lines are kept, and the arrivals
//! themselves show which to use.

mod floor;
mod line;
mod seconds;

use self::floor::Floor;
pub(super) use self::line::RATE_TOLERANCE;
use self::line::{Line, Point};
use self::seconds::{Second, Seconds};
use super::median;

// Durations are in milliseconds.
/// How long arrivals are remembered.
const MEMORY: f64 = 300_000.0;
/// A floor is blunt if the earliest arrivals of successive seconds differ by more than this.
const BLUNT: f64 = 4.0;
/// Delays that reach this many times further above their mean than below it have a floor, and a tail.
const LOPSIDED: f64 = 1.4;
/// Fewer deliveries in a second cannot show that there is no such tail.
const FEWEST_DELIVERIES: f64 = 6.0;
/// A floor that was given up is taken back only if it is this many times sharper than `BLUNT`.
const HYSTERESIS: f64 = 3.0;
/// A change of delay this far beyond the link's scatter is a break in the stream.
const STEP: f64 = 40.0;
/// A queue that runs dry delivers up to this many times earlier than it does in a usual second.
const DRY_QUEUE: f64 = 10.0;
/// Arrivals that stay late for this long, without catching up, suggest that the device paused...
const SUSPECTED_PAUSE: Persistence = Persistence { time: 250.0, arrivals: 4 };
/// ...and after this long they replace the line.
const CONFIRMED_PAUSE: Persistence = Persistence { time: 3_000.0, arrivals: 12 };

// These count seconds of samples.
/// The clock makes no claim until it has run for this long.
const SETTLING: usize = 10;
/// The line's noise and its corrections are judged by this much of the past...
const RECENT: usize = 30;
/// ...and its fit to the present by this much.
const PRESENT: usize = 7;

struct Persistence {
    time: f64,
    arrivals: usize,
}

/// Consecutive arrivals that are all late. A stall catches up; a device that paused does not.
#[derive(Debug, Clone, Copy)]
struct LateRun {
    first: Point,
    delay: f64,
    until: f64,
    arrivals: usize,
}

impl LateRun {
    fn lasted(self, Persistence { time, arrivals }: Persistence) -> bool {
        self.until - self.first.time >= time && self.arrivals >= arrivals
    }
}

#[derive(Debug, Clone)]
pub(super) struct Clock {
    floor: Floor,
    seconds: Seconds,
    /// On a link without a sharp floor: how far a second's earliest arrival usually precedes its mean.
    scatter: Option<f64>,
    /// The seconds completed since the line last started.
    age: usize,
    late: Option<LateRun>,
    valid_from: f64,
}

impl Clock {
    pub fn new(sample_rate: f64) -> Self {
        let period = 1000.0 / sample_rate;
        let (floor, seconds) = (Floor::new(period), Seconds::new(period));
        Self { floor, seconds, scatter: None, age: 0, late: None, valid_from: 0.0 }
    }

    /// The best estimate so far, from the first arrival on.
    pub fn line(&self) -> Option<Line> {
        self.scatter.and(self.seconds.middle).or(self.floor.line)
    }

    /// Samples per second of the receiver's clock, once that is known.
    pub fn rate(&self) -> Option<f64> {
        self.line().filter(|line| line.is_measured).map(|line| 1000.0 / line.period)
    }

    /// Whether the line goes through the arrivals, and not under them.
    pub fn is_scattered(&self) -> bool {
        self.scatter.is_some()
    }

    /// Whether the latest arrivals suggest that the line is about to be replaced.
    pub fn suspects_pause(&self) -> bool {
        self.late.is_some_and(|run| run.lasted(SUSPECTED_PAUSE))
    }

    /// The first sample that the line holds for: earlier ones came before a pause.
    pub fn valid_from(&self) -> f64 {
        self.valid_from
    }

    /// Notes that `sample`, which is later than any before, had arrived by `time`.
    pub fn observe(&mut self, sample: u64, time: f64) {
        let point = Point { sample: sample as f64, time };
        if let Some(start) = self.find_break(point) {
            self.floor.forget_before(start);
            self.seconds.forget_before(start);
            self.age = 0;
        }
        self.floor.observe(point);
        if self.line().is_some_and(|line| self.seconds.observe(point, line)) {
            self.age += 1;
            self.judge_link();
        }
    }

    /// The line's likely error, but for a constant. It has three parts: the noise of the fit, how far
    /// the line has lately had to be corrected, and how far the latest arrivals still are from it.
    pub fn uncertainty(&self) -> Option<f64> {
        let line = self.line()?;
        let settled = self.seconds.last(RECENT.min(self.age.checked_sub(SETTLING)?));
        let corrections = settled.iter().map(|second| line.delay_of(second.placed).powi(2));
        let revision = corrections.sum::<f64>() / settled.len().max(1) as f64;

        let recent = self.seconds.last(RECENT);
        let present = self.seconds.last(PRESENT).iter();
        let (roughness, offset) = if let Some(scatter) = self.scatter {
            let usual = present.filter(|second| second.depth(line) < 1.25 * scatter);
            let mut delays = usual.map(|second| line.delay_of(second.mean));
            (roughness(recent, line, |second| second.mean), median(&mut delays))
        } else {
            let least = present.map(|second| line.delay_of(second.earliest)).reduce(f64::min);
            (roughness(recent, line, |second| second.earliest), least?)
        };
        // The end of a line fitted to n points has twice the error of their mean.
        let noise = (2.0 * roughness).powi(2) / self.seconds.complete.len().max(1) as f64;
        let misfit = (offset.abs() - roughness).max(0.0).powi(2);
        Some((noise + revision + misfit).sqrt())
    }

    /// The sample from which the line must start afresh, if `point` shows that it must.
    fn find_break(&mut self, point: Point) -> Option<f64> {
        let delay = self.line()?.delay_of(point);
        let scatter = self.scatter.unwrap_or(0.0);
        let step = STEP + scatter;
        self.late = (delay > step).then(|| match self.late {
            Some(run) if delay > run.delay - step => {
                LateRun { until: point.time, arrivals: run.arrivals + 1, ..run }
            }
            _ => LateRun { first: point, delay, until: point.time, arrivals: 1 },
        });
        if delay < -(STEP + DRY_QUEUE * scatter) {
            return Some(point.sample);
        }
        self.valid_from = self.late.take_if(|run| run.lasted(CONFIRMED_PAUSE))?.first.sample;
        Some(self.valid_from)
    }

    /// Chooses between the two lines. A change moves every onset, so a settled clock is slow to make
    /// one: a floor that a spell of load has blunted will be sharp again.
    fn judge_link(&mut self) {
        let Some(middle) = self.seconds.middle else { return };
        let all = &self.seconds.complete[..];
        let usual = |of: &dyn Fn(&Second) -> f64| median(&mut all.iter().map(of));
        let depth = usual(&|second| second.depth(middle));
        let has_no_tail = usual(&|second| second.deliveries) >= FEWEST_DELIVERIES
            && usual(&|second| second.height(middle)) < LOPSIDED * depth;
        let is_blunt = |seconds: &[Second]| bluntness(seconds, middle) > BLUNT;
        let is_scattered = match self.scatter {
            _ if self.age <= SETTLING => has_no_tail && is_blunt(all),
            None => has_no_tail && all.chunks(SETTLING).all(is_blunt),
            Some(_) => bluntness(self.seconds.last(SETTLING), middle) > BLUNT / HYSTERESIS,
        };
        self.scatter = is_scattered.then_some(depth.max(0.0));
    }
}

/// The median change of a point's delay from one second to the next.
fn roughness(seconds: &[Second], line: Line, point: fn(&Second) -> Point) -> f64 {
    let delay = |second| line.delay_of(point(second));
    median(&mut seconds.windows(2).map(|pair| (delay(&pair[1]) - delay(&pair[0])).abs()))
}

/// How much the earliest arrivals vary. Few of them may agree by luck, so it is at least two of the
/// gaps that there would be between evenly spread delays, which the very first second shows.
fn bluntness(seconds: &[Second], line: Line) -> f64 {
    let gap = median(&mut seconds.iter().map(|each| 2.0 * each.depth(line) / each.deliveries));
    roughness(seconds, line, |second| second.earliest).max(2.0 * gap)
}
