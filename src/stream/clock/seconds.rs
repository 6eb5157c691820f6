//! The arrivals, summed up second by second. These show what kind of link they came over, and give
//! the line through their middle.

use super::MEMORY;
use super::line::{Line, Point};
use crate::stream::median;

/// In milliseconds of samples.
const SECOND: f64 = 1_000.0;
/// Chunks that come this many times faster than they were sampled are one delivery.
const BURST: f64 = 4.0;
/// A second that is further from the line than so many times the median gets less weight.
const OUTLYING: f64 = 2.0;
const REWEIGHTINGS: usize = 5;
/// A rate measured over fewer seconds is worse than the nominal one.
const SHORTEST_FIT: usize = 3;

#[derive(Debug, Clone, Copy)]
pub struct Second {
    first_sample: f64,
    pub deliveries: f64,
    pub mean: Point,
    pub earliest: Point,
    latest: Point,
    /// Where the clock had the last delivery's sample at the time.
    pub placed: Point,
}

impl Second {
    fn of(delivery: Point, placed: Point) -> Self {
        let (first_sample, [mean, earliest, latest]) = (delivery.sample, [delivery; 3]);
        Self { first_sample, deliveries: 1.0, mean, earliest, latest, placed }
    }

    /// How far the earliest arrival precedes the mean one.
    pub fn depth(&self, line: Line) -> f64 {
        line.delay_of(self.mean) - line.delay_of(self.earliest)
    }

    /// How far the latest arrival follows the mean one.
    pub fn height(&self, line: Line) -> f64 {
        line.delay_of(self.latest) - line.delay_of(self.mean)
    }

    fn add(&mut self, delivery: Point, placed: Point, period: f64) {
        self.deliveries += 1.0;
        self.mean.sample += (delivery.sample - self.mean.sample) / self.deliveries;
        self.mean.time += (delivery.time - self.mean.time) / self.deliveries;
        if self.earliest.slope_to(delivery) < period {
            self.earliest = delivery;
        }
        if self.latest.slope_to(delivery) > period {
            self.latest = delivery;
        }
        self.placed = placed;
    }
}

#[derive(Debug, Clone)]
pub struct Seconds {
    nominal_period: f64,
    /// The newest arrival, whose delivery may go on.
    newest: Option<Point>,
    current: Option<Second>,
    pub complete: Vec<Second>,
    /// The line through the means.
    pub middle: Option<Line>,
}

impl Seconds {
    pub fn new(nominal_period: f64) -> Self {
        Self { nominal_period, newest: None, current: None, complete: Vec::new(), middle: None }
    }

    /// Takes an arrival and the clock's line, and says whether a second has been completed.
    pub fn observe(&mut self, point: Point, line: Line) -> bool {
        let nominal = self.nominal_period;
        let is_over = |last: &Point| last.slope_to(point) > nominal / BURST;
        let Some(delivery) = self.newest.replace(point).filter(is_over) else { return false };
        let placed = Point { time: line.time_of(delivery.sample), ..delivery };
        let is_open =
            |second: &&mut Second| (delivery.sample - second.first_sample) * nominal < SECOND;
        if let Some(second) = self.current.as_mut().filter(is_open) {
            second.add(delivery, placed, line.period);
            return false;
        }
        let Some(second) = self.current.replace(Second::of(delivery, placed)) else { return false };
        self.complete.push(second);
        self.forget_before(second.first_sample - MEMORY / nominal);
        true
    }

    pub fn forget_before(&mut self, sample: f64) {
        self.newest.take_if(|point| point.sample < sample);
        self.current.take_if(|second| second.first_sample < sample);
        self.complete.retain(|second| second.first_sample >= sample);
        self.middle = (!self.complete.is_empty()).then(|| self.robust_line());
    }

    /// The last `count` complete seconds, or all if there are fewer.
    pub fn last(&self, count: usize) -> &[Second] {
        &self.complete[self.complete.len().saturating_sub(count)..]
    }

    /// Least squares, in which two kinds of second count for little. One in which a queue ran dry is
    /// unusually deep. One that is far from the line for another reason gets Huber's weight.
    fn robust_line(&self) -> Line {
        let mut weights = vec![1.0; self.complete.len()];
        for _ in 0..REWEIGHTINGS {
            let line = self.weighted_line(&weights);
            let distance = |second: &Second| line.delay_of(second.mean).abs();
            let usual_distance = median(&mut self.complete.iter().map(distance));
            let usual_depth = median(&mut self.complete.iter().map(|second| second.depth(line)));
            for (weight, second) in weights.iter_mut().zip(&self.complete) {
                *weight = share(OUTLYING * usual_distance, distance(second))
                    * share(usual_depth, second.depth(line)).powi(2);
            }
        }
        self.weighted_line(&weights)
    }

    fn weighted_line(&self, weights: &[f64]) -> Line {
        let sum = |term: &dyn Fn(Point) -> f64| -> f64 {
            self.complete.iter().zip(weights).map(|(second, w)| w * term(second.mean)).sum()
        };
        let total = sum(&|_| 1.0);
        let (sample, time) = (sum(&|p| p.sample) / total, sum(&|p| p.time) / total);
        let slope = (weights.len() >= SHORTEST_FIT).then(|| {
            sum(&|p| (p.sample - sample) * (p.time - time)) / sum(&|p| (p.sample - sample).powi(2))
        });
        Line::new(Point { sample, time }, slope, self.nominal_period)
    }
}

/// `limit / value`, but at most 1. Differences under a millisecond do not matter.
fn share(limit: f64, value: f64) -> f64 {
    limit.max(1.0) / value.max(limit).max(1.0)
}
