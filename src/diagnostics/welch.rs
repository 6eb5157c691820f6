//! Power spectral density by Welch's method (1967, IEEE Trans. Audio Electroacoust. 15:70).

use microfft::Complex32;
use microfft::real::{rfft_512, rfft_2048, rfft_8192};

use super::cleaning::{hann, tapered};
use crate::signal::samples_in;

const SEGMENT_SECONDS: f64 = 4.0;
/// The transforms on offer. A segment is padded with zeros to the next of them.
pub const SIZES: [usize; 3] = [512, 2048, 8192];
/// In Hz: past the harmonics that decoders use, and past the second of the mains.
const HIGHEST_FREQUENCY: f64 = 125.0;

/// Averages the periodograms of Hann-tapered segments that overlap by half.
pub struct Welch {
    sample_rate: f64,
    taper: Vec<f64>,
    size: usize,
}

impl Welch {
    /// For stretches of at most `longest` samples.
    pub fn new(sample_rate: f64, longest: usize) -> Self {
        let length = samples_in(SEGMENT_SECONDS, sample_rate).min(longest).clamp(2, SIZES[2]);
        let size = SIZES[SIZES.partition_point(|&size| size < length)];
        Self { sample_rate, taper: hann(length), size }
    }

    /// In Hz, from 0.
    pub fn frequencies(&self) -> Vec<f64> {
        let all = (0..self.size / 2).map(|bin| bin as f64 * self.sample_rate / self.size as f64);
        all.take_while(|&frequency| frequency <= HIGHEST_FREQUENCY).collect()
    }

    /// One-sided, in the samples' unit squared per Hz. NaN if no stretch holds a whole segment.
    pub fn density<'a>(&self, stretches: impl Iterator<Item = &'a [f64]>) -> Vec<f64> {
        let length = self.taper.len();
        let (mut sums, mut count) = (vec![0.0; self.frequencies().len()], 0.0);
        for segment in stretches.flat_map(|stretch| stretch.windows(length).step_by(length / 2)) {
            let mut padded: Vec<_> =
                tapered(segment, &self.taper).iter().map(|&x| x as f32).collect();
            padded.resize(self.size, 0.0);
            for (sum, bin) in sums.iter_mut().zip(transform(&mut padded)) {
                *sum += f64::from(bin.re).powi(2) + f64::from(bin.im).powi(2);
            }
            count += 1.0;
        }
        let energy: f64 = self.taper.iter().map(|weight| weight * weight).sum();
        sums.iter().map(|sum| 2.0 * sum / (count * energy * self.sample_rate)).collect()
    }
}

/// The bins below the Nyquist frequency, of as many samples as one of [`SIZES`].
pub fn transform(samples: &mut [f32]) -> &[Complex32] {
    const SIZED: &str = "the length is one of SIZES";
    let bins: &mut [Complex32] = match samples.len() {
        512 => rfft_512(samples.try_into().expect(SIZED)),
        2048 => rfft_2048(samples.try_into().expect(SIZED)),
        _ => rfft_8192(samples.try_into().expect(SIZED)),
    };
    // The library keeps the Nyquist frequency's term here.
    bins[0].im = 0.0;
    bins
}
