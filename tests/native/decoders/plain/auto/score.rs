//! A trial's log likelihood ratio.

use std::f64::consts::TAU;

use nalgebra::Complex;

use super::response::{Response, Trial};
use super::{Real, Scene, complex, line, outer};

/// The share of the background's restlessness that is allowed for in telling targets apart.
pub const CALM: f64 = 0.12;

/// The sums of one line over the components.
#[derive(Default)]
pub struct Sums {
    pub power: f64,
    pub unexplained: f64,
    pub coherent: f64,
    pub energy: f64,
    pub log_spread: f64,
}

pub fn steadiness(hertz: f64) -> f64 {
    let alpha = 0.4 / (1.0 + ((hertz.abs() - 10.0) / 3.3).powi(6));
    1.0 / (0.01 + 0.05 / (1.0 + (hertz / 27.0).powi(6)) + alpha)
}

pub fn log_sum(logs: impl IntoIterator<Item = f64>) -> f64 {
    logs.into_iter().map(f64::exp).sum::<f64>().ln()
}

/// The likeliest factor of attention, and its cost.
pub fn attention(coherent: f64, energy: f64) -> (f64, f64) {
    let spread = 0.35_f64.powi(2);
    let factor = ((1.0 + spread * coherent) / (1.0 + 2.0 * spread * energy)).max(0.0);
    (factor, (factor - 1.0).powi(2) / (2.0 * spread) + (1.0 + 2.0 * spread * energy).ln() / 2.0)
}

/// The trial as it would have been had its response not come `shift` seconds late.
pub fn advanced(scene: &Scene, trial: &Trial, shift: f64) -> Trial {
    let turn =
        |l: usize| &trial.lines[l] * Complex::cis(TAU * line(scene, trial.target, l) * shift);
    Trial { lines: (0..10).map(turn).collect(), ..trial.clone() }
}

pub fn sums(response: &Response, form: usize, trial: &Trial, family: usize) -> Sums {
    let mut sums = Sums::default();
    for (r, z) in
        (complex(&response.components).transpose() * &trial.lines[family]).iter().enumerate()
    {
        let (m, v) = response.forms[form].1[family][r][trial.target];
        sums.power += z.norm_sqr();
        sums.unexplained += z.norm_sqr() / (1.0 + v);
        sums.coherent += 2.0 * (z * m.conj()).re / (1.0 + v);
        sums.energy += m.norm_sqr() / (1.0 + v);
        sums.log_spread += (1.0 + v).ln();
    }
    sums
}

pub fn score(scene: &Scene, response: &Response, trial: &Trial, restlessness: f64) -> f64 {
    let size = response.components.ncols() as f64;
    let of_form = |form: usize| {
        let lines = || (0..10).map(|l| (l, trial.weights[l], sums(response, form, trial, l)));
        let (factor, cost) = attention(
            lines().map(|(_, w, s)| w * s.coherent).sum(),
            lines().map(|(_, w, s)| w * s.energy).sum(),
        );
        let of_line = |(l, weight, sums): (usize, f64, Sums)| {
            let shape = steadiness(line(scene, trial.target, l)) / restlessness;
            let left = sums.unexplained - factor * sums.coherent + factor * factor * sums.energy;
            weight
                * ((shape + size) * ((shape + sums.power) / (shape + left)).ln() - sums.log_spread)
        };
        response.forms[form].0.ln() + lines().map(of_line).sum::<f64>() - cost
    };
    log_sum((0..response.forms.len()).map(of_form))
}

/// Under the prior, which also rewards lines that share a scalp pattern.
pub fn prior_score(scene: &Scene, prior: &Response, trial: &Trial, restlessness: f64) -> f64 {
    let size = prior.components.ncols();
    let (mut excess, mut at_rest) = (Real::zeros(size, size), 0.0);
    for (l, z) in trial.lines.iter().enumerate() {
        let shape = steadiness(line(scene, trial.target, l)) / restlessness;
        let v = prior.forms[0].1[l][0][trial.target].1;
        let share = trial.weights[l] * v / (1.0 + v);
        let precision = (shape + size as f64) / (shape + z.norm_squared());
        excess += (outer(z) * precision - Real::identity(size, size)) * share;
        at_rest += share * share * (size + size * size) as f64 / 2.0;
    }
    score(scene, prior, trial, restlessness)
        + 0.67 * ((excess.norm_squared() + 1.0).sqrt() - f64::sqrt(at_rest + 1.0))
}
