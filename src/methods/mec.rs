//! The minimum energy combination: Friman, Volosyak and Gräser 2007, IEEE Trans. Biomed. Eng. 54:742.
//!
//! **Experimental.** Public programs differ in how they count and weigh the combinations, and the
//! paper's choices are unconfirmed. This form scores power, without a model of the noise's spectrum.

use crate::linalg::{RANK_CUT, columns, cross, dot, eigen, gram, product, standardised};
use crate::saved;
use crate::scoring::{Observation, Rule, Score, Sizes};
use crate::signal::Reference;

/// Combinations are taken until they hold more than this share of the noise's energy.
const NOISE_SHARE: f64 = 0.1;

#[derive(Debug)]
pub struct MinimumEnergy;

pub fn rule() -> Rule {
    Rule::of(MinimumEnergy)
}

impl Score for MinimumEnergy {
    /// `r_k` is the mean of `|Y_kh' Z w_l|²` over the harmonics `h` and the combinations `w_l`. Those
    /// are the weakest eigenvectors of the noise `Z - P_k Z`, scaled to leave it unit energy.
    fn score(&self, z: &Observation<'_>) -> Vec<f64> {
        let x = standardised(z.window.clone());
        let score = |reference: &Reference| {
            let (energies, directions) = eigen(gram(&(&x - reference.span.project(&x))));
            let outputs = product(&cross(&reference.waves, &x), &directions);
            let weakest_first = energies.iter().zip(columns(&outputs)).rev();
            let most_noise = NOISE_SHARE * energies.iter().sum::<f64>();

            let (mut noise, mut power, mut count) = (0.0, 0.0, 0);
            for (energy, output) in weakest_first.filter(|(e, _)| **e > RANK_CUT * energies[0]) {
                noise += energy;
                power += dot(output, output) / energy;
                count += 1;
                if noise > most_noise {
                    break;
                }
            }
            power / (count.max(1) * reference.waves.ncols() / 2) as f64
        };
        z.references.iter().map(score).collect()
    }

    fn save(&self) -> saved::Term<'_> {
        saved::Term::MinimumEnergy
    }

    fn cca_columns(&self, sizes: Sizes) -> Option<usize> {
        Some(sizes.waves)
    }
}
