//! The background and its whitening, for channels of full rank.

use super::{
    Coefficients, MAINS, Real, Scene, apply, complex, descending, fourier, leakage, line, outer,
};

pub struct Background {
    bins: Vec<f64>,
    levels: Vec<f64>,
    floor: f64,
    filters: Real,
    bands: Vec<Real>,
    pub prior: Real,
}

fn median(x: &Real) -> f64 {
    let values = descending(x).0;
    (values[(values.len() - 1) / 2] + values[values.len() / 2]) / 2.0
}

/// A value at a frequency, from those of cells 2 Hz apart.
fn between(cells: &[f64], hertz: f64) -> f64 {
    let tent = |cell: usize| (1.0 - (hertz / 2.0 - cell as f64).abs()).max(0.0);
    cells.iter().enumerate().map(|(cell, value)| tent(cell) * value).sum()
}

fn gaussian(a: usize, b: usize, width: f64) -> f64 {
    let distance = a.abs_diff(b) as f64 / width;
    if distance > 4.0 { 0.0 } else { (-distance * distance / 2.0).exp() }
}

impl Background {
    pub fn new(scene: &Scene, epochs: &[(Real, Option<usize>)]) -> Self {
        let (size, targets) = (epochs[0].0.ncols(), scene.frequencies.len());
        let lines = (0..targets).flat_map(|k| (0..10).map(move |l| line(scene, k, l).abs()));
        let top = lines.fold(0.0, f64::max) + 4.0;
        let bins: Vec<f64> = (1..1000)
            .map(|bin| f64::from(bin) / scene.window)
            .filter(|f| {
                (4.0..top).contains(f) && MAINS.iter().all(|m| (f - m).abs() * scene.window > 0.7)
            })
            .collect();

        let covariance = |y: &Real| bins.iter().map(|&f| outer(&fourier(y, f))).sum::<Real>();
        let covariances: Vec<Real> = epochs.iter().map(|(y, _)| covariance(y)).collect();
        let mut powers = vec![1.0; epochs.len()];
        for _ in 0..4 {
            let sum: Real = covariances.iter().zip(&powers).map(|(x, &power)| x / power).sum();
            let precision = sum.try_inverse().unwrap();
            powers = covariances.iter().map(|x| (&precision * x).trace()).collect();
        }
        let cells = (top / 2.0) as usize + 2;
        let (mut sums, mut counts) = (vec![Real::zeros(size, size); cells], vec![0.0; cells]);
        for ((y, label), power) in epochs.iter().zip(powers) {
            for &f in &bins {
                let leaked = |k| (0..3).map(|l| leakage(scene, f - line(scene, k, l))).sum::<f64>();
                for cell in 0..cells {
                    let tent = (1.0 - (f / 2.0 - cell as f64).abs()).max(0.0);
                    let weight = tent * (1.0 - label.map_or(0.0, leaked)).max(0.0);
                    sums[cell] += outer(&fourier(y, f)) * (weight / power);
                    counts[cell] += weight;
                }
            }
        }

        let scales =
            Real::from_diagonal(&sums.iter().sum::<Real>().diagonal().map(|x| x.powf(-0.5)));
        let (mut weights, mut passes) = (vec![1.0; cells], Vec::new());
        for _ in 0..2 {
            let sum =
                &scales * sums.iter().zip(&weights).map(|(x, &w)| x * w).sum::<Real>() * &scales;
            let ridge = 0.25 * median(&sum) * size as f64 / (counts.iter().sum::<f64>() + 1.0);
            let filters = &scales * apply(&sum, |value| (value + ridge).powf(-0.5));
            let power =
                |cell: usize| (filters.transpose() * &sums[cell] * &filters).trace() / size as f64;
            let level = |cell: usize| {
                let near = |width, value: &dyn Fn(usize) -> f64| {
                    (0..cells).map(|other| gaussian(cell, other, width) * value(other)).sum::<f64>()
                };
                let trend = near(3.0, &power) / near(3.0, &|other| counts[other]);
                (near(0.8, &power) + 40.0 * trend) / (near(0.8, &|other| counts[other]) + 40.0)
            };
            let levels: Vec<f64> = (0..cells).map(level).collect();
            let floor = 0.1 * scene.frequencies.iter().map(|&f| between(&levels, f)).sum::<f64>()
                / targets as f64;
            weights = levels.iter().map(|level| 1.0 / (level + floor)).collect();
            passes.push((sum, filters, levels, floor));
        }
        let (sum, filters, levels, floor) = passes.pop().unwrap();

        let band = |first: usize| {
            let weight = |cell| gaussian(cell, first + 1, 4.0);
            let count: f64 = (0..cells).map(|cell| weight(cell) * counts[cell]).sum();
            let near: Real = (0..cells).map(|cell| &sums[cell] * weight(cell)).sum();
            let near = filters.transpose() * near * &filters
                + Real::identity(size, size) * (floor * count);
            let (mean, share) = (near.trace() / size as f64, count / (count + 1.5 * size as f64));
            apply(&near, |value| (1.0 - share + share * value / mean).powf(-0.5))
        };
        let prior = apply(&sum, |value| value / (value + 0.04 * median(&sum)));
        Self {
            bands: (0..cells).step_by(3).map(band).collect(),
            prior: &prior / prior.trace(),
            filters,
            bins,
            levels,
            floor,
        }
    }

    pub fn share(&self, hertz: f64) -> f64 {
        between(&self.levels, hertz) / (between(&self.levels, hertz) + self.floor)
    }

    fn broadly(&self, x: &Coefficients, hertz: f64) -> Coefficients {
        complex(&(self.filters.transpose() / (between(&self.levels, hertz) + self.floor).sqrt()))
            * x
    }

    pub fn limiter(&self, y: &Real) -> Real {
        let own: Real = self.bins.iter().map(|&f| outer(&self.broadly(&fourier(y, f), f))).sum();
        apply(&own, |value| (10.0 * median(&own) / value).min(1.0).sqrt())
    }

    pub fn whiten(&self, x: &Coefficients, hertz: f64, limiter: &Real) -> Coefficients {
        complex(&(&self.bands[((hertz + 1.0) / 6.0) as usize] * limiter)) * self.broadly(x, hertz)
    }

    pub fn adaptation(&self, y: &Real, limiter: &Real) -> Real {
        let whitened = |&f: &f64| outer(&self.whiten(&fourier(y, f), f, limiter));
        let sum: Real = self.bins.iter().map(whitened).sum();
        let own = sum / self.bins.iter().map(|&f| self.share(f)).sum::<f64>();
        apply(&own, |value| ((value + median(&own)) / 2.0).powf(-0.5))
    }
}
