//! Moving a stream's times onto the recorder's clock.

use crate::linalg::median;
use crate::recording::timeline::Line;

/// Seconds by which an offset may miss the line before it counts as a hiccup of the network.
const USUAL_ERROR: f64 = 1e-4;
/// Seconds by which a clock must jump to have been reset.
const LEAST_RESET: f64 = 1.0;
/// Seconds that a sample may lie outside the offsets measured for it.
const LONGEST_EXTRAPOLATION: f64 = 30.0;

/// The time between two resets of the sender's clock.
struct Era {
    first: f64,
    last: f64,
    offset: Line,
}

impl Era {
    /// Huber's regression, by reweighting, from the median offset on.
    fn fit(offsets: &[(f64, f64)]) -> Self {
        let median = median(&mut offsets.iter().map(|&(_, offset)| offset)).upper;
        let mut line = Line::fit(&mut [(0.0, median, 1.0)].into_iter());
        for _ in 0..50 {
            let weight =
                |time, offset: f64| USUAL_ERROR / (offset - line.at(time)).abs().max(USUAL_ERROR);
            line = Line::fit(
                &mut offsets.iter().map(|&(time, offset)| (time, offset, weight(time, offset))),
            );
        }
        Self { first: offsets[0].0, last: offsets[offsets.len() - 1].0, offset: line }
    }

    fn distance(&self, time: f64) -> f64 {
        (self.first - time).max(time - self.last).max(0.0)
    }
}

/// One wild offset is an outlier. After a reset, the next one agrees with it.
fn is_reset_before(index: usize, offsets: &[(f64, f64)]) -> bool {
    let differ = |a: usize, b: usize| (offsets[a].1 - offsets[b].1).abs() > LEAST_RESET;
    let (before, after) = (index.saturating_sub(2), (index + 1).min(offsets.len() - 1));
    let lasts = differ(before, index) && differ(index - 1, after) && !differ(index, after);
    differ(index - 1, index) && lasts
}

pub fn synchronise(times: &mut [f64], offsets: &[(f64, f64)]) {
    let (mut eras, mut first) = (Vec::new(), 0);
    for next in 1..=offsets.len() {
        if next == offsets.len() || is_reset_before(next, offsets) {
            eras.push(Era::fit(&offsets[first..next]));
            first = next;
        }
    }
    let (mut eras, mut previous) = (eras.as_slice(), f64::NEG_INFINITY);
    for time in times {
        let mut stepped_back = *time < previous - LEAST_RESET;
        while let [current, next, ..] = eras {
            // After a step back, two eras can cover the same times.
            let is_clear =
                next.first > current.last || current.distance(*time) > LONGEST_EXTRAPOLATION;
            let is_nearer = is_clear && next.distance(*time) < current.distance(*time);
            let is_restart = stepped_back && next.first < current.last;
            if !is_nearer && !is_restart {
                break;
            }
            (eras, stepped_back) = (&eras[1..], false);
        }
        previous = *time;
        *time += eras.first().map_or(0.0, |era| era.offset.at(*time));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn drift_is_followed_past_an_outlier_and_a_reset() {
        let early = (0..20)
            .map(|step| f64::from(step) * 5.0)
            .map(|time| (1000.0 + time, 2.0 + time * 1e-4));
        let late = (0..20).map(|step| (f64::from(step) * 5.0, 1200.0));
        let mut offsets: Vec<_> = early.chain(late).collect();
        offsets[7].1 += 3.0;
        let mut times = [1000.0, 1090.0, 10.0];
        synchronise(&mut times, &offsets);
        for (time, expected) in times.into_iter().zip([1002.0, 1092.009, 1210.0]) {
            assert!((time - expected).abs() < 1e-4, "{time} is not {expected}");
        }
    }
}
