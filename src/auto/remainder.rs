//! What repeats in a target's calibration trials beyond its lines, such as the response to the
//! onset. It takes several trials of a target to show, and is known for their window alone.

use super::analyser::Analyser;
use super::constants::*;
use super::evidence::Match;
use super::fourier::{multiply, phasor, single_precision};
use super::stimuli::Stimuli;
use super::whitener::Whitened;
use crate::linalg::{Matrix, Subspace, beside, columns, columns_mut, dot, energy, mean, product};
use crate::signal::sinusoids;

/// A template of whitened bins for each target.
#[derive(Debug, Clone)]
pub struct Remainder {
    /// The length of the window that it belongs to.
    pub samples: usize,
    pub components: Matrix,
    pub templates: Vec<Matrix>,
    /// For each component, the share of the trials' mean that is kept.
    pub shares: Vec<f64>,
    /// Falls from 1 as the calibration is forgotten.
    pub weight: f64,
}

impl Remainder {
    /// From each trial's whitened bins and label. `None` unless they show one.
    pub fn fit(
        stimuli: &Stimuli,
        analyser: &Analyser,
        components: &Matrix,
        trials: &[(Matrix, usize)],
    ) -> Option<Self> {
        let components =
            components.columns(0, LEADING_COMPONENTS.min(components.ncols())).into_owned();
        let mut groups = vec![Vec::new(); stimuli.targets()];
        trials.iter().for_each(|(x, label)| groups[*label].push(product(x, &components)));
        let seen = groups.iter().filter(|group| !group.is_empty()).count();
        if trials.len() == seen || analyser.bin_frequencies.is_empty() {
            return None;
        }

        // An analysis of variance, in each component.
        let size = components.ncols();
        let (mut between, mut within, mut means) = (vec![0.0; size], vec![0.0; size], Vec::new());
        let add = |sums: &mut [f64], x: &Matrix, weight: f64| {
            sums.iter_mut().zip(columns(x)).for_each(|(sum, x)| *sum += weight * dot(x, x));
        };
        for (target, group) in groups.iter().enumerate() {
            if group.is_empty() {
                means.push(Matrix::zeros(2 * analyser.bin_frequencies.len(), size));
                continue;
            }
            let lines = span_of_lines(stimuli, analyser, target);
            let rests: Vec<Matrix> = group.iter().map(|x| x - lines.project(x)).collect();
            let mean = mean(&rests);
            add(&mut between, &mean, group.len() as f64 / seen as f64);
            let weight = ((trials.len() - seen) as f64).recip();
            rests.iter().for_each(|rest| add(&mut within, &(rest - &mean), weight));
            means.push(mean);
        }
        // Only what exceeds twice the ratio's standard error counts, since noise in a template costs.
        let bins = analyser.bin_frequencies.len() as f64;
        let error = ((1.0 / seen as f64 + 1.0 / (trials.len() - seen) as f64) / bins).sqrt();
        let usual_count = trials.len() as f64 / seen as f64;
        let signal = |(between, within): (&f64, &f64)| {
            let excess = between / within - 1.0 - 2.0 * error;
            if excess > 0.0 { excess.min(1e6) / usual_count } else { 0.0 }
        };
        let signals: Vec<f64> = between.iter().zip(&within).map(signal).collect();
        let share = |signal: f64, count: f64| signal * count / (signal * count + 1.0);
        for (mean, group) in means.iter_mut().zip(&groups) {
            for (column, &signal) in columns_mut(mean).zip(&signals) {
                column.iter_mut().for_each(|value| *value *= share(signal, group.len() as f64));
            }
        }
        signals.iter().any(|&signal| signal > 0.0).then(|| Self {
            samples: analyser.samples,
            components,
            templates: means.into_iter().map(single_precision).collect(),
            weight: 1.0,
            shares: signals.iter().map(|&signal| share(signal, usual_count)).collect(),
        })
    }

    /// How well an epoch matches each target's template. Empty for a window of another length.
    pub fn matches(&self, analyser: &Analyser, epoch: &Whitened, shift: f64) -> Vec<Match> {
        if analyser.samples != self.samples {
            return Vec::new();
        }
        let mut z = product(&epoch.bins, &self.components);
        let advance: Vec<_> = analyser.bin_frequencies.iter().map(|f| phasor(f * shift)).collect();
        multiply(&mut z, &advance);
        let matched = |template: &Matrix| Match {
            coherent: 2.0 * self.weight * dot(z.as_slice(), template.as_slice()),
            energy: self.weight.powi(2) * energy(template),
        };
        self.templates.iter().map(matched).collect()
    }
}

/// The span of what a target's lines put into the bins.
fn span_of_lines(stimuli: &Stimuli, analyser: &Analyser, target: usize) -> Subspace {
    let lines = stimuli.lines_of(target).filter(|&line| analyser.lines.list[line].weight > 0.1);
    let waves = |line: usize| {
        sinusoids(stimuli.lines[line] / stimuli.sample_rate, 0.0, 1, analyser.samples)
    };
    let fundamental = stimuli.lines_of(target).start;
    let waves: Vec<Matrix> = [fundamental]
        .into_iter()
        .chain(lines.filter(|&line| line > fundamental))
        .map(waves)
        .collect();
    Subspace::of(&analyser.at_bins.apply(&analyser.transform.grid(&beside(&waves))))
}
