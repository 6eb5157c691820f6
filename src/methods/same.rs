//! Artificial calibration trials by source aliasing matrix estimation. SAME: Luo et al. 2022, IEEE
//! Trans. Biomed. Eng. 70:1775. msSAME: Luo et al. 2023, J. Neural Eng., doi:10.1088/1741-2552/ad0b8f.
//!
//! Like MetaBCI, and unlike the authors' programs, this keeps every harmonic in every sub-band.

use std::borrow::Cow;
use std::f64::consts::TAU;

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::moments::Moments;
use crate::calibration::{Calibration, Class};
use crate::linalg::{Matrix, columns, columns_mut, dot, product};
use crate::plan::Augmentation;
use crate::signal::sinusoids;

/// The authors' numbers of artificial trials for 1, 2, 3, 4, and 5 or more real ones.
const USUAL_COUNTS: [usize; 5] = [3, 4, 5, 5, Augmentation::MOST_USUAL_TRIALS];

/// Each class with its artificial trials `C_k + α E diag(s)` added. The clean response `C_k` is the
/// fit of the references to the templates of `k`'s neighbours, `s` holds its channels' standard
/// deviations, and `E` is standard normal. The noise depends on the `seed` alone.
pub fn augmented<'a>(data: &Calibration<'a>, how: Augmentation, seed: u64) -> Calibration<'a> {
    let (plan, layout, mut rng) = (data.plan, data.layout, Pcg64Mcg::seed_from_u64(seed));
    let moments = data.each(Moments::of);
    let augment = |(class, group): (&Class<'a>, Vec<usize>)| {
        // From onset on, like a real trial, for the methods that read outside the window.
        let cycles = plan.targets.frequencies[class.target] / plan.sample_rate;
        let phase = plan.targets.phases[class.target] - TAU * cycles * plan.latency as f64;
        let waves = sinusoids(cycles, phase, plan.harmonics, class.uncut[0].nrows());
        let clean = product(&waves, &Moments::pooled(&moments, &group).regression());
        let deviation = |x: &[f64]| how.noise * (dot(x, x) / x.len() as f64).sqrt();
        let deviations: Vec<f64> = columns(&layout.cut(&clean)).map(deviation).collect();

        let usual = USUAL_COUNTS[class.trials.len().min(USUAL_COUNTS.len()) - 1];
        let artificial = (0..how.trials.unwrap_or(usual))
            .map(|_| Cow::Owned(with_noise(clean.clone(), &deviations, &mut rng)));
        Class::cut(class.target, class.uncut.iter().cloned().chain(artificial).collect(), layout)
    };
    let classes = data.classes.iter().zip(plan.targets.neighbours(how.neighbours)).map(augment);
    Calibration { classes: classes.collect(), others: Vec::new(), ..*data }
}

fn with_noise(mut x: Matrix, deviations: &[f64], rng: &mut Pcg64Mcg) -> Matrix {
    for (channel, deviation) in columns_mut(&mut x).zip(deviations) {
        for pair in channel.chunks_mut(2) {
            pair.iter_mut().zip(normal_pair(rng)).for_each(|(x, noise)| *x += deviation * noise);
        }
    }
    x
}

/// Marsaglia's polar method.
fn normal_pair(rng: &mut Pcg64Mcg) -> [f64; 2] {
    loop {
        let point = [(); 2].map(|()| 2.0 * rng.random::<f64>() - 1.0);
        let square = point[0] * point[0] + point[1] * point[1];
        if square > 0.0 && square < 1.0 {
            let scale = (-2.0 * square.ln() / square).sqrt();
            return point.map(|x| x * scale);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_noise_is_normal_with_each_channels_deviation() {
        let noise = with_noise(Matrix::zeros(20_001, 2), &[0.5, 3.0], &mut Pcg64Mcg::new(1));
        for (channel, deviation) in noise.column_iter().zip([0.5, 3.0]) {
            let moment = |power| (channel / deviation).map(|x| x.powi(power)).mean();
            assert!(moment(1).abs() < 0.03 && (moment(2) - 1.0).abs() < 0.03);
            assert!((moment(4) - 3.0).abs() < 0.2);
        }
    }
}
