//! How much likelier a target's lines are with its response than without.
//!
//! The background at a line is not steady: alpha swells and fades, and can be as narrow as a
//! response. So the noise has a free strength in each epoch, with a response or without, which makes
//! it Student's t. Power alone then proves little. What counts is that the response's own amplitude,
//! phase and scalp pattern explain that power, at several lines at once.

use super::constants::*;
use super::fourier::{Complex, phasor};

/// How much the background is taken to swell and fade.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Noise {
    /// As in a person who is attending, which is all that telling targets apart needs.
    Calm,
    /// As in one who may be drowsy or have closed their eyes.
    Restless,
}

/// What the coefficients `z` of one line say for a response of mean `m` and variance `v`. Each is a
/// sum over the components.
#[derive(Debug, Clone, Copy)]
pub struct Evidence {
    /// How much the line counts, from 0 to 1.
    pub weight: f64,
    /// Its [`steadiness`].
    pub steadiness: f64,
    /// The components that the sums run over.
    pub dimensions: f64,
    /// `|z|²`.
    pub power: f64,
    /// `|z|² / (1 + v)`.
    pub unexplained: f64,
    /// `2 z m* / (1 + v)`, whose real part counts, and which turns if the response comes late.
    pub coherent: Complex,
    /// `|m|² / (1 + v)`.
    pub energy: f64,
    /// `ln(1 + v)`.
    pub log_spread: f64,
}

/// The shape of the gamma distribution of the noise's precision at a frequency. It is small where
/// the brain has rhythms of its own.
pub fn steadiness(hertz: f64) -> f64 {
    let within = |distance: f64| (1.0 + distance.powi(6)).recip();
    let alpha = ALPHA_RESTLESSNESS * within((hertz.abs() - ALPHA_CENTRE) / ALPHA_REACH);
    (RESTLESSNESS + BETA_RESTLESSNESS * within(hertz / BETA_TOP) + alpha).recip()
}

impl Evidence {
    /// One over the noise's strength in this epoch, if all the power is noise.
    pub fn precision(&self) -> f64 {
        (self.steadiness + self.dimensions) / (self.steadiness + self.power)
    }

    /// What it comes to if the response is `cycles` late.
    pub fn delayed(self, cycles: f64) -> Self {
        if cycles == 0.0 { self } else { Self { coherent: self.coherent * phasor(cycles), ..self } }
    }
}

/// A known waveform in white noise: `2 Re(z m*)` and `|m|²`, summed over its parts.
#[derive(Debug, Clone, Copy, Default)]
pub struct Match {
    pub coherent: f64,
    pub energy: f64,
}

impl Match {
    /// Attention scales the whole response by a normal factor. This gives the likeliest factor,
    /// which is never below 0, and what integrating over it costs in log likelihood.
    pub fn attention(self) -> (f64, f64) {
        let variance = ATTENTION_SPREAD.powi(2);
        let spread = 1.0 + 2.0 * self.energy * variance;
        let factor = ((1.0 + self.coherent * variance) / spread).max(0.0);
        (factor, ((factor - 1.0).powi(2) / variance + spread.ln()) / 2.0)
    }

    /// The log likelihood ratio of the waveform times `factor`.
    pub fn at(self, factor: f64) -> f64 {
        factor * (self.coherent - factor * self.energy)
    }
}

/// The log likelihood ratio of one target's `lines`, and of what it has `beyond` them.
pub fn score(lines: &[Evidence], beyond: Match) -> f64 {
    let mut all = beyond;
    for line in lines {
        all.coherent += line.weight * line.coherent.re;
        all.energy += line.weight * line.energy;
    }
    let (factor, cost) = all.attention();
    let of_line = |line: &Evidence| {
        let explained = Match { coherent: line.coherent.re, energy: line.energy }.at(factor);
        let left = (line.unexplained - explained).max(0.0);
        let ratio = (line.steadiness + line.power) / (line.steadiness + left);
        line.weight * ((line.steadiness + line.dimensions) * ratio.ln() - line.log_spread)
    };
    lines.iter().map(of_line).sum::<f64>() + beyond.at(factor) - cost
}

/// `ln(e^a + e^b)`.
pub fn log_sum(a: f64, b: f64) -> f64 {
    a.max(b) + (-(a - b).abs()).exp().ln_1p()
}

/// The chance that has these log odds.
pub fn chance(log_odds: f64) -> f64 {
    (1.0 + (-log_odds).exp()).recip()
}
