//! Splitting the whitened trials into response, variability and noise.
//!
//! `trials` are grouped by target. A matrix of coordinates has a row for the sine and for the
//! cosine of each harmonic, and a column for each component.

use crate::linalg::{
    Matrix, ascending, columns, columns_mut, cross, dot, gram, inverse_or_zero, mean, product,
};

const MOST_PROBES: usize = 8;
/// Keeps a variance that is really zero from being divided by.
const LEAST_VARIANCE: f64 = 1e-6;

/// A few targets across the range. Where another target was looked at, their sinusoids meet only noise.
pub struct Probes<'a> {
    frequencies: &'a [f64],
    bases: &'a [Matrix],
    chosen: Vec<usize>,
    /// Frequencies closer than this leak into one another within the window.
    resolution: f64,
}

impl<'a> Probes<'a> {
    pub fn new(frequencies: &'a [f64], bases: &'a [Matrix], rate: f64) -> Self {
        let (order, count) = (ascending(frequencies), frequencies.len().min(MOST_PROBES));
        let chosen =
            (0..count).map(|probe| order[(2 * probe + 1) * order.len() / (2 * count)]).collect();
        Self { frequencies, bases, chosen, resolution: 0.9 * rate / bases[0].nrows() as f64 }
    }

    pub fn bases(&self) -> impl Iterator<Item = &Matrix> {
        self.chosen.iter().map(|&probe| &self.bases[probe])
    }

    fn clear_of(&self, target: usize) -> impl Iterator<Item = &Matrix> {
        let is_clear = move |probe: &&usize| {
            (self.frequencies[**probe] - self.frequencies[target]).abs() > self.resolution
        };
        self.chosen.iter().filter(is_clear).map(|&probe| &self.bases[probe])
    }
}

/// The harmonics of the trials.
pub struct Response {
    /// Each trial's coordinates in its own target's basis.
    trials: Vec<Vec<Matrix>>,
    /// Their mean for each target.
    pub means: Vec<Matrix>,
    /// Each trial's coordinates in the bases of the probes that are clear of it.
    noise: Vec<Matrix>,
}

impl Response {
    pub fn new(trials: &[Vec<Matrix>], bases: &[Matrix], probes: &Probes<'_>) -> Self {
        let own: Vec<Vec<Matrix>> = trials
            .iter()
            .zip(bases)
            .map(|(class, basis)| class.iter().map(|x| cross(basis, x)).collect())
            .collect();
        let mut noise = Vec::new();
        for (target, class) in trials.iter().enumerate() {
            noise.extend(
                probes.clear_of(target).flat_map(|basis| class.iter().map(|x| cross(basis, x))),
            );
        }
        Self { means: own.iter().map(mean).collect(), trials: own, noise }
    }

    /// The covariance of the response between components, with lower harmonics counting for more.
    /// Means show a weak response best, but only single trials show one that is not phase-locked.
    pub fn scatter(&self) -> Matrix {
        let weighted = |a: &Matrix| {
            gram(&Matrix::from_fn(a.nrows(), a.ncols(), |i, j| {
                a[(i, j)] / ((i / 2 + 1) as f64).sqrt()
            }))
        };
        let scatter = mean(self.means.iter().map(weighted))
            + mean(self.trials.iter().flatten().map(weighted)) * self.averaging();
        if self.noise.is_empty() {
            scatter
        } else {
            scatter - mean(self.noise.iter().map(weighted)) * (2.0 * self.averaging())
        }
    }

    /// The variance of a coordinate of [`means`](Self::means) about its true value.
    pub fn uncertainty(&self) -> Matrix {
        (self.noise_variance() + self.variability()) * self.averaging()
    }

    /// How much more a coordinate varies between trials than noise explains. One trial cannot tell.
    pub fn variability(&self) -> Matrix {
        let noise = self.noise_variance();
        let deviations = self
            .trials
            .iter()
            .zip(&self.means)
            .flat_map(|(class, mean)| class.iter().map(move |a| power(&(a - mean))));
        (mean(deviations) * bessel(&self.trials))
            .zip_map(&noise, |within, noise| (within - noise).max(0.0))
    }

    /// Measured where possible, because whitening is never perfect.
    fn noise_variance(&self) -> Matrix {
        if self.noise.is_empty() {
            return self.means[0].map(|_| 1.0);
        }
        mean(self.noise.iter().map(power)).map(|variance| variance.max(LEAST_VARIANCE))
    }

    fn averaging(&self) -> f64 {
        averaging(&self.trials)
    }
}

/// The mean square of each sine and its cosine, in the place of both.
pub fn power(a: &Matrix) -> Matrix {
    Matrix::from_fn(a.nrows(), a.ncols(), |i, j| {
        f64::midpoint(a[(i, j)].powi(2), a[(i ^ 1, j)].powi(2))
    })
}

/// The share of a trial's variance that is left in a target's mean.
fn averaging(trials: &[Vec<Matrix>]) -> f64 {
    trials.iter().map(|class| (class.len() as f64).recip()).sum::<f64>() / trials.len() as f64
}

/// Turns a mean square about the targets' means into a variance, or into 0 if no target repeats.
fn bessel(trials: &[Vec<Matrix>]) -> f64 {
    let count = trials.iter().map(Vec::len).sum::<usize>();
    count as f64 * inverse_or_zero((count - trials.len()) as f64)
}

/// Each trial less its own target's harmonics.
fn remainders(trials: &[Vec<Matrix>], bases: &[Matrix]) -> Vec<Vec<Matrix>> {
    let remainders = |(class, basis): (&Vec<Matrix>, _)| {
        class.iter().map(|x| x - product(basis, &cross(basis, x))).collect()
    };
    trials.iter().zip(bases).map(remainders).collect()
}

/// Wiener's rule: scales each component of the groups' means by the share of it that is not noise.
fn shrunken_means(groups: &[Vec<Matrix>]) -> (Vec<Matrix>, Vec<f64>) {
    let energies = |x: &Matrix| {
        Matrix::from_vec(x.ncols(), 1, columns(x).map(|column| dot(column, column)).collect())
    };
    let mut means: Vec<Matrix> = groups.iter().map(mean).collect();
    let deviations = groups
        .iter()
        .zip(&means)
        .flat_map(|(group, mean)| group.iter().map(move |x| energies(&(x - mean))));
    let noise = mean(deviations) * (bessel(groups) * averaging(groups));

    // Without a repetition, nothing shows that any of it is more than noise.
    let share = |(total, noise): (&f64, &f64)| {
        if *noise > 0.0 { (1.0 - noise / total).max(0.0) } else { 0.0 }
    };
    let shares: Vec<f64> = mean(means.iter().map(energies)).iter().zip(&noise).map(share).collect();
    for mean in &mut means {
        columns_mut(mean)
            .zip(&shares)
            .for_each(|(column, share)| column.iter_mut().for_each(|value| *value *= share));
    }
    (means, shares)
}

/// What all trials have in common beyond their harmonics.
pub fn common_response(trials: &[Vec<Matrix>], bases: &[Matrix]) -> Matrix {
    let everything = remainders(trials, bases).into_iter().flatten().collect();
    shrunken_means(&[everything]).0.swap_remove(0)
}

/// What repeats of each target's trials beyond its harmonics, and the share kept in each component.
pub fn repeatable_share(trials: &[Vec<Matrix>], bases: &[Matrix]) -> (Vec<Matrix>, Vec<f64>) {
    shrunken_means(&remainders(trials, bases))
}
