//! The posterior of the response, and the scores that it gives an epoch.

use super::constants::*;
use super::evidence::{self, Evidence, Match, Noise, log_sum};
use super::fourier::Complex;
use super::smoother::Kernel;
use super::statistics::Observation;
use super::stimuli::Stimuli;
use crate::linalg::kernels::zeros;
use crate::linalg::{Matrix, columns, columns_mut, dot, energy, gram, product, rows};

/// The response that the next trial of each target is expected to have, in one second.
#[derive(Debug, Clone)]
pub struct Response {
    /// Orthonormal directions among the whitened channels, the strongest responder first.
    pub components: Matrix,
    /// Locked to the trials, or not, or one of each while that is in doubt. The locked one is first.
    pub forms: Vec<Form>,
    /// The chance that it is not locked.
    pub unlocked: f64,
    /// The kernel and the delay that fit best, once there is anything to fit.
    pub likeliest: Option<(Kernel, f64)>,
}

/// One form that the response may have.
#[derive(Debug, Clone)]
pub struct Form {
    pub chance: f64,
    /// The mean coefficient of each line in each component.
    pub means: Matrix,
    /// Its variance: what is still unknown, and what varies from trial to trial.
    pub variances: Matrix,
}

impl Form {
    /// One that is 0 at every line.
    pub fn none(stimuli: &Stimuli, components: usize, chance: f64) -> Self {
        let lines = stimuli.lines.len();
        Self { chance, means: zeros(2 * lines, components), variances: zeros(lines, components) }
    }

    /// The evidence of the lines from `first` on, whose coefficients in the components are `z`.
    pub fn weigh(&self, stimuli: &Stimuli, seen: &Seen<'_>, noise: Noise) -> Vec<Evidence> {
        let (Seen { z, seconds, weights, .. }, first) = (seen, stimuli.lines_of(seen.first).start);
        let restlessness = if noise == Noise::Calm { CALM } else { 1.0 };
        let start = |(&weight, steadiness)| Evidence {
            weight,
            steadiness: steadiness / restlessness,
            dimensions: z.ncols() as f64,
            log_spread: 1.0,
            ..Evidence::default()
        };
        let mut lines: Vec<_> =
            weights.iter().zip(&stimuli.steadiness[first..]).map(start).collect();
        let components = columns(z).zip(columns(&self.means)).zip(columns(&self.variances));
        for ((values, means), variances) in components {
            let (values, means) = (values.as_chunks::<2>().0, &means.as_chunks::<2>().0[first..]);
            for (index, line) in lines.iter_mut().enumerate() {
                let value = Complex::new(values[index][0], values[index][1]);
                let mean = Complex::new(means[index][0], means[index][1]);
                let spread = 1.0 + variances[first + index] * seconds;
                let precision = spread.recip();
                line.power += value.norm_sqr();
                line.unexplained += value.norm_sqr() * precision;
                line.coherent += value * mean.conj() * precision;
                line.energy += mean.norm_sqr() * precision;
                line.log_spread *= spread;
            }
        }
        for line in &mut lines {
            line.log_spread = line.log_spread.min(f64::MAX).ln();
            line.coherent *= 2.0 * seconds.sqrt();
            line.energy *= seconds;
        }
        lines
    }
}

/// The coefficients of some targets' lines, along the components.
pub struct Seen<'a> {
    /// The first of those targets.
    pub first: usize,
    pub z: &'a Matrix,
    pub seconds: f64,
    pub weights: &'a [f64],
}

impl Response {
    /// The log likelihood ratios of the targets from `first` on, if the response comes `shift`
    /// seconds late. `beyond` has what each of them matches outside its lines, or is empty.
    pub fn scores(
        &self,
        stimuli: &Stimuli,
        seen: &Seen<'_>,
        noise: Noise,
        shift: f64,
        beyond: &[Match],
    ) -> Vec<f64> {
        let (families, start) = (stimuli.families.len(), stimuli.lines_of(seen.first).start);
        let mut scores: Vec<f64> = Vec::new();
        for (index, form) in self.forms.iter().enumerate() {
            let mut lines = form.weigh(stimuli, seen, noise);
            for (line, hertz) in lines.iter_mut().zip(&stimuli.lines[start..]) {
                *line = line.delayed(hertz * shift);
            }
            for (target, lines) in lines.chunks(families).enumerate() {
                let beyond = beyond.get(target).copied().unwrap_or_default();
                let mut score = form.chance.ln() + evidence::score(lines, beyond);
                if self.likeliest.is_none() {
                    let z = rows(seen.z, 2 * target * families, 2 * families);
                    score += self.concentration(start + target * families, z, seen.seconds, lines);
                }
                if index == 0 {
                    scores.push(score)
                } else {
                    scores[target] = log_sum(scores[target], score)
                }
            }
        }
        scores
    }

    /// That of one observation.
    pub fn score(&self, stimuli: &Stimuli, observation: &Observation) -> f64 {
        let Observation { target, seconds, coefficients, weights } = observation;
        let z = &product(coefficients, &self.components);
        let seen = Seen { first: *target, z, seconds: *seconds, weights };
        self.scores(stimuli, &seen, Noise::Calm, 0.0, &[])[0]
    }

    /// The evidence against rest that a typical look at each target gives, where its lines have
    /// these `weights`.
    pub fn expected(&self, stimuli: &Stimuli, seconds: f64, weights: &[f64]) -> Vec<f64> {
        let mut found = vec![0.0; stimuli.targets()];
        for form in &self.forms {
            // The mean, and at right angles to it a departure of the usual size.
            let mut z = form.means.clone();
            for (column, variances) in columns_mut(&mut z).zip(columns(&form.variances)) {
                for (pair, variance) in column.as_chunks_mut::<2>().0.iter_mut().zip(variances) {
                    let mean = Complex::new(pair[0], pair[1]);
                    let direction =
                        if mean == Complex::ZERO { Complex::ONE } else { mean / mean.norm() };
                    let value = mean * seconds.sqrt()
                        + direction * Complex::I * (1.0 + variance * seconds).sqrt();
                    *pair = [value.re, value.im];
                }
            }
            let lines =
                form.weigh(stimuli, &Seen { first: 0, z: &z, seconds, weights }, Noise::Restless);
            for (sum, lines) in found.iter_mut().zip(lines.chunks(stimuli.families.len())) {
                *sum += form.chance * evidence::score(lines, Match::default());
            }
        }
        found
    }

    /// While the scalp pattern is unknown, the prior spreads the response over all directions. A
    /// real one lies in few, so power that the lines have in the same direction counts for more.
    fn concentration(&self, first: usize, mut z: Matrix, seconds: f64, lines: &[Evidence]) -> f64 {
        let (mut expected, mut totals, mut squares) =
            (vec![0.0; z.ncols()], vec![0.0; lines.len()], 0.0);
        for (component, column) in columns_mut(&mut z).enumerate() {
            for (family, pair) in column.as_chunks_mut::<2>().0.iter_mut().enumerate() {
                let variance = self.forms[0].variances[(first + family, component)] * seconds;
                let share = lines[family].weight * variance / (1.0 + variance);
                let scale = (share * lines[family].precision()).sqrt();
                *pair = [pair[0] * scale, pair[1] * scale];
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
