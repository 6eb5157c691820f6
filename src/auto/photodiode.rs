//! Noticing a channel that always carries one target, such as a photodiode left among the EEG.
//! It would capture every guess.

use super::analyser::Analyser;
use super::constants::*;
use super::fourier::coefficient;
use super::stimuli::Stimuli;
use crate::linalg::{Matrix, argmax, centred, columns, dot, inverse_or_zero, rows};

/// A channel that has held little but one target's flicker in the last so many epochs.
#[derive(Debug, Clone, Copy, Default)]
pub struct Photodiode {
    pub channel: usize,
    pub target: usize,
    pub epochs: usize,
}

impl Photodiode {
    /// The channel to leave out, if any.
    pub fn found(self) -> Option<usize> {
        (self.epochs >= PHOTODIODE_EPOCHS).then_some(self.channel)
    }

    /// Takes in one epoch. `label` is its target, if that is known.
    pub fn update(
        &mut self,
        stimuli: &Stimuli,
        analyser: &Analyser,
        epoch: &Matrix,
        label: Option<usize>,
    ) {
        let window = centred(rows(epoch, stimuli.latency, analyser.samples));
        let coefficients = analyser.lines.interpolation.apply(&analyser.transform.grid(&window));
        let totals: Vec<f64> = columns(&window).map(|x| inverse_or_zero(dot(x, x))).collect();
        // The power in a target's lines, over the channel's other power.
        let purity = |channel: usize, target: usize| {
            let lines = analyser.lines.list[stimuli.lines_of(target)].iter();
            let powers = lines.map(|line| {
                line.weight * coefficient(&coefficients, line.index, channel).norm_sqr()
            });
            let share = 2.0 * powers.sum::<f64>() * totals[channel];
            share / (1.0 - share).max(0.01)
        };
        if self.found().is_some() && purity(self.channel, self.target) > PURITY / 2.0 {
            return;
        }
        let (channels, targets) = (0..totals.len(), stimuli.targets());
        let all: Vec<f64> =
            (0..totals.len() * targets).map(|i| purity(i / targets, i % targets)).collect();
        let (channel, target) = (argmax(&all) / targets, argmax(&all) % targets);
        // A response spreads over the scalp, and never shows in one electrode alone.
        let others = channels.filter(|&other| other != channel).map(|other| purity(other, target));
        let least = others.reduce(f64::max).map_or(f64::MAX, |next| PURITY.max(STANDS_OUT * next));
        if purity(channel, target) < least {
            self.epochs = 0;
        } else if label != Some(target) {
            let is_same = (self.channel, self.target) == (channel, target);
            *self = Self { channel, target, epochs: if is_same { self.epochs + 1 } else { 1 } };
        }
    }
}
