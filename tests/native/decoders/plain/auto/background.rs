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
    /// Where the search for the components starts.
    pub directions: Real,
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

/// The cells' sums of cross-products, and the bins in each.
pub struct Density {
    bins: Vec<f64>,
    pub sums: Vec<Real>,
    pub counts: Vec<f64>,
}

impl Density {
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
        let mut density =
            Self { bins, sums: vec![Real::zeros(size, size); cells], counts: vec![0.0; cells] };
        for ((y, label), power) in epochs.iter().zip(powers) {
            density.add(scene, y, power, &Vec::from_iter(label.map(|label| (label, 1.0))));
        }
        density
    }

    /// `attended` has targets, each with the chance that it was looked at.
    pub fn add(&mut self, scene: &Scene, y: &Real, power: f64, attended: &[(usize, f64)]) {
        for &f in &self.bins {
            let leaked = |k| (0..3).map(|l| leakage(scene, f - line(scene, k, l))).sum::<f64>();
            let free = 1.0 - attended.iter().map(|&(k, chance)| chance * leaked(k)).sum::<f64>();
            for cell in 0..self.sums.len() {
                let weight = (1.0 - (f / 2.0 - cell as f64).abs()).max(0.0) * free.max(0.0);
                self.sums[cell] += outer(&fourier(y, f)) * (weight / power);
                self.counts[cell] += weight;
            }
        }
    }
}

impl Background {
    pub fn new(scene: &Scene, Density { bins, sums, counts }: &Density) -> Self {
        let (size, cells, targets) = (sums[0].nrows(), sums.len(), scene.frequencies.len());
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
            let floor = 0.06 * scene.frequencies.iter().map(|&f| between(&levels, f)).sum::<f64>()
                / targets as f64;
            weights = levels.iter().map(|level| 1.0 / (level + floor)).collect();
            passes.push((descending(&sum).1, filters, levels, floor));
        }
        let (directions, filters, levels, floor) = passes.pop().unwrap();

        let band = |first: usize| {
            let weight = |cell| gaussian(cell, first + 1, 4.0);
            let count: f64 = (0..cells).map(|cell| weight(cell) * counts[cell]).sum();
            let near: Real = (0..cells).map(|cell| &sums[cell] * weight(cell)).sum();
            let near = filters.transpose() * near * &filters
                + Real::identity(size, size) * (floor * count);
            let (mean, share) = (near.trace() / size as f64, count / (count + 1.5 * size as f64));
            apply(&near, |value| (1.0 - share + share * value / mean).powf(-0.5))
        };
        Self {
            bands: (0..cells).step_by(3).map(band).collect(),
            directions,
            filters,
            bins: bins.clone(),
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

    /// The filters, and how many times stronger the epoch was before them.
    pub fn limiter(&self, y: &Real) -> (Real, f64) {
        let own: Real = self.bins.iter().map(|&f| outer(&self.broadly(&fourier(y, f), f))).sum();
        let limiter = apply(&own, |value| (10.0 * median(&own) / value).min(1.0).sqrt());
        let excess = own.trace() / (&limiter * &own * &limiter).trace();
        (limiter, excess)
    }

    pub fn whiten(&self, x: &Coefficients, hertz: f64, limiter: &Real) -> Coefficients {
        complex(&(&self.bands[((hertz + 1.0) / 6.0) as usize] * limiter)) * self.broadly(x, hertz)
    }

    /// The filters, and the mean power before them.
    pub fn adaptation(&self, y: &Real, limiter: &Real) -> (Real, f64) {
        let whitened = |&f: &f64| outer(&self.whiten(&fourier(y, f), f, limiter));
        let sum: Real = self.bins.iter().map(whitened).sum();
        let own = sum / self.bins.iter().map(|&f| self.share(f)).sum::<f64>();
        (
            apply(&own, |value| ((value + median(&own)) / 2.0).powf(-0.5)),
            own.trace() / own.nrows() as f64,
        )
    }
}
