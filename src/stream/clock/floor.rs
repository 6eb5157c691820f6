//! The line under all arrivals, for a link on which the quickest chunks always take equally long.
//!
//! The line is an edge of the arrivals' lower convex hull. Taking the edge from shortly before the
//! present, rather than from the middle, lets it follow a clock that wanders.

use std::collections::VecDeque;

use super::MEMORY;
use super::line::{Line, Point};

// All durations are in milliseconds.
/// Only the earliest arrival of each stretch this long can shape the hull.
const BUCKET: f64 = 250.0;
/// How far back the hull's edge is taken. The newest edges rest on too few arrivals.
const LAG: f64 = 15_000.0;
/// The stretch on each side of a slip in which delays are compared.
const TOOTH_SIDE: f64 = 1_500.0;
/// A rate measured over less than this is worse than the nominal one.
const SHORTEST_FIT: f64 = 2_000.0;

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
pub struct Floor {
    nominal_period: f64,
    points: VecDeque<Point>,
    lumps: Lumps,
    pub line: Option<Line>,
}

impl Floor {
    pub fn new(nominal_period: f64) -> Self {
        Self { nominal_period, points: VecDeque::new(), lumps: Lumps::default(), line: None }
    }

    pub fn observe(&mut self, point: Point) {
        self.lumps.observe(point.sample as u64);
        if self.remember(point) || self.line.is_some_and(|line| line.delay_of(point) < 0.0) {
            self.fit();
        }
    }

    pub fn forget_before(&mut self, sample: f64) {
        self.points.retain(|point| point.sample >= sample);
        self.fit();
    }

    /// Keeps `point` if it is the best of its bucket, and says whether it began a new one.
    fn remember(&mut self, point: Point) -> bool {
        let nominal = self.nominal_period;
        let period = self.line.map_or(nominal, |line| line.period);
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
        let (Some(&first), Some(last)) = (hull.first(), hull.last()) else { return };
        let nominal = self.nominal_period;
        let span = (last.sample - first.sample) * nominal;
        // An edge is never extended by more than the stretch that it could rest on.
        let middle = first.sample.midpoint(last.sample);
        let trusted = self.last_tooth().filter(|&tooth| tooth > middle).unwrap_or(last.sample);
        let anchor = (trusted - LAG / nominal).max(trusted.midpoint(first.sample));

        let slope = (hull.windows(2).find(|edge| edge[1].sample >= anchor))
            .map(|edge| edge[0].slope_to(edge[1]))
            .filter(|_| span >= SHORTEST_FIT);
        let line = Line::new(first, slope, nominal);
        let least_delay = hull.iter().map(|&point| line.delay_of(point)).fold(0.0, f64::min);
        self.line = Some(line.later_by(least_delay));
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
