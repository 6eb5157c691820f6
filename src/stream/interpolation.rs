//! Band-limited interpolation. A straight line between samples would cost a 60 Hz harmonic up to
//! 27% of its amplitude at 250 Hz, by an amount that changes from one epoch to the next.

use std::array;
use std::f64::consts::PI;

/// Samples that are read on each side of a position.
pub(super) const HALF_WIDTH: usize = 8;

/// Shapes the window so that the response is flat up to 0.4 of the sample rate.
const TAPER: f64 = 4.7;

/// A windowed sinc for the position `fraction` beyond sample `HALF_WIDTH - 1` of those that it weighs.
pub(super) fn weights(fraction: f64) -> [f64; 2 * HALF_WIDTH] {
    let weights: [f64; 2 * HALF_WIDTH] = array::from_fn(|tap| {
        let distance = tap as f64 - (HALF_WIDTH - 1) as f64 - fraction;
        let sinc = if distance == 0.0 { 1.0 } else { (PI * distance).sin() / (PI * distance) };
        sinc * (TAPER * (1.0 - (distance / HALF_WIDTH as f64).powi(2)).sqrt()).exp()
    });
    // Electrode offsets are 10,000 times the signal, so a constant must pass exactly.
    let sum: f64 = weights.iter().sum();
    weights.map(|weight| weight / sum)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sines_up_to_two_fifths_of_the_rate_pass_within_one_percent() {
        for cycles_per_sample in (0..=40).map(|step| f64::from(step) / 100.0) {
            for fraction in (0..20).map(|step| f64::from(step) / 20.0) {
                let wave = |at: f64| (2.0 * PI * cycles_per_sample * at + 1.0).sin();
                let value: f64 =
                    weights(fraction).iter().zip(0..).map(|(w, tap)| w * wave(tap.into())).sum();
                let error = (value - wave((HALF_WIDTH - 1) as f64 + fraction)).abs();
                assert!(error < 0.01, "{error} at {cycles_per_sample}, {fraction}");
            }
        }
    }
}
