//! From an epoch to its sub-bands, and the sinusoids that they are compared with.

mod bands;
mod chebyshev;
mod folded;
mod mains;
mod recursion;
mod references;
mod transform;

pub use bands::{Band, Bands};
pub use chebyshev::Padding;
pub use folded::FoldedReferences;
pub use mains::Notch;
pub use recursion::{BandPass, filter_both_ways};
pub use references::{Reference, sinusoids};
pub use transform::{Interpolation, Transform};

/// Seconds as a count of samples, rounded half up. Every duration in the crate is converted by this.
pub fn samples_in(seconds: f64, sample_rate: f64) -> usize {
    // The nudge keeps a decimal half, such as 0.145 s at 100 Hz, from landing just below it.
    (seconds * sample_rate + 0.5 + 1e-9) as usize
}

#[cfg(test)]
mod tests {
    use super::samples_in;

    #[test]
    fn halves_round_up() {
        assert_eq!(
            [samples_in(0.13, 250.0), samples_in(0.145, 100.0), samples_in(0.1449, 100.0)],
            [33, 15, 14]
        );
        // In binary floating point, this product is 502.49999999999994.
        assert_eq!(samples_in(2.01, 250.0), 503);
    }
}
