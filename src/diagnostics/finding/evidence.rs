//! How far each code's trials stand out at each frequency, in one window.
//!
//! If `N` trials of `d` channels hold only white noise, the best mixture of the channels has an
//! amplitude of about `√N + √d`, and exceeds that by `t` with a chance under `exp(-t²)` (Davidson and
//! Szarek 2001). That excess is the evidence. It is taken of the trials' power, which finds a light
//! that runs freely, and of their mean, which finds a far weaker response that is locked to the event.

use std::f64::consts::PI;

use super::families::{Family, Window};
use super::signal::Signal;
use crate::diagnostics::cleaning::MAINS;
use crate::diagnostics::typical;
use crate::diagnostics::welch::{SIZES, transform};
use crate::linalg::{
    Matrix, columns, energy, gev, gram, leading_eigenvector, mean, product, whitener,
};

/// In Hz.
const HIGHEST_FREQUENCY: f64 = 80.0;
/// The share of a window, at each end, that fades in or out.
const FADE: f64 = 0.15;
/// Points of the spectrum in each bin, at the least. A bin is 1 / window wide.
const OVERSAMPLING: usize = 3;
/// The noise is at least this share of that from 5 to 40 Hz, so that a filter's stop band is silent.
const FLOOR: f64 = 0.02;
/// The middle of the alpha band and half its width, in Hz.
const ALPHA: (f64, f64) = (10.25, 2.5);
/// In a window of this many seconds alpha's peak is about as narrow as flicker's.
const ALPHA_SECONDS: f64 = 2.5;
/// Below this many Hz, what is locked to an event is more often an evoked potential than flicker.
pub const EVOKED: f64 = 7.0;

/// The evidence at one frequency.
#[derive(Clone, Copy, Default)]
pub struct Evidence {
    /// In the power of the single trials.
    pub free: f64,
    /// The same, for a response that is known to be there and so need not be told from alpha.
    pub lenient: f64,
    /// In the mean trial.
    pub locked: f64,
}

impl Evidence {
    pub fn best(self) -> f64 {
        self.free.max(self.locked)
    }
}

/// One code's trials. Each matrix is one frequency's, with a column for each channel, and a row for
/// the real parts followed by one for the imaginary parts.
struct Trials {
    count: f64,
    single: Vec<Matrix>,
    mean: Vec<Matrix>,
}

/// A family's trials by frequency.
pub struct Spectra {
    pub window: Window,
    /// The window's length.
    pub seconds: f64,
    /// Hz from one point to the next.
    pub spacing: f64,
    /// `None` for a code without a whole trial.
    codes: Vec<Option<Trials>>,
    /// The sum of all trials' covariances at each point.
    total: Vec<Matrix>,
    /// The sum of the codes' means at each point.
    means: Vec<Matrix>,
    /// The least covariance of the noise.
    floor: Matrix,
    /// Of all trials.
    count: f64,
}

impl Spectra {
    /// `None` if no trial is whole in this window.
    pub fn new(signal: &Signal, family: &Family, window: Window) -> Option<Self> {
        let size = SIZES[SIZES.partition_point(|&size| size < 2 * window.length)];
        let stride = (size / (OVERSAMPLING * window.length)).max(1);
        let spacing = signal.rate * stride as f64 / size as f64;
        let points = (HIGHEST_FREQUENCY.min(0.45 * signal.rate) / spacing) as usize + 1;
        let codes: Vec<_> = (family.codes.iter())
            .map(|code| {
                let piece = |onset| signal.piece(onset + window.start, window.length);
                Trials::new(
                    &code.trials().filter_map(piece).collect::<Vec<_>>(),
                    size,
                    stride,
                    points,
                )
            })
            .collect();
        let sums = |part: fn(&Trials, usize) -> Matrix| -> Vec<Matrix> {
            let sum = |point| codes.iter().flatten().map(|of| part(of, point)).reduce(|a, b| a + b);
            (0..points).filter_map(sum).collect()
        };
        let total = sums(|trials, point| gram(&trials.single[point]));
        let means = sums(|trials, point| trials.mean[point].clone());
        let count = codes.iter().flatten().map(|trials| trials.count).sum();
        let is_usual = |&(point, _): &(usize, _)| (5.0..40.0).contains(&(point as f64 * spacing));
        let usual: Vec<_> = total.iter().enumerate().filter(is_usual).map(|(_, of)| of).collect();
        // Without those frequencies there is no flicker to find either.
        let floor = (!usual.is_empty()).then(|| mean(usual) * (FLOOR / count))?;
        let seconds = window.length as f64 / signal.rate;
        Some(Self { window, seconds, spacing, codes, total, means, floor, count })
    }

    /// For each code, the evidence at each point. There is none at the mains.
    pub fn evidence(&self) -> Vec<Vec<Evidence>> {
        let mut all = vec![vec![Evidence::default(); self.total.len()]; self.codes.len()];
        let reach = (1.1 / self.seconds).max(0.4);
        for point in 1..self.total.len() {
            if MAINS.iter().any(|mains| (self.frequency(point) - mains).abs() < reach) {
                continue;
            }
            let [pooled, residual] = self.noise(point).map(|noise| whitener(&noise));
            for (evidence, trials) in all.iter_mut().zip(&self.codes) {
                let Some(trials) = trials else { continue };
                let (free, lenient) = self.free(trials, point, &pooled);
                let locked = self.locked(trials, point, &residual);
                // Silence gives NaN, which `max` passes over.
                let [free, lenient, locked] = [free, lenient, locked].map(|t| t.max(0.0));
                evidence[point] = Evidence { free, lenient, locked };
            }
        }
        all
    }

    /// The mixture of channels that shows a code's response best at this point.
    pub fn filter(&self, member: usize, point: usize, is_locked: bool) -> Option<Matrix> {
        let trials = self.codes[member].as_ref()?;
        let [pooled, residual] = self.noise(point);
        Some(match is_locked {
            true => gev(&gram(&trials.mean[point]), &residual),
            false => gev(&gram(&trials.single[point]), &pooled),
        })
    }

    fn frequency(&self, point: usize) -> f64 {
        point as f64 * self.spacing
    }

    /// The point so many bins away, or the nearest that there is.
    fn beside(&self, point: usize, bins: f64) -> usize {
        let shifted = point as f64 + bins / (self.seconds * self.spacing);
        (shifted.abs().round() as usize).min(self.total.len() - 1)
    }

    fn channels(&self) -> f64 {
        self.floor.ncols() as f64
    }

    /// As how many trials the frequencies to either side count in an estimate of the noise.
    fn prior(&self) -> f64 {
        2.0 * self.channels()
    }

    /// The summed covariance of all trials, and the mean covariance of what differs between a code's
    /// trials. Both lean on the frequencies to either side, and the more the fewer trials there are.
    fn noise(&self, point: usize) -> [Matrix; 2] {
        let reach = (4.0 * self.channels() / self.count).ceil().max(2.0) as usize;
        let offsets = (2..2 + reach).flat_map(|bins| [-(bins as f64), bins as f64]);
        let around = mean(offsets.map(|bins| &self.total[self.beside(point, bins)]));
        let pooled = &self.total[point] + around * (self.prior() / self.count);
        let (mut residual, mut freedom) = (pooled.clone(), self.count + self.prior());
        for trials in self.codes.iter().flatten() {
            residual -= gram(&trials.mean[point]) * trials.count;
            freedom -= 1.0;
        }
        [pooled + &self.floor * (self.count + self.prior()), residual / freedom + &self.floor]
    }

    /// A code's power must exceed both the other codes' at this frequency, which rules out hum and
    /// steady alpha, and its own to either side, which rules out muscles and movement.
    fn free(&self, trials: &Trials, point: usize, whitener: &Matrix) -> (f64, f64) {
        let direction = leading_eigenvector(&gram(&product(&trials.single[point], whitener)));
        let filter = product(whitener, &direction);
        let passed = |point: usize| product(&trials.single[point], &filter);
        let own = passed(point);
        // The whitener makes the power of all codes add up to 1.
        let others = self.count - trials.count + self.prior();
        let noise = (1.0 - energy(&own)) / others * (1.0 + self.channels() / 2.0 / others);
        // A code that starts the trials of several targets responds in too few of them.
        let powers = own.as_slice().chunks(2).map(|part| part[0].powi(2) + part[1].powi(2));
        let power = energy(&own).min(1.7 * trials.count * typical(powers));

        let excess = |floor: f64, margin: f64| {
            let chance = margin * trials.count.sqrt() + (self.channels() / 2.0).sqrt();
            (power / noise.max(floor)).sqrt() - chance
        };
        // Most frequencies fail here already.
        if excess(0.0, 1.0) <= 0.0 {
            return (0.0, 0.0);
        }

        let [below, above] = [-1.0, 1.0].map(|side| {
            let powers =
                [1.5, 2.0, 3.0].map(|bins| energy(&passed(self.beside(point, side * bins))));
            powers.iter().sum::<f64>() / (3.0 * trials.count)
        });
        let around = f64::midpoint(below, above);
        let is_alpha = (self.frequency(point) - ALPHA.0).abs() < ALPHA.1 + self.seconds.recip();
        let doubt = if is_alpha { 1.0 + (ALPHA_SECONDS / self.seconds).powi(2) } else { 1.0 };
        (excess(doubt * around.max(0.8 * below.max(above)), 1.1), excess(around, 1.0))
    }

    /// A code's mean must stand out from the scatter of the trials, and from its own spectrum to either
    /// side. So must its difference from the other codes, which lacks what any event evokes.
    fn locked(&self, trials: &Trials, point: usize, whitener: &Matrix) -> f64 {
        if trials.count < 2.0 {
            return 0.0;
        }
        let others = self.codes.iter().flatten().count() as f64 - 1.0;
        let scatter = 1.0 + self.channels() / 2.0 / (self.count - others - 1.0 + self.prior());
        let narrowness = if self.frequency(point) < EVOKED { 1.0 } else { 0.5 };
        let excess = |mean: &dyn Fn(usize) -> Matrix, variance: f64| {
            let own = product(&mean(point), whitener);
            let over = |noise: f64| (energy(&own) / noise).sqrt() - self.channels().sqrt() - 0.3;
            if over(scatter * variance) <= 0.0 {
                return 0.0;
            }
            let alike = |bins| overlap(&own, &product(&mean(self.beside(point, bins)), whitener));
            let around = [-3.0, -2.0, 2.0, 3.0].map(alike).iter().sum::<f64>() / 4.0 / energy(&own);
            over((scatter * variance).max(narrowness * around))
        };
        let alone = excess(&|point| trials.mean[point].clone(), trials.count.recip());
        if others < 2.0 || alone <= 0.0 {
            return alone;
        }
        let apart =
            |point: usize| (&trials.mean[point] * (others + 1.0) - &self.means[point]) / others;
        alone.min(excess(&apart, (1.0 + others.recip()) / trials.count))
    }
}

impl Trials {
    fn new(pieces: &[Matrix], size: usize, stride: usize, points: usize) -> Option<Self> {
        let (length, channels) = pieces.first()?.shape();
        let fade = |index: usize| {
            let share = (index.min(length - 1 - index) as f64 + 0.5) / (FADE * length as f64);
            (PI / 2.0 * share.min(1.0)).sin().powi(2)
        };
        let taper: Vec<_> = (0..length).map(fade).collect();
        let count = pieces.len() as f64;
        let mut single = vec![Matrix::zeros(2 * pieces.len(), channels); points];
        let mut mean = vec![Matrix::zeros(2, channels); points];
        for (trial, piece) in pieces.iter().enumerate() {
            for (channel, samples) in columns(piece).enumerate() {
                let mut padded = vec![0.0; size];
                for ((padded, sample), weight) in padded.iter_mut().zip(samples).zip(&taper) {
                    *padded = (sample * weight) as f32;
                }
                let bins = transform(&mut padded).iter().step_by(stride);
                for ((single, mean), bin) in single.iter_mut().zip(&mut mean).zip(bins) {
                    for (part, value) in [bin.re, bin.im].map(f64::from).into_iter().enumerate() {
                        single[(2 * trial + part, channel)] = value;
                        mean[(part, channel)] += value / count;
                    }
                }
            }
        }
        Some(Self { count, single, mean })
    }
}

/// The squared magnitude of the inner product of two complex vectors.
fn overlap(a: &Matrix, b: &Matrix) -> f64 {
    let (real, imaginary) = columns(a).zip(columns(b)).fold((0.0, 0.0), |(re, im), (a, b)| {
        (re + a[0] * b[0] + a[1] * b[1], im + a[0] * b[1] - a[1] * b[0])
    });
    real * real + imaginary * imaginary
}
