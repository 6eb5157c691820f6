//! The amplifier's sample clock, as seen from the receiver's.
//!
//! A link only ever delays samples, so the truth is a line *under* all arrival times. The line is an
//! edge of their lower convex hull. Taking the edge from shortly before the present, rather than
//! from the middle, lets it follow a clock that wanders.

use std::collections::VecDeque;

// All durations are in milliseconds.
/// Only the earliest arrival of each stretch this long can shape the hull.
const BUCKET: f64 = 250.0;
/// How long arrivals are remembered.
const MEMORY: f64 = 300_000.0;
/// How far back the hull's edge is taken. The newest edges rest on too few arrivals.
const LAG: f64 = 15_000.0;
/// The stretch on each side of a slip in which delays are compared.
const TOOTH_SIDE: f64 = 1_500.0;
/// A rate measured over less than this is worse than the nominal one.
const SHORTEST_FIT: f64 = 2_000.0;
/// The largest believable error of the nominal rate, as a fraction. Sketches that pace themselves
/// with `delay` are often a tenth slow.
const RATE_TOLERANCE: f64 = 0.15;
/// A change of delay beyond this is a break in the stream, not jitter.
const STEP: f64 = 40.0;
/// Arrivals that stay late for this long, without catching up, suggest that the device paused...
const SUSPECTED_PAUSE: Persistence = Persistence { time: 250.0, arrivals: 4 };
/// ...and after this long they replace the line.
const CONFIRMED_PAUSE: Persistence = Persistence { time: 3_000.0, arrivals: 12 };

#[derive(Debug, Clone, Copy)]
struct Point {
    sample: f64,
    time: f64,
}

impl Point {
    fn slope_to(self, later: Self) -> f64 {
        (later.time - self.time) / (later.sample - self.sample)
    }
}

/// Sample numbers against time.
#[derive(Debug, Clone, Copy)]
pub(super) struct Line {
    through: Point,
    period: f64,
}

impl Line {
    pub fn time_of(self, sample: f64) -> f64 {
        self.through.time + (sample - self.through.sample) * self.period
    }

    pub fn sample_at(self, time: f64) -> f64 {
        self.through.sample + (time - self.through.time) / self.period
    }

    fn delay_of(self, point: Point) -> f64 {
        point.time - self.time_of(point.sample)
    }
}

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

/// Watches for a lump with one sample more or less than usual.
#[derive(Debug, Clone, Copy, Default)]
struct Lumps {
    end: u64,
    size: u64,
    last_slip: Option<f64>,
}

impl Lumps {
    fn observe(&mut self, end: u64) {
        let size = end - self.end;
        // Lost and merged lumps make multiples of the usual size.
        let (small, large) = (size.min(self.size), size.max(self.size));
        if small > 1 && (large % small == 1 || large % small == small - 1) {
            self.last_slip = Some(end as f64);
        }
        (self.end, self.size) = (end, size);
    }
}

#[derive(Debug, Clone)]
pub(super) struct Clock {
    nominal_period: f64,
    measured_period: Option<f64>,
    points: VecDeque<Point>,
    line: Option<Line>,
    late: Option<LateRun>,
    valid_from: f64,
    lumps: Lumps,
}

impl Clock {
    pub fn new(sample_rate: f64) -> Self {
        Self {
            nominal_period: 1000.0 / sample_rate,
            measured_period: None,
            points: VecDeque::new(),
            line: None,
            late: None,
            valid_from: 0.0,
            lumps: Lumps::default(),
        }
    }

    /// The best estimate so far, from the first arrival on.
    pub fn line(&self) -> Option<Line> {
        self.line
    }

    /// Samples per second of the receiver's clock, once that is known.
    pub fn rate(&self) -> Option<f64> {
        self.measured_period.map(|period| 1000.0 / period)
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
        self.lumps.observe(sample);
        let point = Point { sample: sample as f64, time };
        let delay = self.line.map_or(0.0, |line| line.delay_of(point));
        self.late = (delay > STEP).then(|| match self.late {
            Some(run) if delay > run.delay - STEP => {
                LateRun { until: time, arrivals: run.arrivals + 1, ..run }
            }
            _ => LateRun { first: point, delay, until: time, arrivals: 1 },
        });

        if delay < -STEP {
            self.points.clear();
        } else if let Some(run) = self.late.take_if(|run| run.lasted(CONFIRMED_PAUSE)) {
            self.valid_from = run.first.sample;
            self.points.retain(|point| point.sample >= run.first.sample);
        }
        if self.remember(point) || delay < 0.0 {
            self.fit();
        }
    }

    /// Keeps `point` if it is the best of its bucket, and says whether it began a new one.
    fn remember(&mut self, point: Point) -> bool {
        let nominal = self.nominal_period;
        let period = self.measured_period.unwrap_or(nominal);
        let bucket = |point: Point| (point.sample * nominal / BUCKET).floor();
        if let Some(best) = self.points.back_mut().filter(|best| bucket(**best) == bucket(point)) {
            if best.slope_to(point) < period {
                *best = point;
            }
            return false;
        }
        self.points.retain(|old| (point.sample - old.sample) * nominal <= MEMORY);
        self.points.push_back(point);
        true
    }

    fn fit(&mut self) {
        let hull = lower_hull(&self.points);
        let (Some(first), Some(last)) = (hull.first(), hull.last()) else { return };
        let nominal = self.nominal_period;
        let span = (last.sample - first.sample) * nominal;
        // An edge is never extended by more than the stretch that it could rest on.
        let middle = first.sample.midpoint(last.sample);
        let trusted = self.last_tooth().filter(|&tooth| tooth > middle).unwrap_or(last.sample);
        let anchor = (trusted - LAG / nominal).max(trusted.midpoint(first.sample));

        self.measured_period = (hull.windows(2).find(|edge| edge[1].sample >= anchor))
            .map(|edge| edge[0].slope_to(edge[1]))
            .filter(|slope| span >= SHORTEST_FIT && (slope / nominal - 1.0).abs() < RATE_TOLERANCE);
        let period = self.measured_period.unwrap_or(nominal);
        let touching = hull.into_iter().reduce(|a, b| if a.slope_to(b) < period { b } else { a });
        self.line = touching.map(|through| Line { through, period });
    }

    /// When a link's timer ticks at almost a whole number of samples, the delay is a slow sawtooth.
    /// Its ramps show the timer's rate and not the amplifier's, so the edge must end at a tooth: a
    /// slip at which the delay stepped by about one sample.
    fn last_tooth(&self) -> Option<f64> {
        let (line, slip) = (self.line?, self.lumps.last_slip?);
        let least_delay = |side: f64| {
            let distance = |point: &Point| side * (point.sample - slip) * line.period;
            (self.points.iter().filter(|point| (BUCKET..TOOTH_SIDE).contains(&distance(point))))
                .map(|&point| line.delay_of(point))
                .reduce(f64::min)
        };
        ((least_delay(1.0)? - least_delay(-1.0)?).abs() > line.period / 2.0).then_some(slip)
    }
}

/// Andrew's monotone chain, for points in order of sample.
fn lower_hull(points: &VecDeque<Point>) -> Vec<Point> {
    let mut hull: Vec<Point> = Vec::new();
    for &point in points {
        while matches!(hull[..], [.., a, b] if a.slope_to(b) >= b.slope_to(point)) {
            hull.pop();
        }
        hull.push(point);
    }
    hull
}
