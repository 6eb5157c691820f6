//! The posterior of the response, and the scores that it gives an epoch.

use wide::f64x2;

use super::constants::*;
use super::evidence::{self, Evidence, Match, Noise, log_sum};
use super::fourier::{Complex, multiply};
use super::smoother::Kernel;
use super::statistics::Observation;
use super::stimuli::Stimuli;
use crate::linalg::kernels::{load, sum, zeros};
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
        let (values, means) = (z.as_slice().as_chunks().0, self.means.as_slice().as_chunks().0);
        let weigh = |(index, &weight): (usize, &f64)| {
            let [mut power, mut unexplained, mut energy, mut along, mut across] = [f64x2::ZERO; 5];
            let mut spreads = 1.0;
            for component in 0..z.ncols() {
                let at = component * stimuli.lines.len() + first + index;
                let (value, [re, im]) =
                    (load(&values[component * weights.len() + index]), means[at]);
                let spread = 1.0 + self.variances.as_slice()[at] * seconds;
                let (mean, precision) = (load(&[re, im]), f64x2::splat(spread.recip()));
                power += value * value;
                unexplained += value * value * precision;
                energy += mean * mean * precision;
                along += value * precision * mean;
                across += value * precision * load(&[-im, re]);
                spreads *= spread;
            }
            Evidence {
                weight,
                steadiness: stimuli.steadiness[first + index] / restlessness,
                dimensions: z.ncols() as f64,
                power: power.reduce_add(),
                unexplained: unexplained.reduce_add(),
                coherent: Complex::new(along.reduce_add(), across.reduce_add())
                    * 2.0
                    * seconds.sqrt(),
                energy: energy.reduce_add() * seconds,
                log_spread: if spreads < f64::MAX { spreads } else { f64::MAX }.ln(),
            }
        };
        weights.iter().enumerate().map(weigh).collect()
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
        // The prior gives every component the same variances.
        let variances = &self.forms[0].variances.as_slice()[first..];
        let share = |(line, variance): (&Evidence, &f64)| {
            line.weight * variance * seconds / (1.0 + variance * seconds)
        };
        let shares: Vec<f64> = lines.iter().zip(variances).map(share).collect();
        let scale =
            |(line, share): (&Evidence, &f64)| Complex::from((share * line.precision()).sqrt());
        multiply(&mut z, &lines.iter().zip(&shares).map(scale).collect::<Vec<_>>());
        let (mut excess, expected, size) = (gram(&z), sum(&shares), z.ncols());
        (0..size).for_each(|i| excess[(i, i)] -= expected);
        let at_rest = dot(&shares, &shares) * (size * (size + 1) / 2) as f64;
        CONCENTRATION * ((energy(&excess) + 1.0).sqrt() - (at_rest + 1.0).sqrt())
    }
}
