//! The posterior of the response, and the likelihood that it gives an epoch.

use std::iter::Sum;
use std::ops::Add;

use super::fourier::{Complex, phasor};
use super::smoother::Kernel;
use super::statistics::Observation;
use super::stimuli::Stimuli;
use super::whitener::Whitened;
use crate::limits;
use crate::linalg::kernels::zeros;
use crate::linalg::{Matrix, columns, columns_mut, dot, energy, gram, product, rows};

/// The standard deviation of a trial's amplitude, relative to the usual one.
const ATTENTION_SPREAD: f64 = 0.35;
/// The weight of [`Response::concentration`].
const CONCENTRATION: f64 = 2.0 / 3.0;
/// The prior odds that an epoch which is learned from holds no response at all.
pub const REST_ODDS: f64 = 0.1;

/// The response that the next trial of each target is expected to have, in one second.
#[derive(Debug, Clone)]
pub struct Response {
    /// Orthonormal directions among the whitened channels, the strongest responder first.
    pub components: Matrix,
    /// The mean coefficient of each line in each component.
    pub means: Matrix,
    /// Its variance: what is still unknown, and what varies from trial to trial.
    pub variances: Matrix,
    /// The kernel and the delay that fit best, once there is anything to fit.
    pub likeliest: Option<(Kernel, f64)>,
}

/// What an epoch says for a response, at one line or summed over a target's.
#[derive(Debug, Clone, Copy, Default)]
pub struct Evidence {
    /// The log likelihood ratio if the response's mean were 0.
    pub incoherent: f64,
    /// `2 <z, m>`, whose real part counts, and which turns if the response comes late.
    pub coherent: Complex,
    /// `|m|²`.
    pub energy: f64,
}

impl Evidence {
    /// What it comes to if the response is `cycles` late.
    pub fn delayed(self, cycles: f64) -> Self {
        if cycles == 0.0 { self } else { Self { coherent: self.coherent * phasor(cycles), ..self } }
    }

    /// The log likelihood ratio against no response. Attention scales the whole response by a
    /// normal factor, which is integrated out and is never below 0.
    pub fn score(self) -> f64 {
        let variance = ATTENTION_SPREAD.powi(2);
        let spread = 1.0 + 2.0 * self.energy * variance;
        let factor = ((1.0 + self.coherent.re * variance) / spread).max(0.0);
        self.incoherent + factor * (self.coherent.re - factor * self.energy)
            - ((factor - 1.0).powi(2) / variance + spread.ln()) / 2.0
    }
}

impl Add for Evidence {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            incoherent: self.incoherent + other.incoherent,
            coherent: self.coherent + other.coherent,
            energy: self.energy + other.energy,
        }
    }
}

impl Sum for Evidence {
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        terms.fold(Self::default(), Add::add)
    }
}

impl Response {
    /// One that is 0 at every line.
    pub fn none(stimuli: &Stimuli, components: Matrix) -> Self {
        let (lines, size) = (stimuli.lines.len(), components.ncols());
        let (means, variances) = (zeros(2 * lines, size), zeros(lines, size));
        Self { components, means, variances, likeliest: None }
    }

    /// That of every line of an epoch.
    pub fn by_line(&self, stimuli: &Stimuli, epoch: &Whitened) -> Vec<Evidence> {
        let z = product(&epoch.lines, &self.components);
        let mut evidence = Vec::with_capacity(epoch.weights.len());
        for lines in (0..stimuli.targets()).map(|target| stimuli.lines_of(target)) {
            let weights = &epoch.weights[lines.clone()];
            self.weigh(lines.start, (&z, lines.start), epoch.seconds, weights, &mut evidence);
        }
        evidence
    }

    /// The log likelihood ratio of one observation.
    pub fn score(&self, observation: &Observation) -> f64 {
        let Observation { target, seconds, coefficients, weights } = observation;
        let (z, mut evidence) = (product(coefficients, &self.components), Vec::new());
        self.weigh(target * weights.len(), (&z, 0), *seconds, weights, &mut evidence);
        evidence.into_iter().sum::<Evidence>().score()
    }

    /// Appends the evidence of one target's lines, from the line `first` on. Their coefficients
    /// begin at `start` in `z`. Each has `w Σ |z|² - |z - m|² / (1 + v) - ln(1 + v)`.
    fn weigh(
        &self,
        first: usize,
        (z, start): (&Matrix, usize),
        seconds: f64,
        weights: &[f64],
        out: &mut Vec<Evidence>,
    ) {
        let place = out.len();
        out.resize(place + weights.len(), Evidence::default());
        let (sums, mut determinants) = (&mut out[place..], [1.0; 2 * limits::HARMONICS]);
        let components = columns(z).zip(columns(&self.means)).zip(columns(&self.variances));
        for ((values, means), variances) in components {
            let (values, means) =
                (&values.as_chunks::<2>().0[start..], &means.as_chunks::<2>().0[first..]);
            for (family, sum) in sums.iter_mut().enumerate() {
                let value = Complex::new(values[family][0], values[family][1]);
                let mean = Complex::new(means[family][0], means[family][1]);
                let spread = 1.0 + variances[first + family] * seconds;
                let precision = spread.recip();
                sum.incoherent += value.norm_sqr() * (1.0 - precision);
                sum.coherent += value * mean.conj() * precision;
                sum.energy += mean.norm_sqr() * precision;
                determinants[family] *= spread;
            }
        }
        for ((sum, weight), determinant) in sums.iter_mut().zip(weights).zip(&determinants) {
            sum.incoherent = weight * (sum.incoherent - determinant.min(f64::MAX).ln());
            sum.coherent *= 2.0 * weight * seconds.sqrt();
            sum.energy *= weight * seconds;
        }
        if self.likeliest.is_none() {
            let z = rows(z, 2 * start, 2 * weights.len());
            out[place].incoherent += self.concentration(first, z, seconds, weights);
        }
    }

    /// While the scalp pattern is unknown, the prior spreads the response over all directions. A
    /// real one lies in few, so power that the lines have in the same direction counts for more.
    fn concentration(&self, first: usize, mut z: Matrix, seconds: f64, weights: &[f64]) -> f64 {
        let (mut expected, mut totals, mut squares) =
            (vec![0.0; z.ncols()], vec![0.0; weights.len()], 0.0);
        for (component, column) in columns_mut(&mut z).enumerate() {
            for (family, pair) in column.as_chunks_mut::<2>().0.iter_mut().enumerate() {
                let variance = self.variances[(first + family, component)] * seconds;
                let share = weights[family] * variance / (1.0 + variance);
                *pair = [pair[0] * share.sqrt(), pair[1] * share.sqrt()];
                expected[component] += share;
                totals[family] += share;
                squares += share * share;
            }
        }
        let mut excess = gram(&z);
        expected.iter().enumerate().for_each(|(i, expected)| excess[(i, i)] -= expected);
        let at_rest = f64::midpoint(squares, dot(&totals, &totals));
        CONCENTRATION * ((energy(&excess) + 1.0).sqrt() - (at_rest + 1.0).sqrt())
    }
}

/// Each target's evidence from that of every line, if the response comes `shift` seconds late.
pub fn by_target(stimuli: &Stimuli, by_line: &[Evidence], shift: f64) -> Vec<Evidence> {
    let at_line = |line: usize| by_line[line].delayed(stimuli.lines[line] * shift);
    (0..stimuli.targets()).map(|target| stimuli.lines_of(target).map(at_line).sum()).collect()
}
