//! Timestamps taken as a whole. Single steps say little, because samples arrive in bunches.

use std::ops::Range;

use super::limits;
use crate::error::Result;
use crate::linalg::median;

/// Samples on either side of a step that decide whether it is a gap. Longer than any bunch.
const WINDOW: usize = 256;
/// Periods that a step must exceed to be a gap.
const LEAST_GAP: f64 = 12.0;

/// `y = at_centre + slope * (x - centre)`. The centre keeps precision at the size of Unix time.
#[derive(Debug, Clone, Copy)]
pub(super) struct Line {
    centre: f64,
    at_centre: f64,
    pub slope: f64,
}

impl Line {
    /// Weighted least squares over `(x, y, weight)`. Points that do not spread give a level line.
    pub fn fit(points: &mut dyn Iterator<Item = (f64, f64, f64)>) -> Self {
        let [mut total, mut centre, mut at_centre, mut xx, mut xy] = [0.0; 5];
        for (x, y, weight) in points {
            total += weight;
            let dx = x - centre;
            centre += dx * (weight / total);
            at_centre += (y - at_centre) * (weight / total);
            xx += weight * dx * (x - centre);
            xy += weight * dx * (y - at_centre);
        }
        Self { centre, at_centre, slope: if xx > 0.0 { xy / xx } else { 0.0 } }
    }

    pub fn at(&self, x: f64) -> f64 {
        self.at_centre + self.slope * (x - self.centre)
    }
}

/// A stretch of evenly spaced samples.
#[derive(Debug, Clone)]
pub(super) struct Stretch {
    pub samples: Range<usize>,
    /// The time of its first sample.
    pub start: f64,
    pub period: f64,
}

impl Stretch {
    fn end(&self) -> f64 {
        self.start + self.period * (self.samples.len() - 1) as f64
    }
}

/// When each sample of a recording was taken.
#[derive(Debug, Default)]
pub(super) struct Timeline(pub Vec<Stretch>);

/// Where a moment falls in a recording.
#[derive(Debug, PartialEq)]
pub(super) enum Place {
    At(usize),
    /// In the gap after this sample.
    InGapAfter(usize),
    Outside,
}

impl Timeline {
    /// Splits `stamps` at their gaps and at the `known_gaps`, which are in order, and fits a line
    /// through each stretch. Stamps that are not trusted count only where too few are.
    pub fn fit(
        stamps: &[f64],
        known_gaps: &[usize],
        is_trusted: &dyn Fn(usize) -> bool,
    ) -> Result<Self> {
        let weight = |index| if is_trusted(index) { 1.0 } else { 1e-9 };
        let step = typical_step(stamps);
        let mut timeline = Self::default();
        let mut first = 0;
        for next in 1..=stamps.len() {
            let is_known = known_gaps.binary_search(&next).is_ok();
            if next == stamps.len() || is_known || is_gap_before(next, stamps, step) {
                let mut points =
                    (first..next).map(|index| (index as f64, stamps[index], weight(index)));
                let line = Line::fit(&mut points);
                let period = if line.slope > 0.0 { line.slope } else { step };
                timeline.push(Stretch {
                    samples: first..next,
                    start: line.at(first as f64),
                    period,
                })?;
                first = next;
            }
        }
        Ok(timeline)
    }

    pub fn push(&mut self, stretch: Stretch) -> Result<()> {
        limits::at_most(limits::VARIABLES, self.0.len(), "gaps")?;
        limits::push(&mut self.0, stretch)
    }

    pub fn gaps(&self) -> Vec<usize> {
        self.0.iter().skip(1).map(|stretch| stretch.samples.start).collect()
    }

    /// The mean time from one sample to the next, gaps aside.
    pub fn period(&self) -> f64 {
        let steps = |stretch: &Stretch| (stretch.samples.len() - 1) as f64;
        let span: f64 = self.0.iter().map(|stretch| stretch.period * steps(stretch)).sum();
        span / self.0.iter().map(steps).sum::<f64>()
    }

    /// The sample nearest to `time`. One period beyond either end still counts as that end.
    pub fn place(&self, time: f64) -> Place {
        let margin = |stretch: &Stretch| 1.001 * stretch.period;
        let index = self.0.partition_point(|stretch| stretch.end() + margin(stretch) < time);
        match self.0.get(index) {
            Some(stretch) if time >= stretch.start - margin(stretch) => {
                // The nudge keeps an exact half from rounding down through a float's error.
                let offset = ((time - stretch.start) / stretch.period + 1e-6).round() as usize;
                Place::At(stretch.samples.start + offset.min(stretch.samples.len() - 1))
            }
            Some(stretch) if index > 0 => Place::InGapAfter(stretch.samples.start - 1),
            _ => Place::Outside,
        }
    }
}

/// The step over spans that are longer than a bunch, and mostly miss the gaps.
pub(super) fn typical_step(stamps: &[f64]) -> f64 {
    let span = (stamps.len() / 4).clamp(1, WINDOW);
    let spans = stamps.windows(span + 1).step_by(stamps.len() / 4096 + 1);
    let median = median(&mut spans.map(|run| (run[span] - run[0]) / span as f64)).upper;
    match stamps {
        [first, .., last] if median == 0.0 => (last - first) / (stamps.len() - 1) as f64,
        _ => median,
    }
}

/// After a late bunch the stamps catch up again. After a gap they stay late.
fn is_gap_before(index: usize, stamps: &[f64], step: f64) -> bool {
    let size = |index: usize| (stamps[index] - stamps[index - 1]).abs();
    let jump = size(index);
    if step <= 0.0 || jump <= LEAST_GAP * step {
        return false;
    }
    let (before, after) =
        (index.saturating_sub(WINDOW)..index, index..stamps.len().min(index + WINDOW));
    // The last bunch may be too short to catch up, so there one step like it is enough.
    let (look_back, enough) = if after.len() < WINDOW { (2 * WINDOW, 1) } else { (WINDOW, 2) };
    let around = index.saturating_sub(look_back) + 1..after.end;
    let mut steps_like_it = around.filter(|&other| size(other) > jump / 2.0);
    let is_routine = steps_like_it.nth(enough).is_some() && jump <= (WINDOW + 1) as f64 * step;
    let earliest = |range: Range<usize>| {
        range.map(|other| stamps[other] - other as f64 * step).fold(f64::INFINITY, f64::min)
    };
    !is_routine && (earliest(after) - earliest(before)).abs() > jump / 2.0
}

#[cfg(test)]
mod tests {
    use super::*;

    fn fit(stamps: impl Iterator<Item = f64>) -> Timeline {
        Timeline::fit(&stamps.collect::<Vec<_>>(), &[], &|_| true).unwrap()
    }

    #[test]
    fn bunches_are_not_gaps() {
        for bunch in [1, 4, 32, 125] {
            let arrival = |index: usize| 1.7e9 + (index / bunch * bunch) as f64 / 250.0;
            let timeline = fit((0..5010).map(arrival));
            assert_eq!(timeline.gaps(), [], "bunches of {bunch}");
            assert!((1.0 / timeline.period() - 250.0).abs() < 0.3, "bunches of {bunch}");
        }
    }

    #[test]
    fn stamps_in_whole_seconds_have_no_gaps() {
        assert_eq!(fit((75..5075).map(|index| f64::from(index / 250))).gaps(), []);
    }

    #[test]
    fn a_pause_is_a_gap_and_leaves_the_rate_alone() {
        let time = |index| f64::from(index) / 250.0 + if index < 600 { 0.0 } else { 0.3 };
        let timeline = fit((0..1000).map(time));
        assert_eq!(timeline.gaps(), [600]);
        assert!((timeline.period() - 0.004).abs() < 1e-12);
        let places = [-1.0, 1.0, 2.5, 3.1, 9.0].map(|time| timeline.place(time));
        use Place::*;
        assert_eq!(places, [Outside, At(250), InGapAfter(599), At(700), Outside]);
    }
}
