//! Comparing a window with the sinusoids of all targets at once, in half the arithmetic.
//!
//! About the window's centre, cosines are even and sines are odd. So cosines need only meet the sum
//! of the window's two halves, and sines their difference.

use std::f64::consts::{FRAC_1_SQRT_2, PI};

use super::references::sinusoids;
use crate::linalg::batch::{self, LANES, Lanes};
use crate::linalg::{Matrix, Subspace, centred, columns, columns_mut, product};

/// The span of every target's centred sinusoids, which does not depend on its phase.
#[derive(Debug)]
pub struct FoldedReferences {
    /// For each group of [`LANES`] frequencies, orthonormal bases of the odd and of the even part.
    /// A row is a basis vector, and the frequencies take turns.
    groups: Vec<[Matrix; 2]>,
    /// Each target's frequency among the distinct ones. Targets that share one tie exactly.
    places: Vec<usize>,
}

impl FoldedReferences {
    pub fn new(cycles_per_sample: &[f64], harmonics: usize, samples: usize) -> Self {
        let mut distinct = Vec::new();
        let place = |&cycles: &f64| {
            distinct.iter().position(|&other| other == cycles).unwrap_or_else(|| {
                distinct.push(cycles);
                distinct.len() - 1
            })
        };
        let places = cycles_per_sample.iter().map(place).collect();

        let group = |frequencies: &[f64]| {
            let mut bases = [(); 2].map(|()| Matrix::zeros(harmonics * LANES, samples.div_ceil(2)));
            for (lane, &cycles) in frequencies.iter().enumerate() {
                let phase = -PI * cycles * (samples - 1) as f64;
                let parts = fold(&centred(sinusoids(cycles, phase, harmonics, samples)));
                // Sines and cosines alternate, as the odd and the even part do.
                for (parity, (part, bases)) in parts.iter().zip(&mut bases).enumerate() {
                    let waves = columns(part).skip(parity).step_by(2).flatten().copied();
                    let waves = Matrix::from_vec(part.nrows(), harmonics, waves.collect());
                    for (index, vector) in columns(&Subspace::of(&waves).basis).enumerate() {
                        let entries = columns_mut(bases).zip(vector);
                        entries.for_each(|(column, &x)| column[index * LANES + lane] = x);
                    }
                }
            }
            bases
        };
        Self { groups: distinct.chunks(LANES).map(group).collect(), places }
    }

    /// `rho(Z, Y_k)` for each target.
    pub fn correlations(&self, z: &Subspace) -> Vec<f64> {
        self.reduce(&z.basis, &|coordinates, waves| {
            let channels = coordinates.len() / waves;
            if channels <= waves {
                return batch::largest_singular_values(coordinates, waves);
            }
            let entry = |index| coordinates[index % channels * waves + index / channels];
            let transposed: Vec<_> = (0..coordinates.len()).map(entry).collect();
            batch::largest_singular_values(&transposed, channels)
        })
    }

    /// `|P_k x|²` for each target.
    pub fn energies(&self, x: &Matrix) -> Vec<f64> {
        self.reduce(x, &|coordinates, _| batch::dot(coordinates, coordinates))
    }

    /// `summary` gets the coordinates of each column of `x` in turn, and their number per column.
    fn reduce(&self, x: &Matrix, summary: &dyn Fn(&[Lanes], usize) -> Lanes) -> Vec<f64> {
        let [odd, even] = fold(x);
        let harmonics = self.groups[0][0].nrows() / LANES;
        let mut coordinates = vec![Lanes::ZERO; 2 * harmonics * x.ncols()];
        let mut by_frequency = Vec::new();
        for [sines, cosines] in &self.groups {
            let (sines, cosines) = (product(sines, &odd), product(cosines, &even));
            let parts = sines.as_slice().as_chunks().0.iter().zip(cosines.as_slice().as_chunks().0);
            for (pair, (sine, cosine)) in coordinates.as_chunks_mut().0.iter_mut().zip(parts) {
                *pair = [Lanes::from_array(*sine), Lanes::from_array(*cosine)];
            }
            by_frequency.extend(summary(&coordinates, 2 * harmonics).to_array());
        }
        self.places.iter().map(|&place| by_frequency[place]).collect()
    }
}

/// The first halves of the odd and of the even part of each column, scaled to keep inner products.
fn fold(x: &Matrix) -> [Matrix; 2] {
    let (length, half) = (x.nrows(), x.nrows().div_ceil(2));
    let [mut odd, mut even] = [(); 2].map(|()| vec![0.0; half * x.ncols()]);
    let halves = odd.chunks_exact_mut(half).zip(even.chunks_exact_mut(half));
    for (column, (odd, even)) in columns(x).zip(halves) {
        // A sample at the very centre belongs to the even part as it is.
        even[half - 1] = column[half - 1];
        for t in 0..length / 2 {
            let (early, late) = (column[t], column[length - 1 - t]);
            (odd[t], even[t]) = ((early - late) * FRAC_1_SQRT_2, (early + late) * FRAC_1_SQRT_2);
        }
    }
    [odd, even].map(|part| Matrix::from_vec(half, x.ncols(), part))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::linalg::{energy, random, rho};

    #[test]
    fn matches_each_reference_taken_alone() {
        let cycles: Vec<f64> = (0..19).map(|k| 0.04 + 0.005 * f64::from(k % 17)).collect();
        for (samples, channels, harmonics) in [(125, 9, 4), (60, 3, 4), (41, 1, 1), (50, 12, 2)] {
            let folded = FoldedReferences::new(&cycles, harmonics, samples);
            let x = random(samples, channels, 1);
            let z = Subspace::of(&centred(x.clone()));
            let (correlations, energies) = (folded.correlations(&z), folded.energies(&x));
            for (k, &cycles) in cycles.iter().enumerate() {
                let y = Subspace::of(&centred(sinusoids(cycles, k as f64, harmonics, samples)));
                assert!((correlations[k] - rho(&z, &y)).abs() < 1e-12);
                assert!((energies[k] - energy(&y.coordinates(&x))).abs() < 1e-11);
            }
        }
    }
}
